import { expect, test } from "vitest";
import { embedCode } from "./embedCode";

const gateway = "https://offers.example.org";

test("it names the gateway, the key, the channel and the placement", () => {
  expect(embedCode({ gateway, key: "nbk_1", channel: "Website", placement: "hero" }).split("\n")).toEqual([
    '<script async src="https://offers.example.org/sdk/nextbest.js" data-key="nbk_1"></script>',
    '<nextbest-slot channel="Website" placement="hero"></nextbest-slot>',
  ]);
});

test("without a key it has a placeholder, and without a placement no such attribute", () => {
  const code = embedCode({ gateway, channel: "Website" });

  expect(code).toContain('data-key="YOUR_BROWSER_KEY"');
  expect(code).toContain('<nextbest-slot channel="Website">');
});

test("a name stays within its attribute", () => {
  expect(embedCode({ gateway, channel: 'R&D "new"', placement: "<top>" })).toContain(
    'channel="R&amp;D &quot;new&quot;" placement="&lt;top&gt;"',
  );
});
