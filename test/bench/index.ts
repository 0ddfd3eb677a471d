/** `npm run bench -- [dense] [sparse] [tuning] [files] [app] [buildable]`. Without a name it runs all but the last. */
import { availableParallelism, cpus } from "node:os";
import { benchApp } from "./app.ts";
import { benchBuildable } from "./buildable.ts";
import { benchDense } from "./dense.ts";
import { benchFiles } from "./files.ts";
import { benchSparse } from "./sparse.ts";
import { benchTuning } from "./tuning.ts";

const STANDARD = {
  dense: benchDense,
  sparse: benchSparse,
  tuning: benchTuning,
  files: benchFiles,
  app: benchApp,
};
/** The last needs the reference material of the conformance suite. */
const BENCHMARKS = { ...STANDARD, buildable: benchBuildable };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STANDARD);
const unknown = chosen.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}".`);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of chosen) await BENCHMARKS[name]();
