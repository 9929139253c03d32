import { expect, test, vi } from "vitest";
import {
  type Condition,
  asGroup,
  comparisonsIn,
  conditionInWords,
  isWhole,
  withField,
  withOperator,
} from "./conditions";

// The real module needs a browser. These stand for English.
vi.mock("../i18n", () => ({ t: (phrase: string) => phrase, term: (code: string) => code, numberLocale: () => "en" }));

const adult: Condition = { field: "customer.age", operator: "gte", value: 18 };
const nordic: Condition = { field: "country", operator: "in", value: ["SE", "NO"] };

test("every spelling that the API takes becomes a group", () => {
  expect(asGroup({})).toEqual({ combinator: "AND", conditions: [] });
  expect(asGroup({ attribute: "tier", operator: "equals", value: "gold" })).toEqual({
    combinator: "AND",
    conditions: [{ field: "tier", operator: "eq", value: "gold" }],
  });
  expect(comparisonsIn(asGroup({ conditions: [adult, { conditions: [nordic] }] }))).toEqual([adult, nordic]);
});

test.each<[Condition, boolean]>([
  [adult, true],
  [{ ...adult, value: 0 }, true],
  [{ ...adult, value: "" }, false],
  [{ ...adult, field: "" }, false],
  [{ field: "email", operator: "exists" }, true],
  [{ ...nordic, value: [] }, false],
  [{ field: "age", operator: "between", value: [18, ""] }, false],
  [{ conditions: [adult, { conditions: [{ ...nordic, value: [] }] }] }, false],
])("%j can be saved: %s", (condition, whole) => {
  expect(isWhole(condition)).toBe(whole);
});

test("an inner group is put in brackets", () => {
  const range: Condition = { field: "score", operator: "between", value: [1, 5] };

  expect(conditionInWords({ conditions: [adult, { combinator: "OR", conditions: [nordic, range] }] })).toBe(
    "age gte 18 and (country in SE, NO or score between 1 and 5)",
  );
});

test("opening and saving a condition loses none of its options", () => {
  const city: Condition = { field: "city", operator: "eq", value: "bonn", ignoreCase: true };
  const version: Condition = { field: "app", operator: "gte", value: "4.10", as: "version" };
  const stored: Condition = { combinator: "OR", negate: true, conditions: [city, version] };

  expect(asGroup(stored)).toEqual(stored);
  expect(asGroup({ ...city, negate: true })).toEqual({ combinator: "AND", negate: true, conditions: [city] });
  expect(conditionInWords(stored)).toBe("not (city eq bonn (in any case) or app gte 4.10)");
});

test("an operator keeps only the options that it takes, and any needs a whole condition", () => {
  const version = withField({ field: "", operator: "gte" }, "customer.app_version");
  const any = withOperator(version, "any");

  expect(withOperator({ ...version, value: "4.10" }, "lt")).toMatchObject({ as: "version", value: "4.10" });
  expect(any.as).toBeUndefined();
  expect(isWhole(any)).toBe(false);
  expect(isWhole({ ...any, value: adult })).toBe(true);
});
