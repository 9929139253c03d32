import { Code, NativeSelect } from "@mantine/core";
import type { Entities } from "../../api/collections";
import { DESCRIPTION_FIELD, NAME_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { filtersField } from "../../form/ConditionBuilder";
import type { Field } from "../../form/Form";
import { browserEventsField, chosenEvent, eventTypeField, propertyField } from "../../form/eventFields";
import { choiceField, choicesField, numberField, textField } from "../../form/simpleFields";
import { t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { Meter } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { Status } from "../../ui/states";
import type { Values } from "../../values/values";

type Metric = Entities["behavioral-metrics"];

const OF_EITHER = ["count", "sum", "avg", "min", "max"];

/** What does not carry over from one source to the other. */
const FRESH = {
  aggregateFunction: "count",
  denominatorField: undefined,
  groupByDimensions: [],
  filterConditions: [],
  acceptBrowserEvents: false,
};

const STARTS: Record<string, Values> = {
  outcomes: { ...FRESH, eventType: undefined, sourceField: "impressions" },
  events: { ...FRESH, eventType: "", sourceField: undefined },
};

function overEvents(values: Values): boolean {
  return values.eventType != null;
}

function overOutcomes(values: Values): boolean {
  return !overEvents(values);
}

function readsProperty(values: Values): boolean {
  return overEvents(values) && values.aggregateFunction !== "count" && values.aggregateFunction !== "days_since";
}

/** The API has no such field: a metric is over events if it has an event type. */
const SOURCE_FIELD: Field = {
  name: "",
  label: "Source",
  parts: [],
  input: ({ label }, values, setValues) => (
    <NativeSelect
      label={label}
      value={overEvents(values) ? "events" : "outcomes"}
      data={[
        { value: "outcomes", label: t("Outcomes") },
        { value: "events", label: t("Events") },
      ]}
      onChange={({ target }) => setValues({ ...values, ...STARTS[target.value] })}
    />
  ),
};

function BackfillState({ backfill }: Metric) {
  if (!backfill) return "–";
  const share = backfill.progress / 100;
  return backfill.complete ? (
    <Status code="completed" />
  ) : (
    <Meter label={t("Counting past events")} share={share} value={format.percent(share)} />
  );
}

function Backfill({ entity }: { entity: Metric }) {
  return (
    entity.backfill && (
      <Section title={t("Backfill")}>
        <div role="status">
          <BackfillState {...entity} />
        </div>
        <Note>
          {entity.backfill.complete
            ? t("The metric covers past events, and follows new ones.")
            : t("Until this is complete, the metric is missing for everyone.")}
        </Note>
      </Section>
    )
  );
}

function calculationInWords({ aggregateFunction, eventType, sourceField }: Metric): string {
  return `${term(aggregateFunction)}: ${[eventType, sourceField].filter(Boolean).join(" · ")}`;
}

export const metricKind: Kind<"behavioral-metrics"> = {
  collection: "behavioral-metrics",
  entityType: "behavioral_metric",
  route: "/studio/behavioral-metrics",
  title: "Metrics",
  create: "New metric",
  about: "Figures about one customer's outcomes or events, for rules and segments to read.",
  least: "editor",
  initial: { aggregateFunction: "count", sourceField: "impressions" },
  live: (metric) => metric.backfill?.complete === false && !metric.deletedAt,
  report: Backfill,
  columns: () => [
    { heading: t("Field"), cell: (metric) => <Code>{metric.field}</Code> },
    { heading: t("Calculation"), cell: calculationInWords },
    { heading: t("Days"), figure: (metric) => metric.windowDays },
    { heading: t("Backfill"), cell: (metric) => !metric.deletedAt && <BackfillState {...metric} /> },
  ],
  fields: [
    NAME_FIELD,
    SOURCE_FIELD,
    eventTypeField({ required: true, when: overEvents }),
    choiceField("aggregateFunction", "Calculation", [...OF_EITHER, "ratio"], { when: overOutcomes }),
    choiceField("aggregateFunction", "Calculation", [...OF_EITHER, "days_since"], { when: overEvents }),
    textField("sourceField", "Outcomes", {
      required: true,
      help: "impressions, positive, negative, converts, revenue, or the key of an outcome type.",
      when: overOutcomes,
    }),
    propertyField("sourceField", "Property", { required: true, when: readsProperty }),
    textField("denominatorField", "Divided by", { when: (values) => values.aggregateFunction === "ratio" }),
    numberField("windowDays", "Days", { help: "Empty means all time." }),
    choicesField("groupByDimensions", "Grouped by", ["offerId", "categoryId", "creativeId", "channelId"], {
      when: overOutcomes,
    }),
    filtersField("filterConditions", "Conditions", {
      subject: (values) => (overEvents(values) ? chosenEvent(values) : "outcome"),
    }),
    browserEventsField({ when: overEvents }),
    DESCRIPTION_FIELD,
  ],
};
