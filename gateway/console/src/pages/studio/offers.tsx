import { Anchor } from "@mantine/core";
import { Link } from "react-router";
import { type Entities, useNames } from "../../api/collections";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Draft, Kind } from "../../catalog/kind";
import { conditionField } from "../../form/ConditionBuilder";
import { moreFields, pairsField } from "../../form/compoundFields";
import { asGroup, conditionInWords } from "../../form/conditions";
import { referenceField } from "../../form/referenceFields";
import {
  choiceField,
  choicesField,
  dateField,
  momentField,
  numberField,
  switchField,
  tagsField,
  textField,
} from "../../form/simpleFields";
import { type Values, asValues, isBlank } from "../../values/values";
import { t } from "../../i18n";
import { DataTable } from "../../ui/DataTable";
import { LinkButton } from "../../ui/buttons";
import { Note, Section } from "../../ui/layout";
import { Status } from "../../ui/states";
import { CreativeReport } from "./CreativeReport";
import { ChangePreview, ReachPreview } from "./previews";

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

const CREATIVE_SELECTIONS = ["weighted", "learned"] satisfies Entities["offers"]["creativeSelection"][];

const hasAny = (name: string) => (values: Values) =>
  Object.values(asValues(values[name])).some((value) => !isBlank(value));
const isMandatory = (values: Values) => values.mandatory === true;

function OfferAside(draft: Draft<Entities["offers"]>) {
  const { saved, values } = draft;
  const channelName = useNames("channels");
  return (
    <>
      {saved && (
        <Section
          title={t("Creatives")}
          actions={
            <LinkButton
              to="/studio/creatives/new"
              least="editor"
              state={{ offerId: saved.id, name: saved.name }}
              size="xs"
            >
              {t("New creative")}
            </LinkButton>
          }
        >
          <DataTable
            rows={saved.creatives}
            columns={[
              {
                heading: t("Name"),
                cell: (creative) => (
                  <Anchor component={Link} to={`/studio/creatives/${creative.id}`}>
                    {creative.name}
                  </Anchor>
                ),
              },
              { heading: t("Channel"), cell: (creative) => channelName(creative.channelId) },
              { heading: t("Status"), cell: (creative) => <Status code={creative.status} /> },
            ]}
            empty={<Note>{t("To be shown on a channel, an offer needs a creative there.")}</Note>}
          />
        </Section>
      )}
      <ReachPreview condition={asGroup(values.eligibility)} />
      <ChangePreview list="offers" draft={draft} />
    </>
  );
}

export const offerKind: Kind<"offers"> = {
  collection: "offers",
  entityType: "offer",
  route: "/studio/offers",
  title: "Offers",
  create: "New offer",
  about: "What you can propose to a customer.",
  least: "editor",
  initial: { status: "active", priority: 50, creativeSelection: "weighted" },
  columns: () => [
    { heading: t("Category"), cell: (offer) => offer.categoryRef?.name ?? "–" },
    {
      heading: t("Who may get it"),
      cell: (offer) => <Note>{conditionInWords(asGroup(offer.eligibility)) || t("Everyone")}</Note>,
    },
    { heading: t("Priority"), figure: (offer) => offer.priority },
    { heading: t("Creatives"), figure: (offer) => offer.creatives.length },
  ],
  report: CreativeReport,
  aside: OfferAside,
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    DESCRIPTION_FIELD,
    referenceField("categoryId", "Category", "categories", { resets: () => ({ subCategoryId: undefined }) }),
    referenceField("subCategoryId", "Subcategory", "sub-categories", {
      when: (values) => !!values.categoryId,
      among: (sub, values) => sub.categoryId === values.categoryId,
    }),
    numberField("priority", "Priority", { help: "From 0 to 100." }),
    numberField("businessValue", "Business value", { help: "From 0 to 100." }),
    numberField("revenueValue", "Revenue", { help: "Of one conversion. Ranking by money needs this or a margin." }),
    numberField("margin", "Margin", { help: "Of one conversion. It counts in place of the revenue." }),
    switchField("learnValue", "Learn its value from conversions", {
      byDefault: true,
      help: "The revenue moves to the mean of the reported values.",
    }),
    choiceField("creativeSelection", "Choice of creative", CREATIVE_SELECTIONS, { prefix: "creatives_" }),
    conditionField("eligibility", "Who may get it"),
    moreFields(
      "Schedule",
      [
        dateField("schedule.startAt", "First day"),
        dateField("schedule.endAt", "Last day"),
        choicesField("schedule.daysOfWeek", "Days", WEEKDAYS),
        numberField("schedule.startHour", "From hour"),
        numberField("schedule.endHour", "Until hour"),
      ],
      hasAny("schedule"),
    ),
    moreFields(
      "Budget",
      [
        numberField("budget.maxPerDay", "Contacts a day"),
        numberField("budget.maxTotal", "Contacts in all"),
        numberField("budget.dailyCapCents", "Spend a day, in cents"),
        numberField("budget.lifetimeCapCents", "Spend in all, in cents"),
        numberField("budget.costPerConversionCents", "Cost of a conversion, in cents"),
      ],
      hasAny("budget"),
    ),
    moreFields(
      "More",
      [
        textField("shortDesc", "Short description"),
        textField("productType", "Product type"),
        tagsField("tags", "Tags", { wide: true }),
        switchField("emergencyExcluded", "Emergency stop", { help: "Nobody gets it, whatever else is set." }),
        switchField("mandatory", "Mandatory", { least: "admin", help: "It ranks first, and skips the rules." }),
        textField("mandatoryReason", "Reason", { least: "admin", required: true, when: isMandatory }),
        textField("mandatoryApprovedBy", "Approved by", { least: "admin", required: true, when: isMandatory }),
        momentField("mandatoryExpiresAt", "Expires", { least: "admin", required: true, when: isMandatory }),
        pairsField("metadata", "Custom fields"),
      ],
      (values) => isMandatory(values) || values.emergencyExcluded === true,
    ),
  ],
};
