import { expect, test } from "vitest";
import { safeUrl } from "../src/links.js";

const base = "https://bank.example/savings/";

test.each(["https://bank.example/?a=1&b=2", "http://bank.example/", "mailto:help@bank.example", "tel:+15550100"])(
  "%s is kept",
  (link) => expect(safeUrl(link, base)).toBe(link),
);

test("a relative link is resolved against the page", () => {
  expect(safeUrl("gold", base)).toBe(`${base}gold`);
});

test.each(["javascript:alert(1)", " JaVa\nScript:alert(1)", "\x01javascript:1", "data:text/html,x", "http://", " ", 7])(
  "%j is refused",
  (link) => expect(safeUrl(link, base)).toBeUndefined(),
);
