import { currentLocale } from ".";

type Figure = number | null | undefined;

function figure(value: Figure, options: Intl.NumberFormatOptions): string {
  return value == null ? "–" : value.toLocaleString(currentLocale(), options);
}

/** Values in the reader's locale. A missing one is a dash. */
export const format = {
  number: (value: Figure, digits = 2) => figure(value, { maximumFractionDigits: digits }),
  short: (value: Figure) => figure(value, { notation: "compact" }),
  percent: (share: Figure) => figure(share, { style: "percent", maximumFractionDigits: 1 }),
  change: (share: Figure) => figure(share, { style: "percent", maximumFractionDigits: 1, signDisplay: "exceptZero" }),
  time: (moment: string | null | undefined) =>
    moment ? new Date(moment).toLocaleString(currentLocale(), { dateStyle: "medium", timeStyle: "short" }) : "–",
  /** Of a bare date, which is in no time zone. */
  day: (date: string) =>
    new Date(date).toLocaleDateString(currentLocale(), { day: "numeric", month: "short", timeZone: "UTC" }),
  value: (value: unknown) => (value == null ? "–" : typeof value === "string" ? value : JSON.stringify(value)),
};
