import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { Liquid } from "liquidjs";

// liquidjs reads a date without an offset in the zone of the process.
process.env.TZ = "UTC";

const table = new URL("../../../../../decisioning-service/src/test/resources/liquid-cases.json", import.meta.url);

test("liquidjs gives what LiquidCasesTest expects of Nextbest", () => {
  const { inputs, cases } = JSON.parse(readFileSync(table, "utf8"));
  const liquid = new Liquid({ strictFilters: true, timezoneOffset: 0, locale: "en-US" });

  assert.ok(cases.length >= 60);
  for (const { template, expected } of cases) {
    assert.equal(liquid.parseAndRenderSync(template, { ...inputs.customer, ...inputs }), expected, template);
  }
});
