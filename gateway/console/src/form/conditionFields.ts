import { createContext, use } from "react";
import { useAll, useCustomerSchemas } from "../api/collections";
import { useEventProperties } from "../api/events";

/** What a condition is about, which decides the fields that it can read. */
export type Subject = "decision" | "customer" | "outcome" | { eventType: string };

export const ConditionSubject = createContext<Subject>("decision");

const OF_OFFERS = ["priority", "productType", "categoryName", "tags"].map((name) => `offer.${name}`);
const OF_OUTCOMES = ["outcomeType", "offerId", "categoryId", "subCategoryId", "creativeId", "channelId"];

export function useConditionFields(): string[] {
  const subject = use(ConditionSubject);
  const stored = useCustomerSchemas()?.flatMap((schema) => schema.fields.map(({ name }) => `customer.${name}`)) ?? [];
  const metrics = useAll("behavioral-metrics").data?.map((metric) => metric.field) ?? [];
  const properties = useEventProperties(typeof subject === "object" ? subject.eventType : "");
  switch (subject) {
    case "decision":
      return [...new Set([...stored, ...metrics, "metric.contacts", ...OF_OFFERS])];
    case "customer":
      return [...new Set([...stored, ...metrics])];
    case "outcome":
      return OF_OUTCOMES;
    default:
      return properties.map(({ name }) => `event.${name}`);
  }
}
