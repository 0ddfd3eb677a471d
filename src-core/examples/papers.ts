/** The papers' test problems, with their size as a parameter. */
import { numeric, type OptionTable } from "../base/options.ts";
import { complex } from "../linalg/complex.ts";
import { Matrix } from "../linalg/matrix.ts";
import { RandomSource } from "../linalg/random.ts";
import { SparseMatrix, toDense } from "../sparse/sparse-matrix.ts";
import { defineExample, rows, size, type Example } from "./example.ts";

const [DENSE, SPARSE] = [2000, 2_000_000];
const filled = (height: number, width: number, value: number): Matrix =>
  Matrix.build(height, width, () => value);

/** The banded matrix with these diagonals, from the lowest to the highest. */
const banded = (n: number, ...bands: number[]): SparseMatrix =>
  SparseMatrix.toeplitz(
    n,
    Object.fromEntries(bands.map((value, k) => [k - (bands.length - 1) / 2, value])),
  );

function paper<Options extends OptionTable>(
  id: string,
  title: string,
  description: string,
  options: Options,
  build: Example<Options>["build"],
): Example {
  return defineExample({ id, title, description, options, build, group: "From the papers" });
}

const LANZON = [
  paper(
    "lanzon-1",
    "Lanzon et al., Example 1",
    "A small H∞ problem whose least γ is 0.81897688.",
    {},
    () => ({
      matrices: {
        A: rows(
          [-3.4573, -0.0313, 0.1167, 0.1295],
          [0.6203, -1.9884, 1.9267, 0.2827],
          [-1.8066, 1.9929, -3.4093, -0.412],
          [-0.3954, 0.3908, 0.4544, -5.1381],
        ),
        B1: rows(
          [1.6555, 0.7164, -1.5027],
          [-1.43, 0.5922, 1.4075],
          [2.825, 0.1516, -0.471],
          [-1.9743, 1.5813, -1.1708],
        ),
        B2: rows([-1.6178, -1.0622], [-1.0728, 1.0278], [0.8247, 0.6979], [0.7092, 0.6806]),
        C: rows(
          [-1.6758, -0.4228, 2.193, 0.8601],
          [0.6654, 0.9273, -2.0392, -1.3478],
          [-0.7585, 0.1406, 0.9184, 0.7515],
          [0.3357, -0.0278, 0.2078, 0.7607],
        ),
      },
    }),
  ),
  paper(
    "lanzon-3",
    "Lanzon et al., Example 3",
    "A chain of integrators, on which the Schur form alone gives only 6 digits.",
    { n: size(21, 40) },
    ({ n }) => {
      const unit = (k: number): Matrix => Matrix.identity(n).columns(k, 1);
      return {
        matrices: {
          A: toDense(banded(n, 0, 0, 1)),
          B1: unit(n - 2).scaled(0.01),
          B2: unit(n - 1),
          C: unit(0).adjoint(),
        },
      };
    },
  ),
  paper(
    "lanzon-4",
    "Lanzon et al., Example 4",
    "It has no solution at γ = 1: X passes through infinity at γ = 1.2402578.",
    {},
    () => ({
      matrices: {
        A: rows([1, 100], [1, 0]),
        B1: rows([10], [0]),
        B2: rows([0], [1]),
        C: rows([1, 0]),
      },
    }),
  ),
];

const LI = [
  paper(
    "li-3-1",
    "Li, Jiang and Zhang, Example 3.1",
    "A complex Riccati equation of order 3.",
    {},
    () => ({
      matrices: {
        A: Matrix.fromParts(
          rows([-2, 0, -1], [0, -1, 0], [-1, -1, 0]),
          Matrix.diagonal([10, 10, -2]),
        ),
        B2: rows([-2, 0, -1], [0, -1, -1], [1, 0, -2]),
        Q: Matrix.diagonal([0, 1, 5]),
        R: Matrix.diagonal([1, 1, 4]),
      },
    }),
  ),
  paper(
    "li-3-3",
    "Li, Jiang and Zhang, Example 3.3",
    "A complex tridiagonal Riccati equation.",
    { n: size(64, DENSE / 2) },
    ({ n }) => {
      const r = 1 / (2 * n + 2);
      const first = Matrix.identity(n).columns(0, 1);
      const A = toDense(banded(n, -1 - r, 0, -1 + r)).shifted(complex(-4, 8));
      return {
        matrices: {
          A,
          B2: Matrix.blocks([[first, Matrix.identity(n)]]),
          Q: first.timesAdjoint(first).scaled(0.1),
        },
      };
    },
  ),
];

const gramian = (id: string, bands: number[]): Example =>
  paper(
    `zhang-${id.replaceAll(".", "-")}`,
    `Zhang and Xun, Example ${id}`,
    "A tridiagonal Lyapunov equation whose X has low rank.",
    { n: size(128, SPARSE) },
    ({ n }) => ({
      kind: "lyapunov",
      matrices: { A: banded(n, ...bands), B: filled(n, 1, 1) },
    }),
  );

const regulator = (id: string, bands: number[]): Example =>
  paper(
    `zhang-${id.replaceAll(".", "-")}`,
    `Zhang and Xun, Example ${id}`,
    "A banded LQR problem with one input and one output.",
    { n: size(128, SPARSE) },
    ({ n }) => ({
      matrices: { A: banded(n, ...bands), B2: filled(n, 1, 0.2), C: filled(1, n, 0.1) },
    }),
  );

const ZHANG = [
  gramian("2.5.1", [-0.3, -5, -0.2]),
  gramian("2.5.2", [-3, -9, 2]),
  regulator("3.4.1", [2, -12, -3]),
  regulator("3.4.2", [1, 2, -12, -3, -2]),
];

const LIU = [
  paper(
    "liu-2020-1",
    "Liu et al. 2020, Example 1",
    "A tridiagonal Sylvester equation with X = I.",
    { n: size(32, DENSE), r: numeric("The convection", 0.1, {}) },
    ({ n, r }) => {
      const A = banded(n, -1 + r, 2 + 100 / (n + 1) ** 2, -1 - r);
      return { kind: "sylvester", matrices: { A, B: A, C: A.scaled(2) } };
    },
  ),
  paper(
    "liu-2020-2",
    "Liu et al. 2020, Example 2",
    "A nearly triangular Sylvester equation with X = I.",
    { n: size(32, DENSE) },
    ({ n }) => {
      const A = Matrix.build(n, n, (i, j) => (i === j ? i + 1 : i < j ? 1 / n : 0));
      const B = A.plus(
        Matrix.build(n, n, (i, j) => Number(i >= j)),
        2 ** -n,
      );
      return { kind: "sylvester", matrices: { A, B, C: A.plus(B) } };
    },
  ),
  paper(
    "liu-2023-1",
    "Liu et al. 2023, Example 5.1",
    "Convection–diffusion on a square, as a Sylvester equation.",
    {
      n: size(24, DENSE),
      tau: numeric("The wind along one axis", 10, {}),
      sigma: numeric("The wind along the other", 100, {}),
    },
    ({ n, tau, sigma }) => {
      const h = 1 / (n + 1);
      const [A, B] = [tau, sigma].map((wind) =>
        banded(n, -1 + (wind * h) / 2, 2, -1 - (wind * h) / 2),
      );
      return {
        kind: "sylvester",
        matrices: { A, B, C: Matrix.build(n, n, (i, j) => h * h * Math.exp((i + j + 2) * h)) },
      };
    },
  ),
  paper(
    "liu-2023-2",
    "Liu et al. 2023, Example 5.2",
    "Pentadiagonal coefficients and a random C.",
    { m: size(40, DENSE, "The order of A"), n: size(100, DENSE, "The order of B") },
    ({ m, n }) => ({
      kind: "sylvester",
      matrices: {
        A: banded(m, -0.5, -1, 4, -1, -0.5),
        B: banded(n, -1, -0.5, 3, -0.5, -1),
        C: new RandomSource()
          .matrix(m, n)
          .plus(filled(m, n, 1))
          .scaled(5),
      },
    }),
  ),
];

const LUO = [
  paper(
    "luo-2-3-1",
    "Zhang and Luo, §2.3.1",
    "An indefinite Sylvester equation, to which ADI and HSS do not apply.",
    { n: size(10, DENSE) },
    ({ n }) => ({
      kind: "sylvester",
      matrices: { A: banded(n, -4, 2, -4), B: banded(n, 3, 1, 3), C: Matrix.identity(n) },
    }),
  ),
  paper(
    "luo-3-4-3",
    "Zhang and Luo, §3.4.3",
    "A definite Sylvester equation for the descent methods.",
    { n: size(32, DENSE) },
    ({ n }) => ({
      kind: "sylvester",
      matrices: { A: banded(n, -1, 5, -1), B: banded(n, 2, 6, 2), C: Matrix.identity(n) },
    }),
  ),
  paper(
    "luo-4-4-2",
    "Zhang and Luo, §4.4.2",
    "An unstable LQR problem, on which ADMM from zero finds the wrong root.",
    { n: size(16, DENSE) },
    ({ n }) => ({
      matrices: {
        A: toDense(banded(n, 2, 6, 1)),
        B2: toDense(banded(n, 1, 5, 2)),
        Q: Matrix.identity(n),
      },
    }),
  ),
];

export const PAPER_EXAMPLES = [...LANZON, ...LI, ...ZHANG, ...LIU, ...LUO];
