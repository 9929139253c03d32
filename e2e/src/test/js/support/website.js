import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { browser } from "./chromium.js";
import { codeBlocks } from "./docs.js";
import { gateway } from "./tenant.js";

export const GUIDE = "guides/offers-on-a-website.md";
export const [snippet] = codeBlocks(GUIDE, "html");
export const CUSTOMER = "C1";

const STRICT_POLICY = [
  "default-src 'none'",
  `script-src 'self' ${gateway}`,
  `connect-src 'self' ${gateway}`,
  "style-src 'self'",
  "img-src 'self'",
  "require-trusted-types-for 'script'",
  "trusted-types nextbest",
].join("; ");
const TYPES = { js: "text/javascript", css: "text/css", svg: "image/svg+xml" };

/** The guide's script tag. A busy test machine needs a longer time-out than a visitor would bear. */
export function script(data = {}) {
  const attributes = Object.entries({ timeout: 30_000, ...data }).map(([name, value]) => ` data-${name}="${value}"`);
  return snippet.split("\n")[0].replace("></script>", `${attributes.join("")}></script>`);
}

export const slot = (placement, attributes = "") =>
  `<nextbest-slot id="${placement}" channel="Website" placement="${placement}" ${attributes}>Our own</nextbest-slot>`;

export async function customerToken({ api }) {
  return (await api("POST", "/customer-tokens", { customerId: CUSTOMER })).token;
}

async function signIn(tenant, request) {
  await tenant.api("POST", `/customers/${CUSTOMER}/merge`, { anonymousId: (await json(request)).anonymousId });
  return JSON.stringify({ token: await customerToken(tenant) });
}

/** A site on an origin of its own. A path that is not among its files is an empty page. */
async function serve(test, tenant, files, strict) {
  const server = createServer(async (request, reply) => {
    if (request.url === "/sign-in") return reply.end(await signIn(tenant, request).catch(String));
    const text = (files[request.url] ?? "").replaceAll("GATEWAY", gateway).replaceAll("nbk_...", key);
    const type = TYPES[request.url.split(".")[1]];
    reply.setHeader("Content-Type", type ?? "text/html; charset=utf-8");
    if (strict) reply.setHeader("Content-Security-Policy", STRICT_POLICY);
    reply.end(type ? text : `<!doctype html><html lang="en"><title>Bank</title><main>${text}</main></html>`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { key } = await tenant.api("POST", "/api-keys", {
    name: "Site",
    scopes: ["browser"],
    allowedOrigins: [origin],
  });
  return origin;
}

/** A tab for such a site, by default under a strict Content-Security-Policy. Problems left in the list fail its test. */
export async function openWebsite(test, tenant, files, { strict = true } = {}) {
  const baseURL = await serve(test, tenant, files, strict);
  const context = await browser.newContext({ baseURL, viewport: { width: 800, height: 600 } });
  const page = await context.newPage();
  const problems = [];
  const requests = [];
  page.setDefaultTimeout(30_000);
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => dialog.dismiss().then(() => problems.push(`A dialog: ${dialog.message()}`)));
  page.on("request", (request) => request.method() === "POST" && requests.push(request));
  test.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  return {
    page,
    problems,
    /** The bodies that the page has sent to a route. */
    sent: (route) =>
      requests
        .filter((request) => request.url() === `${gateway}/api/v1${route}`)
        .map((request) => request.postDataJSON()),
    reaches: (state, selector = "nextbest-slot") =>
      page.locator(`${selector}[data-state=${state}]`).waitFor({ state: "attached" }),
  };
}
