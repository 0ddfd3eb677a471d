/** Runs a folder of commands with their right answers, as the command line would. */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { LAUNCHER, scratch } from "../main/processes.ts";
import { shared, sharedJson } from "./shared.ts";

const at = (json, path) => path.split(".").reduce((value, key) => value?.[key], json);

/** Poles and zeros come in any order, so each right one takes the nearest that is left. */
function matched(found, right) {
  const left = found.map(({ re, im }) => [re, im]);
  const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const pairs = right.map(
    (point) => left.sort((a, b) => gap(a, point) - gap(b, point)).shift() ?? [NaN, NaN],
  );
  return [...pairs, ...left];
}

function faultOf(json, path, right, rtol) {
  let found = at(json, path);
  if (typeof right !== "number" && !Array.isArray(right)) {
    return found === right ? undefined : `${path} is ${found}, not ${right}`;
  }
  if (/(poles|zeros)$/i.test(path) && Array.isArray(found)) found = matched(found, right);
  const [a, b] = [found, right].map((value) => [value].flat(Infinity));
  const error = Math.hypot(...b.map((value, k) => (a[k] ?? NaN) - value)) / (Math.hypot(...b) || 1);
  return a.length === b.length && error <= rtol
    ? undefined
    : `${path} is ${JSON.stringify(found)}, not ${JSON.stringify(right)}`;
}

export function testCommands(group) {
  const space = scratch();
  afterAll(space.remove);
  test.each(readdirSync(shared("commands", group)))("%s", (name) => {
    const wanted = sharedJson("commands", group, name, "case.json");
    const { stdout } = spawnSync(process.execPath, [LAUNCHER, ...wanted.args, "--json"], {
      cwd: shared("commands", group, name),
      env: space.env,
      encoding: "utf8",
    });
    const json = JSON.parse(stdout);
    const said = [json.message, json.hint, ...(json.warnings ?? [])].join(" ");
    if (wanted.says) expect(said).toMatch(new RegExp(wanted.says));
    const faults = [
      ...Object.entries(wanted.expect ?? {}).map(([path, right]) =>
        faultOf(json, path, right, wanted.rtol),
      ),
      ...Object.entries(wanted.atMost ?? {}).map(([path, bound]) =>
        typeof at(json, path) === "number" && at(json, path) <= bound
          ? undefined
          : `${path} is ${at(json, path)}, above ${bound}`,
      ),
    ].filter(Boolean);
    if (faults.length > 0 && wanted.orSays) expect(said).toMatch(new RegExp(wanted.orSays));
    else expect(faults, said).toEqual([]);
  });
}
