import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { csvFile, furnish, openConsole } from "../support/browser.js";
import { says, scriptedTenant } from "../support/provider.js";
import { gateway, newTenant } from "../support/tenant.js";

test("from an empty tenant to a first decision and its outcome, with the console alone", async (t) => {
  const tenant = await newTenant();
  const { page, link, button, field, pick, see, save, checkAccessibility } = await openConsole(t, tenant);
  const nextStep = async (name) => {
    await link("Overview").click();
    await page.getByRole("link", { name }).click();
  };
  await checkAccessibility();

  await nextStep("Import customers");
  await page
    .locator("input[type=file]")
    .setInputFiles(csvFile("c.csv", "Customer ID;First name;Balance\nC1;Zoë;1.250,50\nC2;Sam;80,00\n;Nobody;1\n"));
  await see("3 rows read");
  await page.getByRole("columnheader", { name: "Reason" }).waitFor();
  await checkAccessibility();

  await nextStep("Create a channel");
  await field("Name").fill("Website");
  await save();

  await nextStep("Create an offer");
  await field("Name").fill("Gold saver");
  await button("Add a condition").click();
  await pick("Field", "customer.balance");
  await field("Comparison").selectOption("gte");
  await field("Value").fill("1000");
  await save();
  await checkAccessibility();

  await link("New creative").click();
  await pick("Channel", "Website");
  await field("Headline").fill("{{first_name}}, earn more");
  await save();

  await nextStep("Make a first decision");
  await field("Customer").fill("C2");
  await pick("Channel", "Website");
  await button("Show offers").click();
  await see(/balance.*80.*1000/);

  await page.goto(page.url().replace("C2", "C1"));
  await see("Zoë, earn more");
  assert.equal((await tenant.api("GET", "/decisions/daily?days=1")).data[0].decisions, 0);
  await button("Decide for real").click();
  await button("Report an outcome").click();
  await button("Report").click();
  await see("The outcome is recorded.");
  await checkAccessibility();

  const daily = await tenant.api("GET", "/decisions/daily?days=2");
  assert.equal(daily.data[0].withOffer + daily.data[1].withOffer, 1);
  await link("C1").click();
  await page.getByRole("row", { name: /Click Gold saver Website/ }).waitFor();
});

test("a rule's preview follows the typing, and an earlier version can be restored", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, link, button, field, pick, see, save, checkAccessibility } = await openConsole(t, tenant);
  const threshold = async () => (await tenant.api("GET", "/qualification-rules")).data[0].config.conditions[0].value;

  await page.goto("/studio/qualification-rules/new");
  await field("Name").fill("Old enough");
  await pick("Field", "customer.age");
  await field("Value").fill("23");
  await see("About 7 of 10 customers.");
  await see(/^Left with no offer3$/);
  await checkAccessibility();
  await save();

  await field("Value").fill("28");
  await see("About 2 of 10 customers.");
  await see(/^Left with no offer5$/);
  await link("Offers").click();
  await button("Keep editing").click();
  await save();
  assert.equal(await threshold(), 28);

  await button("History").click();
  await button("Restore this version").click();
  await save();
  assert.equal(await threshold(), 23);

  await button("Delete").click();
  await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await field("Say it in plain words").fill("Only customers over 25");
  await button("Read it").click();
  await button("Create as a draft").click();
  await link("Open").click();
  await see("About 4 of 10 customers.");
});

test("a health insight leads to what it is about", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  await tenant.api("POST", "/offers", { name: "Bare", status: "active" });
  const { page } = await openConsole(t, tenant);

  await page.getByRole("row", { name: /Bare/ }).getByRole("link").click();
  await page.getByRole("heading", { name: "New creative" }).waitFor();
  await page.locator("input[value=Bare]").waitFor();
});

test("a form names a refusal by its labels, and drops what it no longer shows", async (t) => {
  const tenant = await newTenant();
  const { page, problems, button, field, see, save } = await openConsole(t, tenant);

  await page.goto("/studio/contact-policies/new");
  await field("Name").fill("Calm");
  await field("At most in a rolling period").fill("3");
  await field("Days of that period").fill("7");
  await field("At most a week").fill("1.5");
  await button("Save").click();
  await see("“At most a week” must be a whole number");
  assert.match(problems.pop(), /400/);

  await field("At most a week").fill("2");
  await field("At most in a rolling period").clear();
  await save();
  assert.deepEqual((await tenant.api("GET", "/contact-policies")).data[0].config, { maxPerWeek: 2 });

  await page.goto("/settings/governance");
  await button("Add").click();
  await field("Requests").fill("5");
  await page.getByRole("tab", { name: "Personal data" }).click();
  await see("What to look for");
  await page.getByRole("tab", { name: "Budgets" }).click();
  await page.getByRole("switch", { name: "In force" }).press("Space");
  await button("Save").click();
  await see("Saved");
  const { enabled, rules } = await tenant.api("GET", "/governance/policies/budgets");
  assert.deepEqual([enabled, rules[0].maxRequests], [true, 5]);
});

test("a flow is published beside its replay", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, link, button, field, pick, see, save } = await openConsole(t, tenant);

  await page.goto("/studio/decision-flows");
  await link("Default flow").click();
  await page.getByLabel("Step *").nth(1).selectOption("filter");
  await button("Add a condition").click();
  await pick("Field", "customer.age");
  await field("Value").fill("20");
  await see(/^Left with no offer9$/);
  assert.ok(await button("Publish").isDisabled());
  await save();
  await button("Publish").click();
  await page.getByRole("dialog").getByRole("button", { name: "Publish" }).click();
  await button("Roll back").waitFor();

  assert.equal((await tenant.api("POST", "/recommend", { customerId: "C1", dryRun: true })).count, 0);
});

test("the assistant's change is made only once it is approved, and its audit entry hides nothing", async (t) => {
  let offer;
  const propose = (priority) => (model) => model.call(["updateOffer", { id: offer.id, priority }]);
  const tenant = await scriptedTenant(t, [propose(10), says("Shall I?"), propose(90), says("And now?")]);
  ({ offer } = await furnish(tenant));
  const { page, email, button, field, see, checkAccessibility } = await openConsole(t, tenant);
  const priority = async () => (await tenant.api("GET", `/offers/${offer.id}`)).priority;
  const ask = async (question, answer) => {
    await field("Your message").fill(question);
    await page.keyboard.press("Enter");
    await see(answer);
    await button("Send").waitFor();
  };

  await page.goto(`/studio/offers/${offer.id}`);
  await button("Assistant").click();
  await ask("Lower this one", "Shall I?");
  assert.match(tenant.requests[0].messages[0].content, new RegExp(offer.id));
  await button("Reject").click();
  await see("Rejected");

  await ask("Raise it instead", "And now?");
  await page.getByRole("row", { name: "priority 50 90" }).waitFor();
  await checkAccessibility();
  assert.equal(await priority(), 50);
  await button("Approve").click();
  await page.locator("input[value='90']").waitFor();
  assert.equal(await priority(), 90);

  await page.goto("/audit/log?action=ai.completion");
  await button("ai.completion").click();
  const [entry] = (await tenant.api("GET", "/audit-logs?action=ai.completion")).logs;
  assert.equal(entry.actorEmail, email);
  for (const name of ["totalTokens", ...Object.keys(entry.metadata)]) {
    await page.getByRole("rowheader", { name, exact: true }).first().waitFor();
  }
  await checkAccessibility();
});

test("the audit log is verified and exported, and a failed export says so", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, problems, button, see, checkAccessibility } = await openConsole(t, tenant);

  await page.goto("/audit/log?entityType=offer");
  await see("Gold saver");
  await button("Verify the chain").click();
  await see("The chain is intact");
  const [download] = await Promise.all([page.waitForEvent("download"), button("Export JSON").click()]);
  assert.deepEqual(
    JSON.parse(await readFile(await download.path())).data.map((entry) => entry.entityName),
    ["Gold saver"],
  );
  await checkAccessibility();

  await page.route("**/audit-export*", (route) => route.abort());
  await button("Export CSV").click();
  await see("The export failed.");
  assert.match(problems.pop(), /audit-export/);
});

test("a customer is changed, opted out, exported and then erased, and stays opted out", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, button, link, field, see } = await openConsole(t, tenant);

  await page.goto("/data/opt-outs");
  await page.locator("input[type=file]").setInputFiles(csvFile("stop.csv", "customer_id\nC1\n"));
  await link("C1").click();
  await button("Change a field").click();
  await field("Field").fill("age");
  await field("Value").fill("22");
  await field("Value").press("Enter");
  await see("Saved");
  const [download] = await Promise.all([page.waitForEvent("download"), button("Export JSON").click()]);
  assert.equal(JSON.parse(await readFile(await download.path())).profiles[0].fields.age, 22);
  await button("Erase").click();
  await page.getByRole("dialog").getByText("history of C1").waitFor();
  await page.getByRole("dialog").getByRole("button", { name: "Erase" }).click();
  await see("Deleted");

  await assert.rejects(tenant.api("GET", "/customers/C1/export"), /404/);
  assert.deepEqual((await tenant.api("GET", "/customers/C1/consent")).optedOut, ["all"]);
});

test("the builder writes versions, conditions on a list's objects, and exclusions", async (t) => {
  const tenant = await newTenant();
  const { offer } = await furnish(tenant);
  const { page, button, save, checkAccessibility } = await openConsole(t, tenant);
  const last = (label) => page.getByLabel(label, { exact: true }).and(page.locator("input, select")).last();

  await page.goto(`/studio/offers/${offer.id}`);
  await button("Add a condition").click();
  await last("Field").fill("app_version");
  await last("Comparison").selectOption("gte");
  await last("Value").fill("4.10");
  await button("Add a condition").click();
  await last("Field").fill("accounts");
  await last("Comparison").selectOption("any");
  await last("Field").fill("opened");
  await last("Comparison").selectOption("lt");
  await last("Value").fill("today-1y");
  await last("Exclude those who match").check();
  await save();
  await checkAccessibility();

  assert.deepEqual((await tenant.api("GET", `/offers/${offer.id}`)).eligibility, {
    combinator: "AND",
    negate: true,
    conditions: [
      { field: "app_version", operator: "gte", value: "4.10", as: "version" },
      {
        field: "accounts",
        operator: "any",
        value: { combinator: "AND", conditions: [{ field: "opened", operator: "lt", value: "today-1y" }] },
      },
    ],
  });
});

test("a shorter retention is saved only once it is confirmed", async (t) => {
  const tenant = await newTenant();
  const { page, button, see } = await openConsole(t, tenant);
  const stored = async () => (await tenant.api("GET", "/tenant-settings")).retentionDays;

  await page.goto("/settings/general");
  await page.getByLabel("Days to keep decisions and outcomes").fill("4");
  await button("Save").click();
  await page.getByRole("dialog").getByText("4. All that is older").waitFor();
  assert.equal(await stored(), null);
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await see("Saved");

  assert.equal(await stored(), 4);
});

test("a document becomes a draft, with its citation", async (t) => {
  const tenant = await newTenant();
  const { page, button, see, checkAccessibility } = await openConsole(t, tenant, { role: "editor" });

  await page.goto("/ai/documents");
  await page.locator("input[type=file]").setInputFiles(csvFile("plan.csv", "name,priority\nSpring loan,70\n"));
  await see("“Spring loan,70” — page 1");
  await checkAccessibility();
  await button("Apply 1 verdict").click();
  await button("Undo the import").waitFor();

  const [offer] = (await tenant.api("GET", "/offers")).data;
  assert.deepEqual([offer.name, offer.status, offer.priority], ["Spring loan", "draft", 70]);
});

test("an event arrives, feeds a metric and a goal, and shows in a timeline, and a snippet connects", async (t) => {
  const tenant = await newTenant();
  const { channel } = await furnish(tenant);
  await tenant.api("POST", "/placements", { name: "hero", channelId: channel.id });
  const { page, problems, link, button, field, pick, see, save, checkAccessibility } = await openConsole(t, tenant);
  const buy = (amount) =>
    tenant.api("POST", "/events", { eventType: "purchase", customerId: "N1", properties: { amount, note: "<b>" } });
  const row = (name) => page.getByRole("row", { name }).waitFor();

  await link("Data").click();
  await link("Events").click();
  await see("Send the first one");
  await buy(40);
  await row(/purchase N1 amount: 40 note: <b> Server/);
  await checkAccessibility();

  // This customer has no profile.
  await link("N1").click();
  await see("No profile is stored");
  await row(/purchase amount: 40/);
  assert.match(problems.pop(), /404.*N1\/profile/);

  await link("Studio").click();
  await link("Metrics").click();
  await link("New metric").click();
  await field("Name").fill("Spent");
  await field("Source").selectOption("events");
  await pick("Event type", "purchase");
  await field("Calculation").selectOption("sum");
  await pick("Property", "amount");
  await save();
  await see("The metric covers past events");
  assert.equal((await tenant.api("GET", "/customers/N1/profile")).metrics.Spent, 40);

  await link("Goals").click();
  await link("New goal").click();
  await field("Name").fill("Large purchase");
  await pick("Event type", "purchase");
  await button("Add a condition").click();
  await pick("Field", "event.amount");
  await field("Comparison").selectOption("gte");
  await field("Value").fill("50");
  await pick("Property with the value", "amount");
  await field("Unit").selectOption("hours");
  await save();
  assert.equal((await tenant.api("GET", "/goals")).data[0].windowSeconds, 7 * 3600);
  await buy(60);
  await see(/^Organic revenue60$/);
  await checkAccessibility();
  await link("Overview").click();
  await see(/^Organic conversions1$/);

  await link("Studio").click();
  await link("Channels").click();
  await link("Website").click();
  await see("Waiting for the first request");
  await button("New browser key").click();
  await field("Allowed origins").fill("https://bank.example");
  await page.keyboard.press("Enter");
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  const snippet = await page.getByText(/data-key="nbk_/).textContent();
  assert.match(snippet, /<nextbest-slot channel="Website" placement="hero">/);
  const reply = await fetch(`${gateway}/api/v1/recommend`, {
    method: "POST",
    headers: {
      "X-API-Key": /nbk_[^"]+/.exec(snippet)[0],
      "Content-Type": "application/json",
      Origin: "https://bank.example",
    },
    body: JSON.stringify({ anonymousId: crypto.randomUUID(), channel: "Website" }),
  });
  assert.equal(reply.status, 200, await reply.text());
  await see("Connected. Last request from a browser");
  await checkAccessibility();
});
