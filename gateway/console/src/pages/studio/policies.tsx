import type { Entities } from "../../api/collections";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Draft, Kind } from "../../catalog/kind";
import type { Field } from "../../form/Form";
import { typedFields } from "../../form/compoundFields";
import { byKey, referenceField } from "../../form/referenceFields";
import { choiceField, choicesField, numberField, timeZoneField } from "../../form/simpleFields";
import { asList, asValues, isBlank, valueAt } from "../../values/values";
import { t, term } from "../../i18n";
import { Note } from "../../ui/layout";
import { PlainWords } from "./PlainWords";
import { WEEKDAYS } from "./offers";
import { ChangePreview } from "./previews";
import { METRIC_COMPARISON, ScopeName, scopeFields, segmentsField } from "./scopes";
import { format } from "../../i18n/format";

const outcomeField = (name: string, required: boolean) =>
  referenceField(name, "Outcome", "outcome-types", { by: byKey, required });

const CAPS = [
  numberField("maxPerDay", "At most a day"),
  numberField("maxPerWeek", "At most a week"),
  numberField("maxPerMonth", "At most a month"),
  numberField("maxTotal", "At most in all"),
  numberField("maxFrequency", "At most in a rolling period"),
  numberField("periodDays", "Days of that period", {
    required: true,
    when: (values) =>
      !isBlank(valueAt(values, "config.maxFrequency")) && isBlank(valueAt(values, "config.lookbackHours")),
  }),
  { ...outcomeField("outcomeType", false), help: "Empty means contacts." } satisfies Field,
  referenceField("channelId", "Only on this channel", "channels"),
];

const POLICY_TYPES = {
  frequency_cap: CAPS,
  cross_channel_cap: CAPS,
  customer_total_cap: CAPS,
  cooldown: [numberField("cooldownHours", "Hours between contacts", { required: true })],
  outcome_based: [
    outcomeField("afterOutcome", true),
    numberField("suppressForDays", "Days of rest", { required: true }),
  ],
  category_suppression: [
    referenceField("categoryId", "Category", "categories"),
    numberField("suppressionDays", "Days of rest", { required: true }),
  ],
  mutual_exclusion: [
    referenceField("offerGroup", "Offers", "offers", {
      many: true,
      required: true,
      isComplete: (offers) => asList(offers).length > 1,
    }),
    numberField("suppressForDays", "Days of rest"),
  ],
  segment_exclusion: [segmentsField("excludeSegments")],
  time_window: [
    choicesField("allowedDays", "Days", WEEKDAYS),
    numberField("startHour", "From hour"),
    numberField("endHour", "Until hour"),
    timeZoneField("timezone", { none: "Default" }),
  ],
  budget_exhausted: [
    choiceField("budgetField", "What is counted", ["impressions", "conversions", "spend"]),
    numberField("threshold", "Limit"),
    choiceField("periodType", "Period", ["daily", "alltime"]),
  ],
  metric_condition: METRIC_COMPARISON,
  allow_override: [
    // An exception for everyone and everything would switch off all other policies.
    segmentsField("allowSegments", (values) => !values.scopeId && isBlank(valueAt(values, "config.allowOfferIds"))),
    referenceField("allowOfferIds", "Offers", "offers", { many: true }),
  ],
} satisfies Record<Entities["contact-policies"]["ruleType"], Field[]>;

function PolicyAside(draft: Draft<Entities["contact-policies"]>) {
  const isSet = Object.values(asValues(draft.values.config)).some((value) => !isBlank(value));
  return <ChangePreview list="policies" draft={{ ...draft, complete: draft.complete && isSet }} />;
}

function figuresOf({ ruleType, config }: Entities["contact-policies"]): string {
  return POLICY_TYPES[ruleType]
    .filter(({ name }) => typeof config[name] === "number")
    .map(({ name, label }) => `${t(label)}: ${format.value(config[name])}`)
    .join(" · ");
}

export const policyKind: Kind<"contact-policies"> = {
  collection: "contact-policies",
  entityType: "contact_policy",
  route: "/studio/contact-policies",
  title: "Contact policies",
  create: "New policy",
  about: "How often, and when, a customer may be contacted.",
  least: "admin",
  initial: { status: "active", scope: "global", ruleType: "frequency_cap", config: {} },
  intro: PlainWords,
  aside: PolicyAside,
  columns: () => [
    {
      heading: t("Type"),
      cell: (policy) => (
        <>
          {term(policy.ruleType)}
          <Note>{figuresOf(policy)}</Note>
        </>
      ),
    },
    { heading: t("Applies to"), cell: (policy) => <ScopeName {...policy} /> },
  ],
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    ...typedFields("ruleType", POLICY_TYPES),
    ...scopeFields("placement"),
    DESCRIPTION_FIELD,
    numberField("priority", "Priority", { help: "The highest is checked first." }),
  ],
};
