import react from "@vitejs/plugin-react";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const outDir = "../target/classes/console";

/** The gateway sends these to browsers that take gzip. */
const gzip: Plugin = {
  name: "gzip",
  writeBundle() {
    for (const name of readdirSync(`${outDir}/assets`)) {
      writeFileSync(`${outDir}/assets/${name}.gz`, gzipSync(readFileSync(`${outDir}/assets/${name}`)));
    }
  },
};

export default defineConfig({
  plugins: [react(), gzip],
  logLevel: "warn",
  // The gateway replaces it for each request.
  html: { cspNonce: "CSP_NONCE" },
  build: { outDir, emptyOutDir: true, reportCompressedSize: false, chunkSizeWarningLimit: 1000 },
  server: { proxy: { "/api": process.env.NEXTBEST_URL ?? "http://127.0.0.1:8080" } },
});
