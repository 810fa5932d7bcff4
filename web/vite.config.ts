import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

/** Writes the service worker with the list of what it is to keep. */
function offline(): Plugin {
  return {
    name: "offline",
    apply: (_, { command, isSsrBuild }) => command === "build" && !isSsrBuild,
    enforce: "post",
    generateBundle(_, bundle) {
      const files = ["./", ...Object.keys(bundle).filter((file) => file !== "index.html")].sort();
      const version = createHash("sha256").update(files.join()).digest("hex").slice(0, 12);
      const worker = readFileSync(new URL("src/offline.js", import.meta.url), "utf8");
      const source = `const site = ${JSON.stringify({ version, files })};\n${worker}`;
      this.emitFile({ type: "asset", fileName: "offline.js", source });
    },
  };
}

export default defineConfig({
  base: "./",
  plugins: [offline()],
  build: { target: "es2022", assetsInlineLimit: 0, license: { fileName: "licenses.md" } },
  worker: { format: "es" },
  server: { host: "127.0.0.1", fs: { allow: [".", "../demo", "../build/wasm/web"] } },
  preview: { host: "127.0.0.1" },
});
