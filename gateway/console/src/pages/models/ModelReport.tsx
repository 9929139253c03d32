import { LineChart } from "@mantine/charts";
import { type Schemas, api, byId } from "../../api/client";
import type { Entities } from "../../api/collections";
import { t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { ActionButton, LinkButton } from "../../ui/buttons";
import { Meter, Stat } from "../../ui/figures";
import { Section } from "../../ui/layout";
import { Empty, Status, Warnings } from "../../ui/states";
import { isExternal } from "./externalModels";
import { predictorInWords } from "./predictors";

type Model = Entities["algorithm-models"];

/** Below this, a chart would show mostly chance. */
const MIN_SAMPLES = 100;

/** With fewer successes or failures than this, the health check does not judge a model either. */
const MIN_OF_EACH = 15;

const NEXT_STAGE: Partial<Record<Model["registryStatus"], Model["registryStatus"]>> = {
  draft: "challenger",
  shadow: "challenger",
  challenger: "champion",
};

function ModelActions({ model: { id, registryStatus, modelType } }: { model: Model }) {
  const toStatus = NEXT_STAGE[registryStatus];
  return (
    <>
      {toStatus && (
        <ActionButton
          size="xs"
          run={() => api.POST("/algorithm-models/{id}/promote", { ...byId(id), body: { toStatus } })}
          confirm={toStatus === "champion" ? t("It takes over all decisions from the present champion.") : undefined}
        >
          {t("Promote to {{stage}}", { stage: term(toStatus) })}
        </ActionButton>
      )}
      {!isExternal(modelType) && (
        <ActionButton
          size="xs"
          run={() => api.POST("/algorithm-models/{id}/train", { ...byId(id), body: {} })}
          done={t("Done")}
          confirm={t("It learns afresh from past outcomes. Its present state is saved first.")}
        >
          {t("Train on history")}
        </ActionButton>
      )}
    </>
  );
}

export function ModelReport({ entity: model }: { entity: Model }) {
  const { metrics, evidence } = model;
  const enough = metrics.samples >= MIN_SAMPLES;
  const rate = metrics.successRate ?? 0;
  const lopsided = enough && metrics.samples * Math.min(rate, 1 - rate) < MIN_OF_EACH;
  return (
    <>
      <Section
        title={t("How it is doing")}
        about={<Status code={model.registryStatus} />}
        actions={<ModelActions model={model} />}
      >
        <div className="tiles">
          <Stat label={t("Successes")} value={format.number(evidence.successes)} />
          <Stat label={t("Failures")} value={format.number(evidence.failures)} />
          <Stat
            label={t("Ranking quality (AUC)")}
            value={format.number(enough ? metrics.auc : null)}
            note={t("0.5 is chance, and 1 is perfect.")}
          />
          <Stat label={t("Drift")} value={term(model.drift.status)} />
        </div>
        <Warnings
          list={
            lopsided
              ? [t("Too little data to rely on these figures. They need 15 recent successes, and as many failures.")]
              : []
          }
        />
        {!enough && (
          <Empty text={t("Too little data for charts. They appear after 100 outcomes.")}>
            <LinkButton to="/playground" variant="default">
              {t("Open the playground")}
            </LinkButton>
          </Empty>
        )}
      </Section>
      {enough && (
        <div className="split">
          <LearningCurve model={model} />
          <Calibration bins={metrics.calibration} />
          {model.featureImportance.length > 0 && <Importance shares={model.featureImportance} />}
        </div>
      )}
    </>
  );
}

function LearningCurve({ model }: { model: Model }) {
  return (
    <Section title={t("Learning curve")} about={t("Ranking quality as the outcomes add up.")}>
      <LineChart
        h={230}
        data={model.metricsHistory.filter(({ auc, samples }) => auc != null && samples > MIN_SAMPLES)}
        dataKey="samples"
        series={[{ name: "auc", label: "AUC", color: "indigo.5" }]}
        withDots={false}
        curveType="linear"
        valueFormatter={(value) => format.number(value)}
        xAxisProps={{ type: "number", tickFormatter: format.short }}
        yAxisProps={{ width: 40, domain: [0, 1] }}
        referenceLines={[{ y: 0.5, color: "gray.6" }]}
      />
    </Section>
  );
}

function Calibration({ bins }: { bins: Schemas["CalibrationBin"][] }) {
  return (
    <Section title={t("Calibration")} about={t("What it predicted, and what happened. The closer, the better.")}>
      <LineChart
        h={230}
        data={bins.map((bin) => ({ ...bin, at: bin.predicted }))}
        dataKey="at"
        curveType="linear"
        withLegend
        series={[
          { name: "predicted", label: t("Predicted"), color: "gray.6", strokeDasharray: "4 4" },
          { name: "observed", label: t("Observed"), color: "teal.6" },
        ]}
        valueFormatter={format.percent}
        xAxisProps={{ type: "number", tickFormatter: format.percent }}
        yAxisProps={{ width: 48 }}
      />
    </Section>
  );
}

function Importance({ shares }: { shares: Schemas["Importance"][] }) {
  const largest = Math.max(...shares.map(({ importance }) => importance));
  return (
    <Section title={t("Importance")} about={t("The fields that tell customers apart.")}>
      {shares.slice(0, 6).map(({ predictor, importance }) => (
        <Meter
          key={predictor}
          label={predictorInWords(predictor)}
          share={importance / (largest || 1)}
          value={format.percent(importance)}
        />
      ))}
    </Section>
  );
}
