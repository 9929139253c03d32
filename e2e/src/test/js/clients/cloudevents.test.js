import assert from "node:assert/strict";
import test from "node:test";
import { CloudEvent, Mode, emitterFor, httpTransport } from "cloudevents";
import { expectEvents } from "../support/eventually.js";
import { gateway, newTenant } from "../support/tenant.js";

const sink = `${gateway}/api/v1/events`;
const time = new Date(Date.now() - 3_600_000).toISOString();

const purchase = (fields) =>
  new CloudEvent({
    type: "purchase",
    source: "/shop",
    id: "1",
    subject: "C1",
    time,
    data: { amount: 12.5 },
    ...fields,
  });

async function emit({ key }, mode, event) {
  const { body } = await emitterFor(httpTransport(sink), { mode })(event, { headers: { "X-API-Key": key } });
  return JSON.parse(body);
}

for (const mode of [Mode.BINARY, Mode.STRUCTURED]) {
  test(`${mode} mode: an event arrives whole, and its source with its id counts once`, async () => {
    const tenant = await newTenant();

    assert.deepEqual(await emit(tenant, mode, purchase()), { accepted: 1, duplicates: 0, errors: [] });
    await emit(tenant, mode, purchase());
    await emit(tenant, mode, purchase({ source: "/branch" }));

    for (const { eventType, properties, timestamp } of await expectEvents(tenant, { customerId: "C1" }, 2)) {
      assert.deepEqual(
        [eventType, properties, new Date(timestamp).toISOString()],
        ["purchase", { amount: 12.5 }, time],
      );
    }
  });

  test(`${mode} mode: an event without a subject is refused, with the cause`, async () => {
    const reply = await emit(await newTenant(), mode, purchase({ subject: undefined }));

    assert.match(JSON.stringify(reply.error ?? reply.errors), /subject/);
  });
}

test("a batch shares its keys with the other modes", async () => {
  const tenant = await newTenant();
  await emit(tenant, Mode.BINARY, purchase());

  // The client reads batches but has no emitter for them, so only their items are its own.
  const reply = await fetch(sink, {
    method: "POST",
    headers: { "X-API-Key": tenant.key, "Content-Type": "application/cloudevents-batch+json" },
    body: JSON.stringify(["1", "2", "3"].map((id) => purchase({ id }))),
  });

  assert.equal(reply.status, 202);
  assert.deepEqual(await reply.json(), { accepted: 2, duplicates: 1, errors: [] });
  await expectEvents(tenant, { customerId: "C1" }, 3);
});
