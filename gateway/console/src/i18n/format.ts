import { currentLocale, numberLocale } from ".";
import { isNumber } from "../values/json";
import { writeNumber } from "../values/numbers";

type Figure = number | null | undefined;

function figure(value: Figure, options: Intl.NumberFormatOptions): string {
  return value == null ? "–" : value.toLocaleString(numberLocale(), { ...options, numberingSystem: "latn" });
}

/** Values in the reader's locale. A missing one is a dash. */
export const format = {
  number: (value: Figure, digits = 2) => figure(value, { maximumFractionDigits: digits }),
  /** In no currency. The cost of a contact may be less than a cent. */
  money: (value: Figure) =>
    figure(value, { minimumFractionDigits: 2, maximumFractionDigits: Math.abs(value ?? 0) < 0.1 ? 4 : 2 }),
  short: (value: Figure) => figure(value, { notation: "compact" }),
  percent: (share: Figure) => figure(share, { style: "percent", maximumFractionDigits: 1 }),
  change: (share: Figure) => figure(share, { style: "percent", maximumFractionDigits: 1, signDisplay: "exceptZero" }),
  time: (moment: string | null | undefined) =>
    moment ? new Date(moment).toLocaleString(currentLocale(), { dateStyle: "medium", timeStyle: "short" }) : "–",
  /** Of a bare date, which is in no time zone. */
  day: (date: string) =>
    new Date(date).toLocaleDateString(currentLocale(), { day: "numeric", month: "short", timeZone: "UTC" }),
  /** Anything stored. A number keeps every digit and is not grouped, since it may be a year or an id. */
  value: (value: unknown) => {
    if (isNumber(value)) return writeNumber(value, numberLocale());
    return value == null ? "–" : typeof value === "string" ? value : JSON.stringify(value);
  },
};
