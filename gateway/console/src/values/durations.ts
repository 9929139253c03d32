export const SECONDS_IN = { days: 86_400, hours: 3600, minutes: 60, seconds: 1 };

export type TimeUnit = keyof typeof SECONDS_IN;

export const TIME_UNITS = Object.keys(SECONDS_IN) as TimeUnit[];

/** In the largest unit of which it is a whole number. */
export function inLargestUnit(seconds: number): { amount: number; unit: TimeUnit } {
  const unit = TIME_UNITS.find((each) => seconds % SECONDS_IN[each] === 0) ?? "seconds";
  return { amount: seconds / SECONDS_IN[unit], unit };
}
