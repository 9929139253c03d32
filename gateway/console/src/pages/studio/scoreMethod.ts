import type { Schemas } from "../../api/client";
import { type Values, asValues } from "../../values/values";

export type ScoreMethod = Schemas["VersionSummary"]["scoringMethod"];

type FlowConfig = Schemas["FlowConfig"];

export const SCORE_METHODS = [
  "formula",
  "propensity",
  "priority_weighted",
  "expected_value",
  "uplift",
] satisfies ScoreMethod[];

/** The settings that only some methods take. The API refuses them with any other. */
const METHODS_TAKING = {
  formula: ["formula", "prie"],
  learnValue: ["expected_value", "uplift"],
  goalId: ["uplift"],
  controlPercent: ["uplift"],
};

const AFTER_SCORE: Schemas["FlowNode"]["type"][] = ["rank", "group", "compute", "response"];

export function takes(method: unknown, setting: keyof typeof METHODS_TAKING): boolean {
  return METHODS_TAKING[setting].some((one) => one === (method ?? "formula"));
}

export function publishedVersionOf({ publishedVersions }: Schemas["FlowView"]) {
  return publishedVersions.at(-1);
}

export function scoreSettingsIn(config: FlowConfig | undefined): Values {
  return asValues(config?.nodes?.find(({ type }) => type === "score")?.config);
}

/** Keeps the other steps, and those settings of the score that the new method takes. */
export function withScoreSettings(config: FlowConfig, settings: Values, newId: string): FlowConfig {
  const fits = (name: string) =>
    !Object.hasOwn(METHODS_TAKING, name) || takes(settings.method, name as keyof typeof METHODS_TAKING);
  const score = Object.fromEntries(
    Object.entries({ ...scoreSettingsIn(config), ...settings }).filter(([name]) => fits(name)),
  );
  const nodes = config.nodes ?? [];
  if (nodes.some(({ type }) => type === "score")) {
    return { ...config, nodes: nodes.map((node) => (node.type === "score" ? { ...node, config: score } : node)) };
  }
  const place = nodes.findIndex(({ type }) => AFTER_SCORE.includes(type));
  return {
    ...config,
    nodes: nodes.toSpliced(place < 0 ? nodes.length : place, 0, { id: newId, type: "score", config: score }),
  };
}
