import { expect, test } from "vitest";
import type { Schemas } from "../../api/client";
import type { Values } from "../../values/values";
import { scoreSettingsIn, withScoreSettings } from "./scoreMethod";

const flowOf = (types: Schemas["FlowNode"]["type"][], config: Values = {}): Schemas["FlowConfig"] => ({
  nodes: types.map((type) => ({ id: type, type, config: type === "score" ? config : {} })),
});

test("a new method keeps only the settings that it takes", () => {
  const uplift = flowOf(["inventory", "score"], {
    method: "uplift",
    goalId: "g",
    controlPercent: 5,
    learnValue: false,
    modelKey: "m",
  });
  const after = (method: string) => scoreSettingsIn(withScoreSettings(uplift, { method }, "new"));

  expect(after("expected_value")).toEqual({ method: "expected_value", learnValue: false, modelKey: "m" });
  expect(after("propensity")).toEqual({ method: "propensity", modelKey: "m" });
});

test("a missing score step goes before the steps that need it", () => {
  const idsAfter = (flow: Schemas["FlowConfig"]) =>
    withScoreSettings(flow, { method: "propensity" }, "new").nodes?.map(({ id }) => id);

  expect(idsAfter(flowOf(["inventory", "qualify", "rank", "response"]))).toEqual([
    "inventory",
    "qualify",
    "new",
    "rank",
    "response",
  ]);
  expect(idsAfter(flowOf(["inventory"]))).toEqual(["inventory", "new"]);
});
