#!/usr/bin/env node
// Starts the command line. On an old Node it hands over to the one that comes with the package.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";
import { ADVICE, bundledNode, isRecentEnough, missingNode } from "./runtime.js";

const entry = new URL("../dist/main/cli.js", import.meta.url);

function fail(message) {
  console.error(`gainsmith: ${message}`);
  process.exit(1);
}

function handOver() {
  const node = bundledNode() ?? fail(missingNode());
  const child = spawn(node, [fileURLToPath(entry), ...process.argv.slice(2)], { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", (error) => fail(`${node} cannot be started: ${error.message}. ${ADVICE}`));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

if (!existsSync(entry)) fail('it has not been built yet. Run "npm install" in its folder.');
if (isRecentEnough()) await import(entry.href);
else handOver();
