import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const here = (name) => join(import.meta.dirname, name);

/** The least of several runs, in seconds: more runs for quick work, which is the noisiest. */
export function bestTime(work, budgetSeconds = 2) {
  let [best, spent] = [Infinity, 0];
  for (let runs = 0; runs < 2 || (spent < budgetSeconds && runs < 200); runs++) {
    const started = performance.now();
    work();
    const seconds = (performance.now() - started) / 1000;
    [best, spent] = [Math.min(best, seconds), spent + seconds];
    if (seconds > 5) break;
  }
  return best;
}

/** Runs a program and parses the last line that it prints, or gives undefined if it cannot run. */
export function lastJsonLine(command, args, env = {}) {
  const { status, stdout } = spawnSync(command, args, {
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : undefined;
}

/** The JSON of a run of our command line, with the bytes that `peak-memory.js` reports. */
export function jsonOf(command, args, env) {
  const options = { encoding: "utf8", env: { ...process.env, ...env }, maxBuffer: 1e9 };
  const { status, stdout, stderr } = spawnSync(command, args, options);
  if (status !== 0) return undefined;
  return { seconds: JSON.parse(stdout).seconds, bytes: Number(stderr.trim().split("\n").at(-1)) };
}

export function printTable(title, header, rows) {
  console.log(`\n### ${title}\n`);
  for (const cells of [header, header.map(() => "---"), ...rows]) {
    console.log(`| ${cells.join(" | ")} |`);
  }
}

export function formatSeconds(seconds) {
  if (seconds === undefined) return "absent";
  return seconds < 1 ? `${(1000 * seconds).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;
}

export const ONE_THREAD = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };

/** Runs a script with SciPy. The system's Python comes first, since it shares our OpenBLAS. */
export function python(script, args) {
  for (const command of ["/usr/bin/python3", "python3"]) {
    const result = lastJsonLine(command, [script, ...args], ONE_THREAD);
    if (result) return result;
  }
  return undefined;
}

/** For what a user waits for, the usual time says more than the best. In seconds. */
export async function medianTime(work, runs = 9) {
  const times = [];
  for (let k = 0; k < runs; k++) {
    const started = performance.now();
    await work(k);
    times.push((performance.now() - started) / 1000);
  }
  return times.sort((a, b) => a - b)[runs >> 1];
}
