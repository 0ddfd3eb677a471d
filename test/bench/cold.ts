/**
 * Whole jobs from the command line, each in a fresh process, beside Octave and SciPy in fresh ones.
 * Ours is the `seconds` of the result, and theirs the time of their first call.
 */
import { writeFileSync } from "node:fs";
import { writeBundle } from "../../src-core/formats/write/index.ts";
import { LAUNCHER, scratch } from "../main/processes.ts";
import { DENSE_JOBS, HUGE_JOB, MESH_JOBS } from "./cold-jobs.ts";
import {
  ONE_THREAD,
  formatSeconds,
  here,
  jsonOf,
  lastJsonLine,
  printTable,
  python,
} from "./timing.ts";

/**
 * The median of five runs of each program, or of fewer if it is slow. They take turns, so that a
 * busy spell of the machine hits all alike.
 */
function medians(programs) {
  const runs = Object.entries(programs).map(([name, run]) => ({ name, run, results: [run()] }));
  const wanted = ([first]) => (!first || first.seconds > 20 ? 1 : first.seconds > 6 ? 3 : 5);
  for (let round = 1; round < 5; round++) {
    for (const { run, results } of runs) if (round < wanted(results)) results.push(run());
  }
  const middle = (results) => results.sort((a, b) => a.seconds - b.seconds)[results.length >> 1];
  return Object.fromEntries(runs.map(({ name, results }) => [name, middle(results)]));
}

const SETTINGS = {
  system: { ...ONE_THREAD, GAINSMITH_LAPACK: "system" },
  threaded: {
    OPENBLAS_NUM_THREADS: undefined,
    OMP_NUM_THREADS: undefined,
    GAINSMITH_LAPACK: "system",
  },
  embedded: { GAINSMITH_LAPACK: "embedded" },
};

const PEERS = {
  octave: (job, input) =>
    lastJsonLine("octave", ["--no-gui", "-q", here("cold-octave.m"), job, input], ONE_THREAD),
  scipy: (job, input) => python(here("cold-scipy.py"), [job, input]),
};

function measure(job, space, settings = Object.keys(SETTINGS)) {
  const { args, matrices, file } = job;
  const input = file ?? space.path("job.mat");
  if (!file) {
    writeFileSync(input, writeBundle("mat", { about: [], matrices: matrices(), principal: [] }));
  }
  const command = ["--import", here("peak-memory.js"), LAUNCHER, ...args, input, "--json"];
  const ours = settings.map((name) => [
    name,
    () => jsonOf(process.execPath, command, SETTINGS[name]),
  ]);
  const theirs = Object.entries(PEERS)
    .filter(([name]) => job[name])
    .map(([name, run]) => [name, () => run(job[name], input)]);
  return medians(Object.fromEntries([...ours, ...theirs]));
}

const times = (...runs) => runs.map((run) => formatSeconds(run?.seconds));
const ratio = (one, other, digits) =>
  one && other ? (one.seconds / other.seconds).toFixed(digits) : "";
const gigabytes = (run) => (run ? `${(run.bytes / 1e9).toFixed(1)} GB` : "");

export function benchCold() {
  const space = scratch();
  const dense = DENSE_JOBS.map((job) => {
    const { system, threaded, embedded, octave, scipy } = measure(job, space);
    const [peer] = [octave, scipy].filter(Boolean).sort((a, b) => a.seconds - b.seconds);
    const ratios = [system, embedded].map((run) => ratio(peer, run, 2));
    return [
      job.title,
      ...times(system, threaded, embedded, octave),
      job.scipy ? times(scipy) : "",
      ...ratios,
    ];
  });
  const ours = ["Job", "One thread", "All threads", "Embedded"];
  printTable("Cold jobs", [...ours, "Octave", "SciPy", "Speed-up", "Speed-up, embedded"], dense);

  const splu = python(here("sparse-scipy.py"), [String(MESH_JOBS[0].side)]);
  const meshes = MESH_JOBS.map((job) => {
    const { system, threaded, embedded } = measure(job, space);
    const costs = [system, embedded].map((run) => ratio(run, splu, 0));
    return [job.title, ...times(system, threaded, embedded), gigabytes(system), ...costs];
  });
  printTable(
    `Cold jobs on a mesh, where splu takes ${times(splu)}`,
    [...ours, "Peak memory", "In splu", "In splu, embedded"],
    meshes,
  );
  space.remove();
}

export function benchHuge() {
  const space = scratch();
  const { system, embedded } = measure(HUGE_JOB, space, ["system", "embedded"]);
  printTable(
    "A million states",
    ["Job", "One thread", "Embedded", "Peak memory", "Peak memory, embedded"],
    [[HUGE_JOB.title, ...times(system, embedded), ...[system, embedded].map(gigabytes)]],
  );
  space.remove();
}
