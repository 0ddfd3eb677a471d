/** `npm run bench -- [NAME...]`. Without a name it runs all but `huge` and `buildable`. */
import { availableParallelism, cpus } from "node:os";
import { benchApp } from "./app.ts";
import { benchBuildable } from "./buildable.ts";
import { benchCold, benchHuge } from "./cold.ts";
import { benchDense } from "./dense.ts";
import { benchFiles } from "./files.ts";
import { benchSparse } from "./sparse.ts";
import { benchTuning } from "./tuning.ts";

const STANDARD = {
  cold: benchCold,
  dense: benchDense,
  sparse: benchSparse,
  tuning: benchTuning,
  files: benchFiles,
  app: benchApp,
};
/** `buildable`, and one row of `cold`, need the reference material of the conformance suite. */
const BENCHMARKS = { ...STANDARD, huge: benchHuge, buildable: benchBuildable };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STANDARD);
const unknown = chosen.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}".`);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of chosen) await BENCHMARKS[name]();
