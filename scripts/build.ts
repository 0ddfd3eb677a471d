/**
 * Builds `dist/`: the embedded LAPACK, the Node and Electron entries, and the page. It skips what
 * is up to date.
 */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { svelte } from "@sveltejs/vite-plugin-svelte";
import { build, type InlineConfig, type Plugin } from "vite";
import { packageFile } from "../src-core/base/package-file.ts";
import { buildLapack } from "./build-lapack.ts";

const SOURCES = ["src-core", "src-main", "src-renderer", "scripts", "resources"];
const STAMP = packageFile("dist", "sources.sha256");
const COMMON: InlineConfig = { configFile: false, logLevel: "warn", publicDir: false };

function fingerprint(): string {
  const hash = createHash("sha256").update(readFileSync(packageFile("package.json")));
  const entries = SOURCES.flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true, withFileTypes: true }),
  );
  const files = entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  for (const file of files.sort()) hash.update(readFileSync(file));
  return hash.digest("hex");
}

/**
 * Packages stay outside these bundles, since some of them find their binaries by relative paths.
 */
function nodeBundle(entries: Record<string, string>, format: "es" | "cjs"): InlineConfig {
  const input = Object.fromEntries(
    Object.entries(entries).map(([name, path]) => [name, packageFile("src-main", path)]),
  );
  const output = {
    format,
    entryFileNames: format === "es" ? "[name].js" : "[name].cjs",
    chunkFileNames: "[name]-[hash].js",
  };
  const options = {
    ssr: true,
    target: "node22",
    outDir: packageFile("dist", "main"),
    emptyOutDir: format === "es",
  };
  return {
    ...COMMON,
    root: packageFile(),
    build: { ...options, rolldownOptions: { input, output, external: ["electron"] } },
  };
}

/** Every browser that can run the page reads WOFF2. */
const onlyModernFonts: Plugin = {
  name: "only-modern-fonts",
  enforce: "pre",
  transform: (code, id) =>
    id.endsWith("katex.min.css")
      ? code.replace(/,url\([^)]*\.(?:woff|ttf)\) format\([^)]*\)/g, "")
      : undefined,
};

const page: InlineConfig = {
  ...COMMON,
  root: packageFile("src-renderer"),
  base: "./",
  plugins: [svelte({ configFile: false }), onlyModernFonts],
  // The content security policy allows no fonts as data URLs.
  build: {
    outDir: packageFile("dist", "page"),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1500,
  },
};

await buildLapack();
const current = fingerprint();
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== current) {
  rmSync(STAMP, { force: true });
  await build(
    nodeBundle(
      { cli: "cli/main.ts", solver: "solver/process.ts", electron: "electron/main.ts" },
      "es",
    ),
  );
  await build(nodeBundle({ preload: "electron/preload.ts" }, "cjs"));
  await build(page);
  writeFileSync(STAMP, current);
}
