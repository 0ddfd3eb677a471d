/** Times one large solve. Arguments: problem, size, method. */
import { solve } from "../../src-core/equations/solve.ts";
import { buildExample } from "../../src-core/examples/index.ts";
import { matricesFor } from "../../src-core/models/model.ts";
import { convectionDiffusion } from "../core/sparse/plants.ts";

const [problem, size, method] = process.argv.slice(2);
const matrices =
  problem === "mesh"
    ? convectionDiffusion(Number(size))
    : matricesFor("care", buildExample(problem, { n: size }));
const { status, message, seconds, residual, rank, iterations } = solve({
  equation: "care",
  matrices,
  method,
});
if (status !== "solved") throw new Error(message);
console.log(
  JSON.stringify({
    seconds,
    residual,
    rank,
    iterations,
    bytes: 1024 * process.resourceUsage().maxRSS,
  }),
);
