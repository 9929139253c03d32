import { readFileSync } from "node:fs";

/** The fenced code of one language in a page of the docs, so that tests run what readers copy. */
export function codeBlocks(page, language) {
  const text = readFileSync(new URL(`../../../../../docs/${page}`, import.meta.url), "utf8");
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter(([, name]) => name === language)
    .map(([, , code]) => code);
}
