// Tries an installed copy: try-install.js LAUNCHER COMMAND...
// It designs with the launcher, and finds the run again in the app that the command serves.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";

const [launcher, command, ...args] = process.argv.slice(2);
const building = join(process.env.GAINSMITH_CONFORMANCE, "plants", "slicot", "building.mat");
const design = ["design", "lqr", building, "--ignore", "R,S", "--project", "Building", "--json"];

const { K, runId } = JSON.parse(execFileSync(launcher, design, { encoding: "utf8" }));
const gain = Math.hypot(...K.flat());
assert.equal(gain.toPrecision(6), "0.00995146");

const app = spawn(command, args, { detached: true, stdio: ["ignore", "pipe", "inherit"] });
try {
  let url;
  for await (const line of createInterface(app.stdout)) {
    if ((url = /http:\S+/.exec(line)?.[0])) break;
  }
  assert.match(await (await fetch(url)).text(), /<title>Gainsmith<\/title>/);
  const headers = { "Content-Type": "application/json", Origin: new URL(url).origin };
  const body = JSON.stringify({ id: runId });
  const reply = await fetch(`${url}api/run.get`, { method: "POST", headers, body });
  assert.equal((await reply.json()).value.status, "solved");
} finally {
  process.kill(-app.pid);
}
console.log(`${launcher} gives the building's gain, ${gain.toPrecision(6)}, and serves the app.`);
