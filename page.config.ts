// Bundles the viewer's page into dist/page: one script, one style sheet with its fonts, and their licences.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineConfig, type Plugin } from "vite";

/** Vite lists the licences of scripts only. */
const fontLicence: Plugin = {
  name: "font-licence",
  generateBundle(): void {
    const source = readFileSync(createRequire(import.meta.url).resolve("@fontsource/inter/LICENSE"), "utf8");
    this.emitFile({ type: "asset", fileName: "font-licence.md", source });
  },
};

export default defineConfig({
  logLevel: "warn",
  publicDir: false,
  plugins: [fontLicence],
  build: {
    outDir: "dist/page",
    emptyOutDir: false,
    license: { fileName: "licences.md" },
    lib: { entry: "src/viewer/page/main.ts", formats: ["es"], fileName: "page", cssFileName: "page" },
    rolldownOptions: { output: { minify: true } },
  },
});
