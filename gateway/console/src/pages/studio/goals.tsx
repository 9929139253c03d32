import { type Schemas, api } from "../../api/client";
import type { Entities } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { conditionField } from "../../form/ConditionBuilder";
import { asGroup, conditionInWords } from "../../form/conditions";
import { durationField } from "../../form/durationField";
import { browserEventsField, chosenEvent, eventTypeField, propertyField } from "../../form/eventFields";
import { referenceField } from "../../form/referenceFields";
import { counted, t } from "../../i18n";
import { format } from "../../i18n/format";
import { Note, Section } from "../../ui/layout";
import { Loaded } from "../../ui/states";
import { SECONDS_IN, inLargestUnit } from "../../values/durations";
import { isBlank } from "../../values/values";
import { ConversionSplit } from "../overview/ConversionSplit";

const NONE: Schemas["Conversions"] = { conversions: 0, revenue: 0 };

function useGoalReport(refreshEvery?: () => number) {
  return useRead(["goal-report"], () => api.GET("/reports/goals"), refreshEvery);
}

function splitOf({ data }: Schemas["GoalReport"], id: string) {
  return data.find(({ goalId }) => goalId === id) ?? { credited: NONE, organic: NONE };
}

/** Of one goal, or else of all. */
function Results({ entity }: { entity?: Entities["goals"] }) {
  return (
    <Section title={t("Last 30 days")}>
      <Loaded query={useGoalReport(() => 3000)}>
        {(report) => <ConversionSplit {...(entity ? splitOf(report, entity.id) : report.total)} />}
      </Loaded>
    </Section>
  );
}

function ResultCell({ id, side }: { id: string; side: "credited" | "organic" }) {
  const report = useGoalReport().data;
  if (!report) return "–";
  const { conversions, revenue } = splitOf(report, id)[side];
  return (
    <>
      {counted("conversions", conversions)}
      <Note>{t("Revenue: {{value}}", { value: format.number(revenue) })}</Note>
    </>
  );
}

function windowInWords({ windowSeconds }: Entities["goals"]): string {
  const { amount, unit } = inLargestUnit(windowSeconds);
  return counted(unit, amount);
}

export const goalKind: Kind<"goals"> = {
  collection: "goals",
  entityType: "goal",
  route: "/studio/goals",
  title: "Goals",
  create: "New goal",
  about: "Which events are conversions. A goal counts those that arrive while it is active.",
  least: "editor",
  initial: { status: "active", windowSeconds: 7 * SECONDS_IN.days },
  related: { to: "/data/events", label: "Events" },
  intro: Results,
  report: Results,
  columns: () => [
    {
      heading: t("Event type"),
      cell: (goal) => (
        <>
          {goal.eventType}
          <Note>{conditionInWords(asGroup(goal.condition))}</Note>
        </>
      ),
    },
    { heading: t("Attribution window"), cell: windowInWords },
    { heading: t("Credited"), cell: ({ id }) => <ResultCell id={id} side="credited" /> },
    { heading: t("Organic"), cell: ({ id }) => <ResultCell id={id} side="organic" /> },
  ],
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    eventTypeField({ required: true }),
    conditionField("condition", "Conditions", { subject: chosenEvent }),
    propertyField("valueProperty", "Property with the value", { help: "Empty means no revenue." }),
    durationField("windowSeconds", "Attribution window", {
      required: true,
      help: "The latest impression within this time before the event gets the credit.",
    }),
    referenceField("offerIds", "Offers", "offers", {
      many: true,
      help: "Only these can get the credit. Empty means any offer.",
      when: (values) => isBlank(values.offerProperty),
    }),
    propertyField("offerProperty", "Property with the offer", {
      help: "It holds the id or name of the offer that can get the credit.",
      when: (values) => isBlank(values.offerIds),
    }),
    browserEventsField(),
    DESCRIPTION_FIELD,
  ],
};
