/**
 * Arithmetic with 700 bits after the point, in which every double of these tests is exact. It shares
 * no code with the product. A matrix is an array of rows.
 */
const BITS = 700n;
const ONE = 1n << BITS;

export const exact = (value) => {
  const power = Math.max(0, 60 - Math.floor(Math.log2(Math.abs(value) || 1)));
  if (power > 700) return 0n;
  return BigInt(value * 2 ** power) << (BITS - BigInt(power));
};
const inexact = (value) => Number(value >> (BITS - 400n)) / 2 ** 400;
const mul = (a, b) => (a * b) >> BITS;
const div = (a, b) => (a << BITS) / b;
const abs = (a) => (a < 0n ? -a : a);

export const rowsOf = ({ rows, cols, data }) =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (__, j) => data[i + j * rows]),
  );
export const wide = (M) => rowsOf(M).map((row) => row.map(exact));
export const times = (A, B) =>
  A.map((row) => B[0].map((_, j) => row.reduce((sum, a, k) => sum + mul(a, B[k][j]), 0n)));
export const plus = (A, B, sign = 1n) => A.map((row, i) => row.map((a, j) => a + sign * B[i][j]));
export const blocks = (grid) =>
  grid.flatMap((band) => band[0].map((_, i) => band.flatMap((block) => block[i])));
const diagonal = (n, value) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (__, j) => (i === j ? value : 0n)));

function solve(A, B) {
  const M = blocks([[A, B]]);
  const n = A.length;
  for (let k = 0; k < n; k++) {
    const pivot = M.reduce(
      (best, row, i) => (i > k && abs(row[k]) > abs(M[best][k]) ? i : best),
      k,
    );
    [M[k], M[pivot]] = [M[pivot], M[k]];
    const inverse = div(ONE, M[k][k]);
    M[k] = M[k].map((entry) => mul(entry, inverse));
    M.forEach((row, i) => {
      if (i !== k && row[k] !== 0n) M[i] = row.map((entry, j) => entry - mul(row[k], M[k][j]));
    });
  }
  return M.map((row) => row.slice(n));
}

/** By the Faddeev–LeVerrier recursion and Routh's array. */
export function isHurwitz(A) {
  const coefficients = [ONE];
  let M = diagonal(A.length, ONE);
  for (let k = 1; k <= A.length; k++) {
    const product = times(A, M);
    coefficients.push(-product.reduce((sum, row, i) => sum + row[i], 0n) / BigInt(k));
    M = plus(product, diagonal(A.length, coefficients[k]));
  }
  let [upper, lower] = [0, 1].map((parity) => coefficients.filter((_, k) => k % 2 === parity));
  while (lower.length > 0) {
    if (lower[0] <= 0n) return false;
    const ratio = div(upper[0], lower[0]);
    [upper, lower] = [
      lower,
      upper.slice(1).map((entry, k) => entry - mul(ratio, lower[k + 1] ?? 0n)),
    ];
  }
  return true;
}

/** Whether the single input b reaches every mode of A. Both hold small whole numbers. */
export function isControllable(A, b) {
  const columns = [b];
  while (columns.length < A.length) columns.push(times(A, columns.at(-1)));
  const M = blocks([columns]).map((row) => row.map((entry) => entry >> BITS));
  const minor = (N, j) => N.slice(1).map((row) => row.toSpliced(j, 1));
  const determinant = (N) =>
    N.length === 0
      ? 1n
      : N[0].reduce(
          (sum, entry, j) => sum + (j % 2 ? -entry : entry) * determinant(minor(N, j)),
          0n,
        );
  return determinant(M) !== 0n;
}

/** The largest singular value of D + C(iω − A)⁻¹B, by squaring the real form of GᴴG. */
export function gainAt({ A, B, C, D }, frequency) {
  const n = A.length;
  const none = (M) => plus(M, M, -1n);
  const minusA = plus(none(A), A, -1n);
  const omega = exact(Math.min(frequency, 1e40));
  const pencil = blocks([
    [minusA, diagonal(n, -omega)],
    [diagonal(n, omega), minusA],
  ]);
  const X = solve(pencil, blocks([[B], [none(B)]]));
  const [re, im] = [plus(D, times(C, X.slice(0, n))), times(C, X.slice(n))];
  const G = blocks([
    [re, plus(none(im), im, -1n)],
    [im, re],
  ]).map((row) => row.map(inexact));
  let P = G[0].map((_, i) => G[0].map((__, j) => G.reduce((sum, row) => sum + row[i] * row[j], 0)));
  let logarithm = 0;
  for (let k = 0; k < 45; k++) {
    const size = Math.hypot(...P.flat());
    if (size === 0) return 0;
    logarithm += Math.log(size) / 2 ** k;
    const Q = P.map((row) => row.map((entry) => entry / size));
    P = Q.map((row) => row.map((_, j) => row.reduce((sum, entry, l) => sum + entry * Q[l][j], 0)));
  }
  return Math.exp(logarithm / 2);
}

/** From w to z, under u = −Kx or a controller. The plant has every matrix, and D22 = 0. */
export function closedLoop(matrices, { matrices: { K }, controller }) {
  const { A, B1, B2, C1, C, D11, D12, D21 } = Object.fromEntries(
    Object.entries(matrices).map(([role, M]) => [role, wide(M)]),
  );
  if (!controller) {
    const gain = wide(K);
    return { A: plus(A, times(B2, gain), -1n), B: B1, C: plus(C1, times(D12, gain), -1n), D: D11 };
  }
  const [Ak, Bk, Ck, Dk] = ["A", "B", "C", "D"].map((name) => wide(controller[name]));
  return {
    A: blocks([
      [plus(A, times(B2, times(Dk, C))), times(B2, Ck)],
      [times(Bk, C), Ak],
    ]),
    B: blocks([[plus(B1, times(B2, times(Dk, D21)))], [times(Bk, D21)]]),
    C: blocks([[plus(C1, times(D12, times(Dk, C))), times(D12, Ck)]]),
    D: plus(D11, times(D12, times(Dk, D21))),
  };
}
