// All in one file, because each file starts a Chromium of its own.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { banner, websiteTenant } from "../support/catalog.js";
import { codeBlocks } from "../support/docs.js";
import { eventually, expectEvents, expectTotals } from "../support/eventually.js";
import { gateway } from "../support/tenant.js";
import { CUSTOMER, GUIDE, customerToken, openWebsite, script, slot, snippet } from "../support/website.js";

const banners = (...placements) => Object.fromEntries(placements.map((name) => [name, { content: banner }]));
const anonymousId = (page) => page.evaluate("nextbest.anonymousId()");
const showsOwnContent = (page) => page.getByText("Our own").evaluate((host) => host.innerText === "Our own");
const styled = '<link rel="stylesheet" href="/site.css">';

test("the script is at most 6 KB gzipped", async () => {
  const reply = await fetch(`${gateway}/sdk/nextbest.js`);

  assert.equal(reply.status, 200);
  assert.match(reply.headers.get("Content-Type"), /javascript/);
  assert.ok(gzipSync(await reply.text()).length <= 6000);
});

test("with the guide's code, a visitor sees an offer, clicks, signs in and buys", async (t) => {
  const tenant = await websiteTenant();
  const { page } = await openWebsite(t, tenant, {
    "/": `<script src="/site.js"></script>${snippet.replace(/<script.*/, script())}`,
    "/apply": `${script()}<script src="/site.js"></script>`,
    "/site.js": codeBlocks(GUIDE, "js").join("\n"),
  });

  await page.goto("/");
  await page.getByRole("link", { name: "Open one" }).click();
  await page.waitForURL("/apply");
  await expectTotals(tenant, { impressions: 1, clicks: 1 });
  await page.evaluate("nextbest.track('applied', { step: 1 }), signIn({})");
  await page.evaluate("nextbest.track('signed_in')");
  await page.goto("/thanks");
  await tenant.api("POST", "/events", { eventType: "purchase", customerId: CUSTOMER, properties: { amount: 149.5 } });

  await expectTotals(tenant, { impressions: 1, clicks: 1, conversions: 1, revenue: 149.5 });
  const events = await expectEvents(tenant, { customerId: CUSTOMER }, 3);
  assert.deepEqual(Object.fromEntries(events.map(({ eventType, fromBrowser }) => [eventType, fromBrowser])), {
    applied: true,
    signed_in: true,
    purchase: false,
  });
});

describe("slots", () => {
  test("those of a page share one request, as do those added later, and a moved one does not ask", async (t) => {
    const tenant = await websiteTenant(banners("hero", "side", "late", "later"));
    const files = { "/": script() + slot("hero") + script() + slot("side") };
    const { page, sent, reaches } = await openWebsite(t, tenant, files, { strict: false });

    await page.goto("/");
    await reaches("offer", "#hero");
    await reaches("offer", "#side");
    await page.evaluate(
      (html) => {
        document.body.append(document.querySelector("#hero"));
        document.body.insertAdjacentHTML("beforeend", html);
      },
      slot("late") + slot("later"),
    );
    await reaches("offer", "#later");

    assert.deepEqual(
      sent("/recommend").map(({ placements }) => placements.join()),
      ["hero,side", "late,later"],
    );
    assert.equal(await page.getByRole("heading", { name: "Gold saver" }).count(), 4);
  });

  test("one below the fold counts only when scrolled to, even if it is taller than the viewport", async (t) => {
    const tenant = await websiteTenant(banners("hidden", "below", "hero"));
    const { page, sent, reaches } = await openWebsite(t, tenant, {
      "/": styled + script() + slot("hidden") + slot("below") + slot("hero"),
      "/site.css": `#hidden { opacity: 0 } #hero { position: absolute; top: 200px }
        #below { position: absolute; top: 500px } #below::part(offer) { height: 3000px }`,
    });

    await page.goto("/");
    await reaches("offer", "#below");
    // The hero was drawn last, so the others have had their second when it counts.
    await expectTotals(tenant, { impressions: 1 });
    assert.equal(sent("/respond").length, 1);

    await page.evaluate("scrollTo(0, 1000)");
    await expectTotals(tenant, { impressions: 2 });
  });

  test("an offer in a hidden tab is not seen", async (t) => {
    const { page, sent, reaches } = await openWebsite(t, await websiteTenant(), { "/": script() + slot("hero") });
    // A headless tab is always visible.
    await page.addInitScript("Object.defineProperty(document, 'hidden', { value: true, configurable: true })");
    await page.clock.install();

    await page.goto("/");
    await reaches("offer");
    await page.screenshot({ caret: "initial" });
    await page.clock.runFor(3000);
    await page.evaluate("nextbest.flush()");
    assert.deepEqual(sent("/respond"), []);

    await page.evaluate("delete document.hidden");
    await page.clock.runFor(1200);
    await eventually(() => assert.equal(sent("/respond").length, 1));
  });

  test("a middle click and a dismissal count, and an implicit channel's impression is not repeated", async (t) => {
    const tenant = await websiteTenant(undefined, { impressionMode: "implicit" });
    const unplaced = '<nextbest-slot channel="Website" dismiss-label="No thanks">Our own</nextbest-slot>';
    const { page, sent } = await openWebsite(t, tenant, { "/": script() + unplaced });

    await page.goto("/");
    await page.getByRole("link").click({ button: "middle" });
    await page.getByRole("button", { name: "No thanks" }).press("Enter");
    await page.evaluate("nextbest.flush()");

    assert.deepEqual(
      sent("/respond").map(({ outcome }) => outcome),
      ["click", "dismiss"],
    );
    assert.ok(await showsOwnContent(page));
    await expectTotals(tenant, { impressions: 1, clicks: 1 });
  });

  test("a page can draw an offer itself, with the reference's code", async (t) => {
    const tenant = await websiteTenant();
    const { page } = await openWebsite(t, tenant, {
      "/": `<button id="banner"></button>${script()}<script src="/site.js"></script>`,
      "/site.js": codeBlocks("sdk.md", "js").join("\n"),
    });

    await page.goto("/");
    await page.getByRole("button", { name: "Offer for hero" }).click();

    await expectTotals(tenant, { impressions: 1, clicks: 1 });
    await expectEvents(tenant, { eventType: "viewed_product" }, 1);
  });
});

describe("content", () => {
  // These run without a Content-Security-Policy, which would hide a fault by blocking its effect.
  const lax = { strict: false };
  const partsOf = (slot) => slot.locator("[part]").evaluateAll((all) => all.map((part) => part.getAttribute("part")));

  test("hostile content in a profile stays text, in both formats", async (t) => {
    const note = `"'><img src=x onerror=alert(1)><script>alert(2)</script> &amp; <b>Co</b>`;
    const content = { headline: "{{note}}", body: "<i>For</i> {{note}}", ctaText: "Go", ctaUrl: "{{site}}" };
    const tenant = await websiteTenant({ html: { content }, text: { content, templateType: "push_notification" } });
    await tenant.api("PATCH", `/customers/${CUSTOMER}`, { attributes: { note, site: "javascript:alert(3)" } });
    const files = { "/": script({ token: await customerToken(tenant) }) + slot("html") + slot("text") };
    const { page, reaches } = await openWebsite(t, tenant, files, lax);

    await page.goto("/");
    await reaches("offer", "#text");

    assert.deepEqual(await page.getByRole("heading").allTextContents(), [note, note]);
    assert.deepEqual(await page.locator("[part=body]").allTextContents(), [`For ${note}`, `<i>For</i> ${note}`]);
    assert.deepEqual(await partsOf(page.locator("#html")), ["offer", "headline", "body", "i", "cta"]);
    assert.deepEqual(await partsOf(page.locator("#text")), ["offer", "headline", "body", "cta"]);
    assert.deepEqual(await page.locator("a").evaluateAll((all) => all.map((a) => a.protocol)), ["http:", "http:"]);
  });

  test("an author's markup is drawn only through the allow-list", async (t) => {
    const html = [
      '<p class="terms" id="x" style="color: red" onclick="alert(1)">Terms</p>',
      '<a href=" java&#9;script:alert(2)">Bad</a><a href="tel:123" target="_top">Good</a>',
      "<script>alert(3)</script><style>* { display: none }</style><iframe srcdoc='<script>alert(4)</script>'></iframe>",
      '<svg onload="alert(5)"><a href="/">Drawn</a></svg><form action="/"><input name="childNodes"></form><center>Kept</center>',
      '<img src="data:," onerror="alert(6)">',
    ].join("");
    const tenant = await websiteTenant({ hero: { content: { html, ctaText: "Go", ctaUrl: "javascript:alert(7)" } } });
    const { page } = await openWebsite(t, tenant, { "/": script() + slot("hero") }, lax);

    await page.goto("/");

    assert.equal(
      await page.locator("article").innerHTML(),
      '<div part="html"><p part="p terms">Terms</p><a part="a">Bad</a><a part="a" href="tel:123">Good</a>Kept' +
        '<img part="img" alt=""></div>',
    );
  });

  test("offers are accessible, and the guide's style sheet reaches them", async (t) => {
    const tenant = await websiteTenant({
      full: { content: { ...banner, body: "Save <b>more</b>", imageUrl: "/gold.svg", imageAlt: "Coins &amp; notes" } },
      picture: { content: { imageUrl: "/gold.svg", ctaUrl: "/apply" } },
      words: { content: { title: "Read on", ctaUrl: "/apply" } },
    });
    const { page, reaches } = await openWebsite(t, tenant, {
      "/": `${styled}${script()}<h1>Bank</h1>${slot("full", 'dismiss-label="Close"')}${slot("picture")}${slot("words")}`,
      "/site.css": codeBlocks(GUIDE, "css")[0],
      "/gold.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"/>',
    });

    await page.goto("/");
    await reaches("offer", "#words");
    await page.evaluate(axe.source);

    assert.deepEqual((await page.evaluate("axe.run({ preload: false })")).violations, []);
    await page.getByRole("img", { name: "Coins & notes" }).waitFor();
    await page.getByRole("link", { name: "Offer for picture" }).waitFor();
    await page.getByRole("link", { name: "Read on" }).waitFor();
    assert.equal(await page.locator("[part=cta]").evaluate((cta) => getComputedStyle(cta).color), "rgb(255, 255, 255)");
  });
});

describe("privacy", () => {
  const stored = (page) =>
    page.evaluate(async () => [
      ...Object.values(localStorage),
      ...Object.values(sessionStorage),
      ...(await indexedDB.databases()),
      ...(await window.cookieStore.getAll()),
    ]);

  test("nothing is stored before consent or after its withdrawal, and never the token", async (t) => {
    const tenant = await websiteTenant();
    const files = { "/": script({ token: await customerToken(tenant) }) + slot("hero") };
    const { page, reaches } = await openWebsite(t, tenant, files);

    await page.goto("/");
    await reaches("offer");
    const id = await anonymousId(page);
    await page.evaluate("nextbest.track('viewed'), nextbest.flush()");
    assert.deepEqual(await stored(page), []);
    assert.deepEqual(await page.context().cookies(), []);

    await page.evaluate("nextbest.consent(true)");
    await page.reload();
    assert.equal(await anonymousId(page), id);
    assert.deepEqual(await stored(page), [id]);

    await page.evaluate("nextbest.consent(false)");
    assert.deepEqual(await stored(page), []);
  });

  test("a signed-in page asks once, and a sign-out removes its content and renews the id", async (t) => {
    const tenant = await websiteTenant({ hero: { content: { headline: "Hello {{tier}} saver" } } });
    await tenant.api("PATCH", `/customers/${CUSTOMER}`, { attributes: { tier: "gold" } });
    const token = await customerToken(tenant);
    const { page, sent } = await openWebsite(t, tenant, { "/": script({ token, consent: true }) + slot("hero") });
    const heading = (name) => page.getByRole("heading", { name }).waitFor();

    await page.goto("/");
    await heading("Hello gold saver");
    const before = await anonymousId(page);
    const atOnce = await page.evaluate("nextbest.signOut(), document.querySelector('#hero').shadowRoot.textContent");
    await heading("Hello saver");
    const after = await anonymousId(page);
    await page.evaluate((token) => window.nextbest.identify(token), token);
    await heading("Hello gold saver");

    assert.equal(atOnce, "");
    assert.notEqual(after, before);
    assert.deepEqual(await stored(page), [after]);
    assert.deepEqual(
      sent("/recommend").map((body) => body.anonymousId),
      [undefined, after, undefined],
    );
  });

  test("an offer from before the sign-in counts, whether or not the visitor was merged", async (t) => {
    const tenant = await websiteTenant();
    const token = await customerToken(tenant);
    const { page, problems, sent } = await openWebsite(t, tenant, { "/": script() });

    for (const merged of [true, false]) {
      await page.goto("/");
      const [offer] = await page.evaluate("nextbest.recommend({ channel: 'Website' })");
      if (merged) await tenant.api("POST", `/customers/${CUSTOMER}/merge`, { anonymousId: await anonymousId(page) });
      await page.evaluate((token) => window.nextbest.identify(token), token);
      await page.evaluate((offer) => (window.nextbest.impression(offer), window.nextbest.flush()), offer);
    }

    await expectTotals(tenant, { impressions: 2 });
    assert.deepEqual(
      sent("/respond").map((body) => "anonymousId" in body),
      [false, false, true],
    );
    assert.match(problems.pop(), /Failed to load resource.*403/);
  });
});

test("a slot keeps its own content when Nextbest is slow, is down, has no offer or refuses", async (t) => {
  const { page, problems, reaches } = await openWebsite(t, await websiteTenant({ hero: { status: "paused" } }), {
    "/": script() + slot("hero"),
    "/impatient": script({ timeout: 300 }) + slot("hero"),
    "/mistaken": script() + slot("heor"),
  });
  async function fallsBack(path) {
    await page.goto(path);
    await reaches("fallback");
    assert.ok(await showsOwnContent(page));
    return problems.splice(0).filter((problem) => !problem.startsWith("Failed to load resource"));
  }

  assert.deepEqual(await fallsBack("/"), []);
  assert.match((await fallsBack("/mistaken")).join(), /^Nextbest: 400 .*heor/);

  await page.route("**/recommend", () => {});
  // The request is given up, so no late answer can replace what the visitor is reading.
  const givenUp = page.waitForEvent("requestfailed");
  assert.deepEqual(await fallsBack("/impatient"), []);
  await givenUp;

  await page.route("**/recommend", (route) => route.abort("connectionrefused"));
  assert.deepEqual(await fallsBack("/"), []);
});
