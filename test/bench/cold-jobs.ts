/** The jobs that a user waits for, each with its input and its peers. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../src-core/linalg/random.ts";
import { convectionDiffusion } from "../core/sparse/plants.ts";

/** Entries of unit variance. The eigenvalues of A fill the unit disc around the shift. */
export function randomPlant(n, signals, shift) {
  const random = new RandomSource(n);
  const draw = (rows, cols) => random.matrix(rows, cols).scaled(Math.sqrt(3));
  const A = draw(n, n).scaled(1 / Math.sqrt(n));
  return { A: A.shifted(shift), B: draw(n, signals), C: draw(signals, n), draw };
}

/** With a noise on each sensor and a weight on each control. */
function regularPlant(n) {
  const m = n / 20;
  const { A, B, C, draw } = randomPlant(n, m, -1.5);
  const [I, O] = [Matrix.identity(m), Matrix.zeros(m)];
  return {
    A,
    B1: Matrix.blocks([[draw(n, m), Matrix.zeros(n, m)]]),
    B2: B,
    C1: Matrix.blocks([[draw(m, n)], [Matrix.zeros(m, n)]]),
    C2: C,
    D12: Matrix.blocks([[O], [I]]),
    D21: Matrix.blocks([[O, I]]),
  };
}

const plain = ({ A, B, C }) => ({ A, B, C });
const iss = join(process.env.GAINSMITH_CONFORMANCE ?? "", "plants", "slicot", "iss.mat");

/** `octave` and `scipy` name the peer's job, and `side` that of a mesh. */
export const DENSE_JOBS = [
  {
    title: "`design hinf-output`, regular, n = 200",
    args: ["design", "hinf-output"],
    matrices: () => regularPlant(200),
    octave: "hinfsyn",
  },
  {
    title: "`design lqr`, n = 200",
    args: ["design", "lqr"],
    matrices: () => plain(randomPlant(200, 10, -1.5)),
    octave: "lqr",
  },
  {
    title: "the same with a few unstable poles",
    args: ["design", "lqr"],
    matrices: () => plain(randomPlant(200, 10, -0.8)),
    octave: "lqr",
  },
  ...(existsSync(iss)
    ? [{ title: "`analyze` of `iss`", args: ["analyze"], file: iss, octave: "analyze" }]
    : []),
  {
    title: "`solve care`, n = 400, half of the poles unstable",
    args: ["solve", "care"],
    matrices: () => plain(randomPlant(400, 40, 0)),
    octave: "care",
    scipy: "care",
  },
  {
    title: "the same with a stable plant",
    args: ["solve", "care"],
    matrices: () => plain(randomPlant(400, 40, -1.5)),
    octave: "care",
    scipy: "care",
  },
  {
    title: "`solve lyap`, n = 400",
    args: ["solve", "lyap"],
    matrices: () => plain(randomPlant(400, 40, -1.5)),
    octave: "lyap",
    scipy: "lyap",
  },
  {
    title: "`solve care`, n = 800, half of the poles unstable",
    args: ["solve", "care"],
    matrices: () => plain(randomPlant(800, 80, 0)),
    octave: "care",
    scipy: "care",
  },
];

const onMesh = (title, args, side) => ({
  title,
  args,
  matrices: () => convectionDiffusion(side),
  side,
});

export const MESH_JOBS = [
  onMesh("`solve care`, 2-D mesh of 62,500 states", ["solve", "care"], 250),
  onMesh("`design lqr` on the same", ["design", "lqr"], 250),
];

export const HUGE_JOB = onMesh(
  "`solve care`, 2-D mesh of a million states",
  ["solve", "care"],
  1000,
);
