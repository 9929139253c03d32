import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

const PATIENCE_MS = 30_000;
const POLL_MS = 50;

/** Repeats a check until it passes, and fails with its last error. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(POLL_MS);
    }
  }
}

/** The named totals of the tenant's report, once all that it has received is counted. */
export function expectTotals({ api }, expected) {
  return eventually(async () => {
    assert.ok((await api("GET", "/status")).caughtUp, "The tenant has not caught up.");
    const { total } = await api("GET", "/reports");
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, total[name]])), expected);
  });
}

/** The events that a query finds, once there are exactly so many. */
export function expectEvents({ api }, query, count) {
  return eventually(async () => {
    const { data } = await api("GET", `/events?${new URLSearchParams(query)}`);
    assert.equal(data.length, count, JSON.stringify(data));
    return data;
  });
}
