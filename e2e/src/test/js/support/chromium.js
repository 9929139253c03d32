import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);
assert.ok(executablePath, "These tests need Chromium on the PATH.");

export const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-software-rasterizer"],
});
after(() => browser.close());
