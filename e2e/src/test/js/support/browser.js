import assert from "node:assert/strict";
import axe from "axe-core";
import { browser } from "./chromium.js";
import { gateway } from "./tenant.js";

/** A tab that is signed in by link. Its test fails on any console error, dialog or request to another origin. */
export async function openConsole(test, tenant, { role = "admin", ...options } = {}) {
  const context = await browser.newContext({
    baseURL: gateway,
    reducedMotion: "reduce",
    viewport: { width: 1400, height: 900 },
    ...options,
  });
  const page = await context.newPage();
  const problems = [];
  page.setDefaultTimeout(60_000);
  page.on(
    "console",
    (message) => message.type() === "error" && problems.push(`${message.text()} ${message.location().url}`),
  );
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().includes(gateway) || problems.push(request.url()));
  page.on("dialog", (dialog) => dialog.dismiss().then(() => problems.push(`A dialog: ${dialog.message()}`)));
  test.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });

  const email = `${role}-${crypto.randomUUID()}@example.org`;
  const { id } = await tenant.api("POST", "/users", { email, role });
  await page.goto((await tenant.api("POST", `/users/${id}/sign-in-link`)).url);
  await page.getByRole("navigation").waitFor();

  const named = (role) => (name) => page.getByRole(role, { name, exact: true }).first();
  const field = (label) =>
    page
      .getByLabel(new RegExp(`^${label}( \\*)?$`))
      .and(page.locator("input, textarea, select"))
      .first();
  return {
    page,
    email,
    problems,
    field,
    button: named("button"),
    link: named("link"),
    see: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    async pick(label, option) {
      await field(label).click();
      await page.getByRole("option", { name: option, exact: true }).filter({ visible: true }).click();
    },
    async save() {
      await named("button")("Save").click();
      await page.getByText("Last changed").waitFor();
      await named("button")("Discard changes").waitFor({ state: "detached" });
    },
    /** Once nothing is loading any more. */
    async checkAccessibility() {
      await page.getByRole("heading", { level: 1 }).waitFor();
      await page.waitForFunction(
        () =>
          ![...document.querySelectorAll(".mantine-Loader-root")].some((loader) => loader.checkVisibility()) &&
          document.getAnimations().length === 0,
      );
      if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
      const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })");
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(
        serious.flatMap(({ id, nodes }) =>
          nodes.map((node) => `${page.url()} ${id}: ${node.html} ${node.failureSummary}`),
        ),
        [],
      );
    },
  };
}

export function csvFile(name, text) {
  return { name, mimeType: "text/csv", buffer: Buffer.from(text) };
}

/** Ten customers aged 20 to 29, and one offer on one channel. */
export async function furnish({ api }, { offerName = "Gold saver", content = { headline: "Hello" }, note = "" } = {}) {
  const fields = [
    { name: "customer_id", dataType: "varchar", isPrimaryKey: true },
    { name: "age", dataType: "integer" },
    { name: "note", dataType: "text" },
  ];
  const schema = await api("POST", "/schemas", { name: "customers", entityType: "customer", fields });
  await api("POST", `/schemas/${schema.id}/data`, {
    rows: Array.from({ length: 10 }, (_, i) => ({ customer_id: `C${i}`, age: 20 + i, note })),
  });
  const offer = await api("POST", "/offers", { name: offerName, status: "active" });
  const channel = await api("POST", "/channels", { name: "Website", channelType: "web", status: "active" });
  const creative = await api("POST", "/creatives", {
    name: "Banner",
    status: "active",
    offerId: offer.id,
    channelId: channel.id,
    templateType: "web_banner",
    content,
  });
  return { schema, offer, channel, creative };
}
