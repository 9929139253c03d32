import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { banner, websiteTenant } from "../support/catalog.js";
import { codeBlocks } from "../support/docs.js";
import { expectTotals } from "../support/eventually.js";

const GUIDE = "guides/call-from-a-backend.md";

/** Follows the guide in an empty folder. The packages that it installs are those of these tests. */
async function buildGuide(t) {
  const folder = await mkdtemp(join(tmpdir(), "nextbest-client-"));
  t.after(() => rm(folder, { recursive: true }));
  await symlink(fileURLToPath(new URL("../node_modules", import.meta.url)), join(folder, "node_modules"));
  await writeFile(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  await writeFile(join(folder, "nextbest.ts"), codeBlocks(GUIDE, "ts").join("\n"));
  const lines = codeBlocks(GUIDE, "sh").join("").replaceAll("\\\n", "").split("\n");
  for (const command of lines.filter((line) => line.startsWith("npx "))) {
    await promisify(execFile)("sh", ["-c", command.replace("npx ", "node_modules/.bin/")], { cwd: folder }).catch(
      ({ stdout, stderr }) => assert.fail(`${command}\n${stdout}${stderr}`),
    );
  }
  return pathToFileURL(join(folder, "nextbest.js"));
}

test("the backend guide's code compiles against a generated client, and runs", async (t) => {
  const [tenant, compiled] = await Promise.all([websiteTenant(), buildGuide(t)]);
  process.env.NEXTBEST_API_KEY = tenant.key;
  const { bestOffer, report, signIn, recordPurchase } = await import(compiled);
  const visitor = { anonymousId: "V1" };

  const offer = await bestOffer(visitor);
  assert.deepEqual(offer.content, banner);
  for (const outcome of ["impression", "click", "click"]) await report(visitor, offer, outcome);
  assert.ok(await signIn("C1", "V1"));
  assert.ok(await signIn("C2", "V1"), "The next person at that computer can sign in too.");
  await recordPurchase("C1", "1001", 149.5);
  await recordPurchase("C1", "1001", 149.5);

  await expectTotals(tenant, { impressions: 1, clicks: 1, conversions: 1, revenue: 149.5 });
  await assert.rejects(bestOffer({ customerId: "" }), /Nextbest answered 400/);
});
