import type { Entities } from "../../api/collections";
import { DESCRIPTION_FIELD, KEY_FIELD, NAME_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { listField } from "../../form/compoundFields";
import { byKey, referenceField } from "../../form/referenceFields";
import { choiceField, numberField, switchField } from "../../form/simpleFields";
import type { Values } from "../../values/values";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { Section } from "../../ui/layout";
import { ExperimentResults } from "./ExperimentResults";

function ExperimentReport({ entity }: { entity: Entities["experiments"] }) {
  return (
    <Section title={t("Results")}>
      <ExperimentResults id={entity.id} />
    </Section>
  );
}

const promotes = (values: Values) => values.autoPromote === true;

export const experimentKind: Kind<"experiments"> = {
  collection: "experiments",
  entityType: "experiment",
  route: "/algorithms/experiments",
  title: "Experiments",
  create: "New experiment",
  about: "Compare models with each other, and with a holdout.",
  least: "editor",
  initial: { status: "draft", goal: "positive", holdoutPercent: 10, trafficSplit: { championPct: 100 } },
  report: ExperimentReport,
  columns: () => [
    { heading: t("Holdout, in percent"), figure: (experiment) => experiment.holdoutPercent },
    { heading: t("Challengers"), figure: (experiment) => experiment.challengers.length },
    { heading: t("Started"), cell: (experiment) => format.time(experiment.startedAt) },
  ],
  fields: [
    NAME_FIELD,
    KEY_FIELD,
    choiceField("status", "Status", ["draft", "active", "paused", "completed", "archived"]),
    DESCRIPTION_FIELD,
    choiceField("goal", "Goal", ["positive", "conversion", "negative", "outcome"]),
    referenceField("goalOutcome", "Outcome", "outcome-types", {
      by: byKey,
      required: true,
      when: (values) => values.goal === "outcome",
    }),
    choiceField("direction", "Aim", ["increase", "decrease"], {
      none: "Default",
      help: "By default, fewer negative outcomes and more of any other.",
    }),
    referenceField("decisionFlowKey", "Flow", "decision-flows", { by: byKey }),
    numberField("holdoutPercent", "Holdout, in percent"),
    referenceField("championModelId", "Champion", "algorithm-models"),
    numberField("trafficSplit.championPct", "Share, in percent"),
    listField("challengers", "Challengers", [
      referenceField("modelId", "Model", "algorithm-models", { required: true }),
      numberField("trafficPct", "Share, in percent", { required: true }),
    ]),
    switchField("autoPromote", "Promote a clear winner by itself"),
    numberField("promoteAfterDays", "After this many days", { when: promotes }),
    numberField("promoteThreshold", "Least lead", { when: promotes, help: "0.02 is two points." }),
  ],
};
