import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import globals from "globals";
import typescript from "typescript-eslint";

const CORE_LAYERS = [
  ["base"],
  ["linalg"],
  ["sparse", "shifts"],
  ["equations"],
  ["systems"],
  ["script"],
  ["formats"],
  ["models"],
  ["designs"],
  ["examples"],
  ["tasks"],
  ["firmware"],
  ["views"],
];
const MAIN_LAYERS = [["store", "solver"], ["service"], ["browser", "electron"], ["cli"]];

const folders = (names, message) => ({ regex: `(^|/)(${names.join("|")})/`, message });
const NO_ELECTRON = {
  regex: "^electron$",
  allowTypeImports: true,
  message: "Importing Electron in plain Node starts a download. Take its objects as parameters.",
};
const CORE_ONLY = [
  folders(["src-main", "src-renderer"], "The core knows nothing of the application."),
  { regex: "^(electron|better-sqlite3|svelte)$", message: "The core has no window or database." },
];

const forbid = (files, patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

/** Each layer may import those before it, and not those after it. */
const layered = (root, layers, everywhere) =>
  layers.map((layer, k) => {
    const above = layers.slice(k + 1).flat();
    const upward = above.length > 0 ? [folders(above, "Imports point to lower layers only.")] : [];
    return forbid(
      layer.map((name) => `${root}/${name}/**`),
      [...everywhere, ...upward],
    );
  });

export default typescript.config(
  { ignores: ["dist", "release"] },
  js.configs.recommended,
  typescript.configs.strict,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      curly: ["error", "multi-line"],
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ["**/*.svelte", "**/*.svelte.ts"],
    languageOptions: { parserOptions: { parser: typescript.parser } },
  },
  {
    files: ["src-*/**/*.{ts,svelte}", "scripts/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layered("src-core", CORE_LAYERS, CORE_ONLY),
  layered("src-main", MAIN_LAYERS, [
    NO_ELECTRON,
    folders(["src-renderer"], "The page is served, not imported."),
  ]),
  forbid(["src-main/electron/{main,preload}.ts"], []),
  forbid(["test/**"], [NO_ELECTRON]),
  forbid(
    ["src-renderer/**"],
    [
      {
        regex: "/src-(core|main)/(?!(browser/wire|base/page)\\.ts$)",
        message: "The page knows only the service's types, the wire format and base/page.ts.",
        allowTypeImports: true,
      },
      { regex: "^(node:|electron$)", message: "The page has no Node and no Electron." },
    ],
  ),
);
