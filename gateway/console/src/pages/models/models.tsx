import type { Entities } from "../../api/collections";
import { DESCRIPTION_FIELD, KEY_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import type { Field } from "../../form/Form";
import { comparedValueField } from "../../form/ConditionBuilder";
import { listField, typedFields } from "../../form/compoundFields";
import { attributeField } from "../../form/referenceFields";
import { choiceField, numberField, switchField, tagsField } from "../../form/simpleFields";
import { t, term } from "../../i18n";
import { Status } from "../../ui/states";
import type { Values } from "../../values/values";
import { ModelReport } from "./ModelReport";
import { ENDPOINT_FIELDS, ExternalModelAside, ONNX_FIELDS, TOKEN_FIELD, isExternal } from "./externalModels";

const EXPLORATION = [
  numberField("exploration", "Exploration", { help: "1 is the default. More tries more offers." }),
  numberField("minExploration", "Least exploration"),
];

const MODEL_TYPES = {
  adaptive: EXPLORATION,
  logistic_regression: EXPLORATION,
  bayesian: EXPLORATION,
  thompson_bandit: [numberField("priorAlpha", "Prior successes"), numberField("priorBeta", "Prior failures")],
  epsilon_greedy: [numberField("epsilon", "Exploration", { help: "From 0 to 1." }), numberField("decayRate", "Decay")],
  scorecard: [
    numberField("baseScore", "Base points"),
    listField("rules", "Points", [
      attributeField("field", "Field", { required: true }),
      choiceField("operator", "Comparison", ["eq", "neq", "gt", "gte", "lt", "lte", "contains"], { required: true }),
      comparedValueField("value", "Value"),
      numberField("points", "Points", { required: true }),
    ]),
  ],
  onnx_imported: ONNX_FIELDS,
  external_endpoint: ENDPOINT_FIELDS,
} satisfies Record<Entities["algorithm-models"]["modelType"], Field[]>;

/** An imported model comes with its file. */
const MADE_HERE = Object.keys(MODEL_TYPES).filter((type) => type !== "onnx_imported");

const learnsHere = (values: Values) => !isExternal(values.modelType);

export const modelKind: Kind<"algorithm-models"> = {
  collection: "algorithm-models",
  entityType: "algorithm_model",
  route: "/algorithms/models",
  title: "Models",
  create: "New model",
  about: "They learn from outcomes who takes which offer.",
  least: "editor",
  initial: { status: "active", modelType: "adaptive", config: {} },
  related: { to: "/algorithms/models/import", label: "Import an ONNX file", least: "editor" },
  report: ModelReport,
  aside: ExternalModelAside,
  columns: () => [
    { heading: t("Type"), cell: (model) => term(model.modelType) },
    { heading: t("Stage"), cell: (model) => <Status code={model.registryStatus} /> },
    { heading: t("Outcomes learned"), figure: (model) => model.trainingSamples },
    { heading: t("Ranking quality (AUC)"), figure: (model) => model.metrics.auc },
  ],
  fields: [
    NAME_FIELD,
    KEY_FIELD,
    STATUS_FIELD,
    ...typedFields("modelType", MODEL_TYPES, "Type", MADE_HERE),
    TOKEN_FIELD,
    DESCRIPTION_FIELD,
    tagsField("predictors", "Only these fields", {
      help: "Also history, metric.x and context.x. * stands for all but the context.",
      when: learnsHere,
    }),
    tagsField("excludedPredictors", "Never these fields", { when: learnsHere }),
    numberField("learningConfig.responseWindowSeconds", "Seconds to wait for a response"),
    switchField("autoLearn", "Learn from every outcome", { byDefault: true, when: learnsHere }),
  ],
};
