import assert from "node:assert/strict";
import { test } from "node:test";
import { furnish, openConsole } from "../support/browser.js";
import { eventually } from "../support/eventually.js";
import { sigmoidFile } from "../support/onnx.js";
import { gateway, newTenant } from "../support/tenant.js";

/** Half of those outside the control group buy, and a tenth of those in it. Returns one of the latter. */
async function visitAndBuy({ api }) {
  const replies = [];
  for (let start = 0; start < 300; start += 20) {
    const ids = Array.from({ length: 20 }, (_, i) => `V${start + i}`);
    replies.push(...(await Promise.all(ids.map((customerId) => api("POST", "/recommend", { customerId })))));
  }
  const buyers = replies.filter(({ meta }, i) => i % (meta.uplift.control ? 10 : 2) === 0);
  for (const { customerId } of buyers) {
    await api("POST", "/events", {
      idempotencyKey: customerId,
      customerId,
      eventType: "purchase",
      properties: { amount: 40 },
    });
  }
  return replies.find(({ meta }) => meta.uplift.control).customerId;
}

test("a tenant chooses revenue, then added revenue, and reads what that earns", async (t) => {
  const tenant = await newTenant();
  const { offer, channel } = await furnish(tenant);
  const { page, button, field, pick, see, save, checkAccessibility } = await openConsole(t, tenant);
  const flow = async () => (await tenant.api("GET", "/decision-flows")).data[0];
  const published = async () =>
    (await flow()).publishedVersions.at(-1).configSnapshot.nodes.find(({ type }) => type === "score").config;
  const publish = async () => {
    await page.getByRole("dialog").getByRole("button", { name: "Publish" }).click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
  };
  const chooseObjective = async (method) => {
    await page.getByRole("button", { name: "Choose an objective" }).click();
    await field("What do you want more of\\?").selectOption(method);
  };

  await chooseObjective("expected_value");
  await checkAccessibility();
  await publish();
  assert.deepEqual(await published(), { method: "expected_value" });

  await page.goto(`/studio/channels/${channel.id}`);
  await field("Cost of a contact").fill("0.05");
  await save();
  await page.goto("/playground?customerId=C1&channel=Website");
  await see("No offer is worth more than 0 for this customer.");

  await tenant.api("POST", "/creatives", {
    name: "Second",
    offerId: offer.id,
    channelId: channel.id,
    abTestVariant: "B",
  });
  await page.goto(`/studio/offers/${offer.id}`);
  await see("Too little data. A comparison needs");
  await page.getByRole("cell", { name: "B", exact: true }).waitFor();
  await field("Revenue").fill("40");
  await field("Choice of creative").selectOption("learned");
  await save();
  await see("Each customer mostly gets the creative that suits them.");
  await checkAccessibility();
  await page.goto("/playground?customerId=C1&channel=Website");
  await see("A chance of 50%, times a value of 40.00. The contact costs 0.05.");
  await see("Expected value 19.95");

  await page.goto("/");
  await chooseObjective("uplift");
  await field("Event type").fill("purchase");
  await field("Property with the value").fill("amount");
  await publish();

  await page.goto(`/studio/decision-flows/${(await flow()).id}`);
  await see("Both groups need 100 customers");
  await field("Method").selectOption("expected_value");
  await save();
  assert.deepEqual((await flow()).draftConfig.nodes.find(({ type }) => type === "score").config, {
    method: "expected_value",
  });
  await field("Method").selectOption("uplift");
  await pick("Goal", "purchase");
  await field("Control group, in percent").fill("50");
  await save();
  await button("Publish").click();
  await publish();
  assert.equal((await published()).controlPercent, 50);

  const inControlGroup = await visitAndBuy(tenant);
  await eventually(async () => assert.ok((await tenant.api("GET", "/status")).caughtUp));
  await page.reload();
  await see("Proven gain");
  await see(/^Added revenue[\d,.]+95% interval/);
  await see("In random order");
  await checkAccessibility();
  await page.goto(`/playground?customerId=${inControlGroup}`);
  await see("This customer is in the flow's control group");
});

test("a model comes from a file or an endpoint", async (t) => {
  const tenant = await newTenant();
  const { page, link, button, field, see, save, checkAccessibility } = await openConsole(t, tenant);
  const newest = async () => (await tenant.api("GET", "/algorithm-models")).data[0];

  await page.goto("/algorithms/models");
  await link("Import an ONNX file").click();
  await page.locator("input[type=file]").setInputFiles(sigmoidFile("churn.onnx"));
  await field("Features").fill("age");
  await field("Features").press("Enter");
  await checkAccessibility();
  await button("Import this file").click();
  await link("Open").click();
  await see("churn.onnx");
  assert.deepEqual((await newest()).config.featureNames, ["age"]);

  await page.goto("/algorithms/models/new");
  await field("Name").fill("Remote");
  await field("Key").fill("remote");
  await field("Type").selectOption("external_endpoint");
  await field("Address").fill(`${gateway}/score`);
  await field("Token").fill("s3cret");
  await save();
  await field("Token").fill("x");
  await field("Token").clear();
  await field("Milliseconds to wait").fill("200");
  await save();
  const { config, hasCredentials } = await newest();
  assert.deepEqual([config.timeoutMs, hasCredentials], [200, true]);
  await checkAccessibility();
  await button("Remove").click();
  await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
  await page.getByText("A token is stored.").waitFor({ state: "detached" });
});
