// Builds the package when it is installed from a checkout or a git URL. It is plain JavaScript,
// because it may start on a Node that cannot run the build's TypeScript.
import { execFileSync, execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { bundledNode, isRecentEnough, missingNode, nodePackageFor } from "../bin/runtime.js";
import { keepSqliteUncompiled } from "./lock-file.js";

function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * npm's scripts find the bundled Node by its link. npm 10 removes that link together with the
 * packages for the other platforms, whose links have the same name.
 */
function linkBundledNode() {
  if (!bundledNode() || existsSync("node_modules/.bin/node")) return;
  const name = nodePackageFor(process.platform, process.arch);
  execSync(`npm rebuild --global=false --prefix=. --ignore-scripts ${name}`, { stdio: "ignore" });
}

function build() {
  linkBundledNode();
  const node = isRecentEnough() ? process.execPath : (bundledNode() ?? fail(missingNode()));
  execFileSync(node, ["scripts/build.ts"], { stdio: "inherit" });
}

keepSqliteUncompiled("package-lock.json");

// In a global install from git, npm passes --global on to its temporary clone. That leaves the
// clone without dependencies and, unless --install-links is given, the installed package a link to
// it.
if (existsSync("node_modules/vite")) build();
else if (process.env.npm_config_global === "true" && !process.env.npm_config_install_links) {
  fail("To install Gainsmith globally from its sources, add --install-links.");
} else execSync("npm ci --global=false --include=dev --prefix=.", { stdio: "inherit" });
