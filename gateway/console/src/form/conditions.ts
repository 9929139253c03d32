import type { Schemas } from "../api/client";
import { numberLocale, t, term } from "../i18n";
import { type Notation, SCALAR, TEXT, holdsInvalidNumber } from "./notations";
import { asList, asValues, isBlank } from "../values/values";

export type Condition = Schemas["Condition"];

export const OPERATORS = [
  "eq",
  "neq",
  "gt",
  "gte",
  "lt",
  "lte",
  "between",
  "in",
  "not_in",
  "contains",
  "not_contains",
  "starts_with",
  "ends_with",
  "has_any",
  "has_all",
  "has_none",
  "anniversary",
  "any",
  "exists",
  "not_exists",
  "is_empty",
  "not_empty",
] as const satisfies Condition["operator"][];

export const CONDITION_KEYS = [
  "field",
  "attribute",
  "operator",
  "value",
  "onMissing",
  "ignoreCase",
  "as",
  "conditions",
  "combinator",
  "negate",
];

type Operator = Condition["operator"];

const ON_PARTS_OF_TEXT: unknown[] = ["contains", "not_contains", "starts_with", "ends_with"];
const ORDERING: unknown[] = ["gt", "gte", "lt", "lte", "between"];

/** Reads any spelling that the API takes as a group, which is what the builder edits. */
export function asGroup(stored: unknown): Condition {
  const read = (value: unknown): Condition => {
    const { conditions, combinator, negate, field, attribute, operator, ...rest } = asValues(value);
    if (Array.isArray(conditions)) {
      return { combinator: combinator ?? "AND", conditions: conditions.map(read), negate } as Condition;
    }
    const { value: compared, onMissing, ignoreCase, as } = rest;
    const comparison = {
      field: field ?? attribute,
      operator: operator === "equals" ? "eq" : operator,
      value: operator === "any" ? asGroup(compared) : compared,
      onMissing,
      ignoreCase,
      as,
    } as Condition;
    return negate ? { combinator: "AND", conditions: [comparison], negate: true } : comparison;
  };
  const root = read(stored);
  return root.conditions ? root : { combinator: "AND", conditions: root.field ? [root] : [] };
}

export function comparisonsIn(condition: Condition): Condition[] {
  return condition.conditions ? condition.conditions.flatMap(comparisonsIn) : [condition];
}

export type ValueShape = "none" | "one" | "range" | "list" | "condition";

export function shapeOf(operator: Operator): ValueShape {
  if (/exists|empty/.test(operator ?? "")) return "none";
  if (/^(not_)?in$|^has_/.test(operator ?? "")) return "list";
  if (operator === "any") return "condition";
  return operator === "between" ? "range" : "one";
}

export function takesVersions(operator: Operator): boolean {
  return operator === "eq" || operator === "neq" || ORDERING.includes(operator) || shapeOf(operator) === "list";
}

export function takesIgnoreCase(operator: Operator): boolean {
  return operator === "eq" || operator === "neq" || ON_PARTS_OF_TEXT.includes(operator) || shapeOf(operator) === "list";
}

export function takesDates(operator: Operator): boolean {
  return operator === "anniversary" || ORDERING.includes(operator);
}

/** A part of a text is text, even if it looks like a number. So is a version, or 4.10 would become 4.1. */
export function notationOf(operator: unknown, as?: unknown): Notation {
  return as === "version" || ON_PARTS_OF_TEXT.includes(operator) ? TEXT : SCALAR;
}

/** What stands in the input stays there, and is read anew if the operator makes text a number or a number text. */
export function withOperator(before: Condition, operator: Operator): Condition {
  const after: Condition = {
    ...before,
    operator,
    as: takesVersions(operator) ? before.as : undefined,
    ignoreCase: takesIgnoreCase(operator) ? before.ignoreCase : undefined,
  };
  if (operator === "any")
    return { ...after, value: { combinator: "AND", conditions: [{ field: "", operator: "eq" }] } };
  if (operator === "anniversary") return { ...after, value: "today" };
  if (shapeOf(operator) !== shapeOf(before.operator)) return { ...after, value: undefined };
  const [from, to] = [notationOf(before.operator, before.as), notationOf(operator, after.as)];
  return from === to ? after : { ...after, value: to.read(from.write(before.value, numberLocale()), numberLocale()) };
}

/** The value is typed anew, because as a number it may have lost its last zero. */
export function asVersion(condition: Condition, wanted: boolean): Condition {
  return { ...condition, as: wanted ? "version" : undefined, ignoreCase: undefined, value: undefined };
}

/** A field that is named like a version is compared as one, unless a value is there already. */
export function withField(condition: Condition, field: string): Condition {
  const isVersion = (name?: string | null) => /(?<!con)version$/i.test(name ?? "");
  const follows =
    isBlank(condition.value) && takesVersions(condition.operator) && isVersion(field) !== isVersion(condition.field);
  return { ...(follows ? asVersion(condition, isVersion(field)) : condition), field };
}

export function isWhole({ conditions, field, operator, value }: Condition): boolean {
  if (conditions) return conditions.every(isWhole);
  const inner = operator === "any" ? comparisonsIn(asGroup(value)) : [];
  const filled = {
    none: true,
    condition: inner.length > 0 && inner.every(isWhole),
    one: !isBlank(value),
    list: !isBlank(value),
    range: asList(value).filter((end) => !isBlank(end)).length === 2,
  };
  return !!field && filled[shapeOf(operator)] && !holdsInvalidNumber(value);
}

export function conditionInWords(condition: Condition): string {
  const { conditions, combinator, negate, field, operator } = condition;
  if (conditions) {
    const words = conditions
      .map((part) => (part.conditions && !part.negate ? `(${conditionInWords(part)})` : conditionInWords(part)))
      .join(` ${combinator === "OR" ? t("or") : t("and")} `);
    return negate ? `${t("not")} (${words})` : words;
  }
  return `${field?.replace(/^customer\./, "")} ${term(operator ?? "")} ${valueInWords(condition)}`.trim();
}

function valueInWords({ operator, value, as, ignoreCase }: Condition): string {
  if (operator === "any") return `(${conditionInWords(asGroup(value))})`;
  const items = (Array.isArray(value) ? value : [value]).map((item) =>
    notationOf(operator, as).write(item, numberLocale()),
  );
  const separator = items.some((item) => item.includes(",")) ? "; " : ", ";
  const words = items.join(operator === "between" ? ` ${t("and")} ` : separator);
  return ignoreCase ? `${words} (${t("in any case")})` : words;
}
