import { numberField, timeZoneField } from "../../form/simpleFields";
import { t } from "../../i18n";
import { Page, Section } from "../../ui/layout";
import { retentionField } from "./retentionField";
import { SettingsForm } from "./SettingsForm";

const FIELDS = [
  timeZoneField("timezone", {
    help: "Days, weeks and months of caps and reports follow it.",
  }),
  numberField("holdoutPercentage", "Holdout, in percent", {
    help: "These customers get offers by priority alone, which shows what learning earns.",
  }),
  retentionField("retentionDays", "Days to keep decisions and outcomes", { help: "Empty means all time." }),
  retentionField("eventRetentionDays", "Days to keep events", {
    follows: "retentionDays",
    help: "Empty means as long as decisions and outcomes.",
  }),
];

export function General() {
  return (
    <Page title={t("General")}>
      <Section>
        <SettingsForm path="/tenant-settings" fields={FIELDS} />
      </Section>
    </Page>
  );
}
