// Bundles the command, since Node takes longer to find and load two hundred modules than to run a small case.
import { defineConfig } from "vite";

export default defineConfig({
  logLevel: "warn",
  publicDir: false,
  // The canvas is native code, which finds its own binary.
  ssr: { noExternal: true, external: ["@napi-rs/canvas"] },
  build: {
    ssr: "src/cli/main.ts",
    target: "node20",
    outDir: "dist",
    emptyOutDir: false,
    license: { fileName: "command/licences.md" },
    // Every piece lies two folders below the package's root, as do the sources that find files from their own place.
    rolldownOptions: { output: { entryFileNames: "cli/main.js", chunkFileNames: "command/[name].js" } },
  },
});
