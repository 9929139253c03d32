import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { furnish, openConsole } from "../support/browser.js";
import { says, scriptedTenant } from "../support/provider.js";
import { newTenant } from "../support/tenant.js";

test("the console's client matches the OpenAPI document", () => {
  const folder = new URL("../../../../../gateway/console", import.meta.url);
  assert.doesNotThrow(() => execFileSync("node", ["scripts/generate-client.js", "--check"], { cwd: folder }));
});

test("every page in the navigation opens, fits a tablet and is accessible, in the dark too", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, checkAccessibility } = await openConsole(t, tenant, {
    colorScheme: "dark",
    viewport: { width: 768, height: 1024 },
  });
  const visited = new Set();
  const unvisited = async () =>
    (await page.locator("nav a").evaluateAll((links) => links.map((link) => link.pathname))).find(
      (path) => !visited.has(path),
    );

  for (let path = await unvisited(); path; path = await unvisited()) {
    visited.add(path);
    const before = await page.title();
    await page.locator(`nav a[href='${path}']`).first().dispatchEvent("click");
    await page.waitForFunction((old) => document.title !== old || location.pathname === "/", before);
    await checkAccessibility();
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${path} is too wide`);
  }
  assert.ok(visited.size > 30);
});

test("markup stays text wherever it comes from, and the policy would stop it if it did not", async (t) => {
  const markup = `<img src=x onerror=alert(1)><script>alert(2)</script>`;
  const tenant = await scriptedTenant(t, [
    says(`Look: ${markup} ![](http://127.0.0.1:1/leak) [link](javascript:alert(3))`),
  ]);
  const content = {
    headline: `<b>Bold</b>${markup}`,
    body: `{{note}} <a href="javascript:alert(4)" style="color:red">Go</a>`,
  };
  const { channel, creative } = await furnish(tenant, { offerName: markup, content, note: markup });
  const { page, problems, button, field, see } = await openConsole(t, tenant);
  const isClean = async () =>
    assert.equal(await page.locator(":is(main, aside) :is(img, script, [href^=javascript])").count(), 0);

  for (const path of [
    "/studio/offers",
    "/data/customers",
    "/data/customers/profile?id=C1",
    "/audit/log",
    `/playground?customerId=C1&channelId=${channel.id}`,
  ]) {
    await page.goto(path);
    await see(markup);
    await isClean();
  }
  await page.goto(`/studio/creatives/${creative.id}`);
  await page.locator("b", { hasText: "Bold" }).waitFor();
  await button("Assistant").click();
  await field("Your message").fill("Hello");
  await button("Send").click();
  await see(`Look: ${markup}`);
  await isClean();

  const refusal = page.waitForEvent("console", (message) => message.text().includes("Content Security Policy"));
  await page.evaluate(() =>
    document.head.append(Object.assign(document.createElement("script"), { text: "alert(5)" })),
  );
  await refusal;
  assert.match(problems.pop(), /script-src 'self'/);
});

test("a viewer is offered nothing that would be refused", async (t) => {
  const tenant = await newTenant();
  const { offer } = await furnish(tenant);
  const { page, link, button, field, see } = await openConsole(t, tenant, { role: "viewer" });
  const lacks = async (...controls) =>
    assert.deepEqual(
      await Promise.all(controls.map((control) => control.count())),
      controls.map(() => 0),
    );

  await link("Studio").click();
  await see("Gold saver");
  await lacks(link("New offer"), link("Audit"));
  await page.goto(`/studio/offers/${offer.id}`);
  assert.ok(await field("Name").isDisabled());
  await lacks(button("Save"), button("Delete"), button("History"), link("New creative"), button("Add a condition"));
  await page.goto("/playground?customerId=C1");
  await see("Funnel");
  await lacks(button("Decide for real"));
  await page.goto("/settings/users");
  await see("Page not found");
});

test("a regional locale falls back to its language, with that language's plurals", async (t) => {
  const tenant = await newTenant();
  await furnish(tenant);
  const { page, link, field, see } = await openConsole(t, tenant, { locale: "de-CH" });

  await link("Studio").click();
  await see(/^1 Eintrag$/);
  await field("Suchen").fill("nothing");
  await see(/^0 Einträge$/);
  assert.equal(await page.locator("html").getAttribute("lang"), "de-CH");

  await field("Sprache").selectOption("fr");
  await field("Rechercher").fill("nothing");
  await see(/^0 entrée$/);
  await page.reload();
  await see("Nouvelle offre");
});

test("with the keyboard alone, one signs in and gets back to a shared page", async (t) => {
  const { page, email, button, field, see } = await openConsole(t, await newTenant());
  await page.goto("/settings/account");
  await field("New password").fill("a password of some length");
  await page.keyboard.press("Enter");
  await field("Present password").waitFor();
  await button("Your account").press("Enter");
  await page.getByRole("menuitem", { name: "Sign out" }).press("Enter");
  await button("Sign in").waitFor();

  await page.goto("/studio/channels/new");
  await field("Email").pressSequentially(email);
  await page.keyboard.press("Tab");
  await page.keyboard.type("a password of some length\n");
  await field("Name").pressSequentially("Typed\n");
  await see("Last changed");
});
