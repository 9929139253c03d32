import { format } from "../i18n/format";

/** What a form holds: a request's body in the making. */
export type Values = Record<string, unknown>;

export function isRecord(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function asValues(value: unknown): Values {
  return isRecord(value) ? value : {};
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asText(value: unknown): string {
  return value == null ? "" : format.value(value);
}

export function isBlank(value: unknown): boolean {
  return value == null || value === "" || (Array.isArray(value) && value.length === 0);
}

export function valueAt(values: Values, path: string): unknown {
  return path.split(".").reduce<unknown>((inner, name) => asValues(inner)[name], values);
}

export function withValue(values: Values, path: string, value: unknown): Values {
  const [name = "", ...rest] = path.split(".");
  return { ...values, [name]: rest.length ? withValue(asValues(values[name]), rest.join("."), value) : value };
}

/** The body of a PUT: only what differs, with null for what was cleared. */
export function changedValues(values: Values, saved: Values): Values {
  return Object.fromEntries(
    Object.entries(values)
      .filter(([name, value]) => JSON.stringify(value ?? null) !== JSON.stringify(saved[name] ?? null))
      .map(([name, value]) => [name, value ?? null]),
  );
}

/** Typed text as a number or a truth value, if it would be written back the same. So "007" stays a code. */
export function typedValue(text: string): string | number | boolean {
  if (text === "true" || text === "false") return text === "true";
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

export function queryOf(values: Values): URLSearchParams {
  return new URLSearchParams(
    Object.entries(values).flatMap(([name, value]) => (isBlank(value) ? [] : [[name, asText(value)]])),
  );
}
