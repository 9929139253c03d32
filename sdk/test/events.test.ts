import { expect, test, vi } from "vitest";
import { MAX_ATTEMPTS, MAX_QUEUED } from "../src/queue.js";
import { connect, reply } from "./gateway.js";

test("events of one second go in one request, with the properties that they had", async () => {
  const { client, sent } = connect();
  const properties = { step: 1 };
  client.track("viewed", properties);
  properties.step = 2;
  await vi.advanceTimersByTimeAsync(900);
  client.track("viewed", properties);
  await vi.runAllTimersAsync();

  expect(sent).toMatchObject([{ at: 1000, body: [{ properties: { step: 1 } }, { properties: { step: 2 } }] }]);
});

test("a retry keeps the key and the timestamp, and has a new sentAt", async () => {
  const { client, sent } = connect([new TypeError("offline"), reply(503)]);
  client.track("viewed");
  await vi.runAllTimersAsync();

  const distinct = (name: string) => new Set(sent.map(({ body }) => body[0][name])).size;
  expect(["idempotencyKey", "timestamp", "sentAt"].map(distinct)).toEqual([1, 1, 3]);
  expect(console.error).not.toHaveBeenCalled();
});

test.each([
  [0, [500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000, 30_000]],
  [1, [1000, 2000, 4000, 8000, 16_000, 32_000, 60_000, 60_000, 60_000]],
])("the back-off doubles up to a limit, and ends (jitter %d)", async (random, waits) => {
  vi.spyOn(Math, "random").mockReturnValue(random);
  const { client, sent } = connect(Array(MAX_ATTEMPTS + 5).fill(reply(500)));
  client.track("viewed");
  await vi.runAllTimersAsync();

  expect(sent.slice(1).map(({ at }, before) => at - sent[before].at)).toEqual(waits);
});

test.each(["30", new Date(30_000).toUTCString()])("not even a flush sends before Retry-After: %s", async (header) => {
  const { client, sent } = connect([reply(429, {}, { "Retry-After": header })]);
  client.track("first");
  await client.flush();
  client.track("second");
  await client.flush();
  await vi.runAllTimersAsync();

  expect(sent).toHaveLength(2);
  expect(sent[1].at).toBeGreaterThanOrEqual(30_000);
  expect(sent[1].body).toMatchObject([{ eventType: "first" }, { eventType: "second" }]);
});

test.each([400, 401, 403, 413])("a %d is logged with the server's message, and not retried", async (status) => {
  const { client, sent } = connect([reply(status, { error: { message: "The cause." } })]);
  client.track("viewed");
  await vi.runAllTimersAsync();

  expect(sent).toHaveLength(1);
  expect(console.error).toHaveBeenCalledWith("Nextbest:", `${status} The cause.`);
});

test("an event that is refused within its batch is logged", async () => {
  const { client } = connect([reply(202, { errors: [{ index: 0, error: "Too large." }] })]);
  client.track("viewed");
  await client.flush();

  expect(console.error).toHaveBeenCalledWith("Nextbest:", "Too large.");
});

test("a full queue drops its oldest events, and a batch has at most 100", async () => {
  const { client, sent } = connect();
  for (let n = 0; n < MAX_QUEUED + 7; n++) client.track("viewed", { n });
  await client.flush();

  expect(sent.map(({ body }) => body.length)).toEqual([100, 100, 100, 100, 100]);
  expect(sent[0].body[0].properties.n).toBe(7);
});

test("large events are split by their bytes, and stay within the browser's keepalive quota", async () => {
  const { client, sent } = connect();
  for (let n = 0; n < 2; n++) client.track("viewed", { text: "€".repeat(10_000) });
  await client.flush();

  expect(sent.map(({ keepalive }) => keepalive)).toEqual([true, false]);
});

test("an event stays with whoever caused it, across a sign-out and a retry", async () => {
  const { client, sent } = connect([reply(503)], { token: "T1" });
  client.track("customer's");
  client.signOut();
  client.track("visitor's");
  await vi.runAllTimersAsync();

  expect(sent.slice(1).map(({ token, body }) => [token, body[0].eventType, body[0].anonymousId])).toEqual([
    ["T1", "customer's", undefined],
    [undefined, "visitor's", client.anonymousId()],
  ]);
});
