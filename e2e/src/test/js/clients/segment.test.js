import assert from "node:assert/strict";
import test from "node:test";
import { Analytics } from "@segment/analytics-node";
import { eventually, expectEvents } from "../support/eventually.js";
import { gateway, newTenant } from "../support/tenant.js";

// Without a host, the client would send to its vendor.
assert.ok(gateway, "NEXTBEST_URL is not set.");

/** Makes calls with Segment's client, and gives the failures that it reports once it has sent them all. */
async function send(writeKey, calls) {
  const analytics = new Analytics({ writeKey, host: gateway, maxRetries: 0 });
  const failures = [];
  analytics.on("error", ({ reason }) => failures.push(String(reason)));
  calls(analytics);
  await analytics.closeAndFlush();
  return failures;
}

const deliver = async (tenant, calls) => assert.deepEqual(await send(tenant.key, calls), []);

test("track becomes an event at its own time, and a message counts once", async () => {
  const tenant = await newTenant();
  const timestamp = new Date(Date.now() - 3_600_000);
  const order = { userId: "C1", event: "Order Completed", properties: { total: 12.5 }, messageId: "m-1", timestamp };

  await deliver(tenant, (analytics) => analytics.track(order));
  await deliver(tenant, (analytics) => {
    analytics.track(order);
    analytics.track({ userId: "C1", event: "Signed Out" });
  });

  const events = await expectEvents(tenant, { customerId: "C1" }, 2);
  const event = events.find(({ eventType }) => eventType === "Order Completed");
  assert.deepEqual([event.properties, event.idempotencyKey, event.fromBrowser], [{ total: 12.5 }, "m-1", false]);
  // The server may shift it by the time that the request took.
  assert.ok(Math.abs(new Date(event.timestamp) - timestamp) < 60_000, event.timestamp);
});

test("page, screen and group become events of those types", async () => {
  const tenant = await newTenant();

  await deliver(tenant, (analytics) => {
    analytics.page({ userId: "C1", name: "Savings", properties: { path: "/savings" } });
    analytics.screen({ userId: "C1", name: "Home" });
    analytics.group({ userId: "C1", groupId: "G1", traits: { plan: "family" } });
  });

  const events = await expectEvents(tenant, { customerId: "C1" }, 3);
  assert.deepEqual(events.map(({ eventType }) => eventType).sort(), ["group", "page", "screen"]);
  assert.equal(events.find(({ eventType }) => eventType === "page").properties.path, "/savings");
});

test("identify changes the profile, and it and alias merge a visitor", async () => {
  const tenant = await newTenant();

  await deliver(tenant, (analytics) => {
    analytics.track({ anonymousId: "laptop", event: "Viewed" });
    analytics.track({ anonymousId: "phone", event: "Viewed" });
    analytics.track({ anonymousId: "stranger", event: "Viewed" });
    analytics.identify({ userId: "C1", anonymousId: "laptop", traits: { plan: "gold", age: 41 } });
    analytics.alias({ userId: "C1", previousId: "phone" });
  });

  await expectEvents(tenant, { customerId: "C1", eventType: "Viewed" }, 2);
  await eventually(async () => {
    const { attributes } = await tenant.api("GET", "/customers/C1/profile");
    assert.deepEqual([attributes.plan, attributes.age], ["gold", 41]);
  });
});

test("the client hears of a wrong write key", async () => {
  const failures = await send("nbk_wrong", (analytics) => analytics.track({ userId: "C1", event: "Viewed" }));

  assert.match(failures.join(), /401/);
});
