import { expect, test } from "vitest";
import { inLargestUnit } from "./durations";

test.each([
  [604_800, 7, "days"],
  [129_600, 36, "hours"],
  [5400, 90, "minutes"],
  [61, 61, "seconds"],
])("%d seconds are %d %s", (seconds, amount, unit) => {
  expect(inLargestUnit(seconds)).toEqual({ amount, unit });
});
