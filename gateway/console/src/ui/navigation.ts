import {
  IconBrain,
  IconBulb,
  IconChartAreaLine,
  IconDatabase,
  IconPalette,
  IconPlayerPlay,
  IconSettings,
  IconShieldCheck,
} from "@tabler/icons-react";
import type { ComponentType } from "react";
import type { Role } from "../api/session";
import type { Phrase } from "../i18n";

export interface Destination {
  to: string;
  label: Phrase;
  least?: Role;
}

interface Area extends Destination {
  icon: ComponentType<{ size: number }>;
  pages?: Destination[];
}

export const AREAS: Area[] = [
  { to: "/", label: "Overview", icon: IconChartAreaLine },
  { to: "/playground", label: "Playground", icon: IconPlayerPlay },
  {
    to: "/studio",
    label: "Studio",
    icon: IconPalette,
    pages: [
      { to: "/studio/offers", label: "Offers" },
      { to: "/studio/creatives", label: "Creatives" },
      { to: "/studio/channels", label: "Channels" },
      { to: "/studio/categories", label: "Categories" },
      { to: "/studio/qualification-rules", label: "Rules" },
      { to: "/studio/contact-policies", label: "Contact policies" },
      { to: "/studio/decision-flows", label: "Flows" },
      { to: "/studio/outcome-types", label: "Outcome types" },
      { to: "/studio/goals", label: "Goals" },
      { to: "/studio/summary-definitions", label: "Summaries" },
      { to: "/studio/behavioral-metrics", label: "Metrics" },
    ],
  },
  {
    to: "/data",
    label: "Data",
    icon: IconDatabase,
    pages: [
      { to: "/data/customers", label: "Customers" },
      { to: "/data/events", label: "Events" },
      { to: "/data/import", label: "Import", least: "editor" },
      { to: "/data/opt-outs", label: "Opt-outs" },
      { to: "/data/segments", label: "Segments" },
      { to: "/data/schemas", label: "Schemas" },
      { to: "/data/connectors", label: "Connectors" },
      { to: "/data/flow-pipelines", label: "Pipelines" },
      { to: "/data/runs", label: "Runs" },
      { to: "/data/dead-letters", label: "Dead letters" },
    ],
  },
  {
    to: "/algorithms",
    label: "Learning",
    icon: IconBrain,
    pages: [
      { to: "/algorithms/models", label: "Models" },
      { to: "/algorithms/experiments", label: "Experiments" },
      { to: "/algorithms/planning", label: "Planning" },
    ],
  },
  {
    to: "/ai",
    label: "Suggestions",
    icon: IconBulb,
    pages: [
      { to: "/ai/inbox", label: "Inbox" },
      { to: "/ai/documents", label: "Documents" },
    ],
  },
  {
    to: "/audit",
    label: "Audit",
    icon: IconShieldCheck,
    least: "admin",
    pages: [
      { to: "/audit/log", label: "Audit log" },
      { to: "/audit/retention", label: "Retention" },
    ],
  },
  {
    to: "/settings",
    label: "Settings",
    icon: IconSettings,
    pages: [
      { to: "/settings/account", label: "Your account" },
      { to: "/settings/general", label: "General", least: "admin" },
      { to: "/settings/users", label: "Users", least: "admin" },
      { to: "/settings/keys", label: "API keys", least: "admin" },
      { to: "/settings/provider", label: "AI provider", least: "admin" },
      { to: "/settings/governance", label: "Governance", least: "admin" },
      { to: "/settings/usage", label: "Usage", least: "admin" },
      { to: "/settings/agents", label: "Agents" },
    ],
  },
];
