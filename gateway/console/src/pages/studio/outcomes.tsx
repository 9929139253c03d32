import { Code } from "@mantine/core";
import { useState } from "react";
import { type Schemas, api } from "../../api/client";
import type { Collection, Entities } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { DESCRIPTION_FIELD, EntityName, KEY_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { choiceField, choicesField } from "../../form/simpleFields";
import { asText } from "../../values/values";
import { t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { Note, Section } from "../../ui/layout";
import { Loaded, Status } from "../../ui/states";

export const outcomeTypeKind: Kind<"outcome-types"> = {
  collection: "outcome-types",
  entityType: "outcome_type",
  route: "/studio/outcome-types",
  title: "Outcome types",
  create: "New outcome type",
  about: "What a customer can do with an offer. Models learn to seek the positive ones.",
  least: "editor",
  initial: { status: "active", classification: "positive", category: "response" },
  columns: () => [
    { heading: t("Key"), cell: (type) => <Code>{type.key}</Code> },
    { heading: t("Meaning"), cell: (type) => <Status code={type.classification} /> },
    { heading: t("Type"), cell: (type) => term(type.category) },
  ],
  fields: [
    NAME_FIELD,
    KEY_FIELD,
    STATUS_FIELD,
    DESCRIPTION_FIELD,
    choiceField("classification", "Meaning", ["positive", "neutral", "negative"]),
    choiceField("category", "Type", ["response", "impression"]),
  ],
};

const DIMENSIONS = [
  "offer_id",
  "creative_id",
  "category_id",
  "sub_category_id",
  "channel_id",
  "placement_type",
  "direction",
  "outcome_key",
];

const NAMED_BY: Record<string, Collection> = {
  offer_id: "offers",
  creative_id: "creatives",
  category_id: "categories",
  sub_category_id: "sub-categories",
  channel_id: "channels",
};

function SummaryFigures({
  entity: { id, dimensions, aggregates, windows },
}: {
  entity: Entities["summary-definitions"];
}) {
  const [from] = useState(() => new Date(Date.now() - 30 * 86_400_000).toISOString().slice(0, 10));
  const query = useRead(["summary", id, windows], () =>
    api.GET("/summary-definitions/{id}/data", { params: { path: { id }, query: { window: windows[0], from } } }),
  );
  type Row = Schemas["SummaryRow"];
  const dimension = (name: string) => (row: Row) =>
    NAMED_BY[name] ? (
      <EntityName collection={NAMED_BY[name]} id={asText(row.dimensions[name])} />
    ) : (
      format.value(row.dimensions[name])
    );
  return (
    <Section title={t("Last 30 days")}>
      <Loaded query={query}>
        {({ data }) => (
          <DataTable
            rows={data.toReversed()}
            pageSize={10}
            empty={<Note>{t("No outcomes yet.")}</Note>}
            columns={[
              { heading: t("From"), cell: (row) => format.time(row.periodStart) },
              ...dimensions.map((name) => ({ heading: term(name), cell: dimension(name) })),
              ...aggregates.map((name) => ({
                heading: term(name),

                cell: (row: Row) => (name === "last_contact" ? format.time(row[name]) : format.number(row[name])),
              })),
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

export const summaryKind: Kind<"summary-definitions"> = {
  collection: "summary-definitions",
  entityType: "summary_definition",
  route: "/studio/summary-definitions",
  title: "Summaries",
  create: "New summary",
  about: "Running totals of outcomes, by the dimensions that you choose.",
  least: "admin",
  initial: { status: "active", dimensions: ["offer_id"], aggregates: ["count"], windows: ["1d"] },
  columns: () => [
    { heading: t("Grouped by"), cell: (summary) => summary.dimensions.map(term).join(", ") },
    { heading: t("Periods"), cell: (summary) => summary.windows.map(term).join(", ") },
  ],
  report: SummaryFigures,
  fields: [
    NAME_FIELD,
    choiceField("status", "Status", ["active", "inactive"]),
    DESCRIPTION_FIELD,
    choicesField("dimensions", "Grouped by", DIMENSIONS),
    choicesField("aggregates", "Figures", ["count", "sum_value", "last_contact", "distinct_offers"]),
    choicesField("windows", "Periods", ["1d", "7d", "14d", "30d", "90d"]),
  ],
};
