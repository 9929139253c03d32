import { Badge, Code } from "@mantine/core";
import type { Schemas } from "../../api/client";
import type { Collection } from "../../api/collections";
import { randomId } from "../../api/files";
import { DESCRIPTION_FIELD, EntityName, KEY_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { conditionField } from "../../form/ConditionBuilder";
import type { Field } from "../../form/Form";
import { listField, typedFields } from "../../form/compoundFields";
import { byKey, referenceField } from "../../form/referenceFields";
import { choiceField, formulaField, numberField, switchField, textField } from "../../form/simpleFields";
import { type Values, valueAt } from "../../values/values";
import { type Phrase, t } from "../../i18n";
import { FlowRelease } from "./FlowRelease";
import { UpliftReport } from "./UpliftReport";
import { SCORE_METHODS, takes } from "./scoreMethod";

const many = <C extends Collection>(name: string, label: Phrase, collection: C, when?: Field["when"]) =>
  referenceField(name, label, collection, { many: true, when });
const MODE = choiceField("mode", "Which apply", ["all", "selected", "none"], { none: "Default", prefix: "mode_" });
const isSelective = (node: Values) => valueAt(node, "config.mode") === "selected";
const taking = (setting: Parameters<typeof takes>[1]) => (node: Values) =>
  takes(valueAt(node, "config.method"), setting);
const weight = (name: string, label: Phrase) => numberField(`formula.${name}`, label, { when: taking("formula") });

const NODE_TYPES = {
  inventory: [many("categoryIds", "Categories", "categories"), many("offerIds", "Offers", "offers")],
  match_creatives: [
    choiceField("placementMatchMode", "Placements", ["any", "exact", "none"], {
      none: "Default",
      prefix: "placement_",
    }),
    switchField("requireCreative", "Always require a creative", { byDefault: true }),
  ],
  enrich: [many("schemaIds", "Schemas", "schemas"), textField("lookupKey", "Field")],
  qualify: [MODE, many("qualificationRuleIds", "Rules", "qualification-rules", isSelective)],
  contact_policy: [MODE, many("contactPolicyIds", "Contact policies", "contact-policies", isSelective)],
  filter: [conditionField("", "Conditions", { required: true })],
  score: [
    choiceField("method", "Method", SCORE_METHODS, { none: "Default" }),
    referenceField("modelKey", "Model", "algorithm-models", { by: byKey }),
    weight("propensityWeight", "Propensity"),
    weight("relevanceWeight", "Relevance"),
    weight("impactWeight", "Impact"),
    weight("emphasisWeight", "Emphasis"),
    referenceField("goalId", "Goal", "goals", {
      required: true,
      help: "What the offers should bring about.",
      when: taking("goalId"),
    }),
    numberField("controlPercent", "Control group, in percent", {
      help: "These customers get no offer. 10 is the default.",
      when: taking("controlPercent"),
    }),
    switchField("learnValue", "Learn values from conversions", {
      byDefault: true,
      wide: true,
      help: "Otherwise each offer keeps the value that it states. One that is worth no more than 0 is left out.",
      when: taking("learnValue"),
    }),
  ],
  rank: [
    choiceField("method", "Method", ["top_n", "diversity"], { none: "Default" }),
    numberField("maxCandidates", "Offers at most"),
    numberField("maxPerCategory", "At most of one category"),
  ],
  group: [
    listField("placements", "Placements", [
      referenceField("placementId", "Placement", "placements", { required: true }),
      numberField("count", "Slots"),
    ]),
    switchField("allowPartial", "Some may stay empty", { byDefault: true }),
  ],
  compute: [
    listField("extras", "Computed values", [
      textField("name", "Name", { required: true }),
      formulaField("round(customer.balance * 0.015, 2)"),
    ]),
  ],
  response: [],
} satisfies Record<Schemas["FlowNode"]["type"], Field[]>;

export const flowKind: Kind<"decision-flows"> = {
  collection: "decision-flows",
  entityType: "decision_flow",
  route: "/studio/decision-flows",
  title: "Flows",
  create: "New flow",
  about: "Which offers are considered, and how they are ranked.",
  least: "editor",
  initial: {
    isDefault: false,
    autoAssembly: true,
    draftConfig: { nodes: [{ id: "inventory", type: "inventory", config: {} }] },
  },
  related: { to: "/studio/flow-routes", label: "Routes" },
  report: UpliftReport,
  aside: FlowRelease,
  columns: () => [
    {
      heading: t("Key"),
      cell: (flow) => (
        <>
          <Code>{flow.key}</Code> {flow.isDefault && <Badge>{t("Default")}</Badge>}
        </>
      ),
    },
    { heading: t("Published versions"), figure: (flow) => flow.publishedVersions.length },
  ],
  fields: [
    NAME_FIELD,
    KEY_FIELD,
    { ...STATUS_FIELD, when: (values) => "id" in values },
    DESCRIPTION_FIELD,
    switchField("isDefault", "Use it when a request names no flow"),
    switchField("autoAssembly", "Take in new offers by itself"),
    listField("draftConfig.nodes", "Steps", typedFields("type", NODE_TYPES, "Step"), {
      help: "A step that is left out still runs, with its defaults.",
      ordered: true,
      fresh: () => ({ id: randomId(), type: "rank", config: {} }),
    }),
  ],
};

export const flowRouteKind: Kind<"flow-routes"> = {
  collection: "flow-routes",
  entityType: "flow_route",
  route: "/studio/flow-routes",
  title: "Routes",
  create: "New route",
  about: "Which flow serves a channel or a placement.",
  least: "editor",
  initial: {},
  related: { to: "/studio/decision-flows", label: "Flows" },
  columns: () => [
    { heading: t("Channel"), cell: (route) => <EntityName collection="channels" id={route.channelId} /> },
    { heading: t("Placement"), cell: (route) => <EntityName collection="placements" id={route.placementId} /> },
    { heading: t("Priority"), figure: (route) => route.priority },
  ],
  fields: [
    referenceField("decisionFlowId", "Flow", "decision-flows", { required: true }),
    referenceField("channelId", "Channel", "channels"),
    referenceField("placementId", "Placement", "placements"),
    numberField("priority", "Priority"),
  ],
};
