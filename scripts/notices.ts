/** Writes NOTICES.md from the licence files of the packages that a release contains. */
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { packageFile } from "../src-core/base/package-file.ts";

/** Development dependencies whose code is built into the page or the embedded LAPACK. */
const BUILT_IN = [
  "@codemirror/autocomplete",
  "@codemirror/commands",
  "@codemirror/lang-python",
  "@codemirror/language",
  "@codemirror/legacy-modes",
  "@codemirror/lint",
  "@codemirror/search",
  "@codemirror/state",
  "@codemirror/view",
  "@kurkle/color",
  "@marijn/find-cluster-break",
  "chart.js",
  "chartjs-plugin-zoom",
  "clsx",
  "codemirror",
  "crelt",
  "emlapack",
  "esm-env",
  "hammerjs",
  "style-mod",
  "svelte",
  "w3c-keyname",
];

const WITHOUT_LICENCE_FILE: Partial<Record<string, string>> = {
  saxes:
    "Copyright (c) Contributors, and Isaac Z. Schlueter and Contributors.\n" +
    "The package has no licence file. Its terms are at https://github.com/lddubeau/saxes.",
};

const INTRODUCTION = `# Notices

Gainsmith contains the software below, under the terms that follow each name. The installers also contain Electron and Chromium, whose licences lie beside the program as \`LICENSE.electron.txt\` and \`LICENSES.chromium.html\`.

The embedded LAPACK is emlapack's build, modified to use Gainsmith's BLAS kernels and more memory. Version 7.3 MAT-files are read by h5wasm, from the National Institute of Standards and Technology.

\`npm run docs\` writes this file.
`;

interface Manifest {
  license: string;
  dependencies?: Record<string, string>;
}

const manifestIn = (...folder: string[]): Manifest =>
  JSON.parse(readFileSync(packageFile(...folder, "package.json"), "utf8")) as Manifest;

/** The optional ones are left out: each is installed by npm, with its own licence. */
function dependenciesOf({ dependencies = {} }: Manifest): string[] {
  return Object.keys(dependencies).flatMap((name) => [
    name,
    ...dependenciesOf(manifestIn("node_modules", name)),
  ]);
}

function noticeOf(name: string): string {
  const folder = packageFile("node_modules", name);
  const file = readdirSync(folder).find((candidate) => /^licen[cs]e/i.test(candidate));
  const terms = file ? readFileSync(`${folder}/${file}`, "utf8") : WITHOUT_LICENCE_FILE[name];
  if (!terms) throw new Error(`${name} has no licence file.`);
  const licence = manifestIn("node_modules", name).license.replace(/^SEE .*/, "own terms");
  return `## ${name} (${licence})\n\n\`\`\`text\n${terms.replace(/[ \t\r]+$/gm, "").trim()}\n\`\`\`\n`;
}

export function notices(): string {
  const names = [...new Set([...BUILT_IN, ...dependenciesOf(manifestIn())])].sort();
  return [INTRODUCTION, ...names.map(noticeOf)].join("\n");
}

if (import.meta.main) writeFileSync(packageFile("NOTICES.md"), notices());
