/** Each connection against the same algebra on the frequency responses of its parts. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { LU } from "../../../src-core/linalg/lu.ts";
import { Matrix, blockDiagonal } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import {
  append,
  feedback,
  lft,
  merged,
  series,
  stacked,
  sum,
} from "../../../src-core/systems/connections.ts";
import { FrequencyResponse } from "../../../src-core/systems/frequency-response.ts";
import { errorOf, seeded } from "../helpers.ts";

const solve = (M, B) => new LU(M).solve(B);

function lowerLft(P, K) {
  const [P11, P12, P21, P22] = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ].map(([i, j]) => P.block(i, j, 1, 1));
  const k = K.block(0, 0, 1, 1);
  const u = solve(
    k.times(P22).negated().shifted(1),
    Matrix.blocks([[k.times(P21), K.block(0, 1, 1, 1)]]),
  );
  return Matrix.blocks([[P11, Matrix.zeros(1)]]).plus(P12.times(u));
}

test.each([
  ["series", series, (G, H) => H.times(G)],
  ["sum", sum, (G, H) => G.plus(H)],
  ["append", append, (G, H) => blockDiagonal([G, H])],
  ["stacked", stacked, (G, H) => Matrix.blocks([[G], [H]])],
  ["merged", merged, (G, H) => Matrix.blocks([[G, H]])],
  ["feedback", feedback, (G, H) => solve(G.times(H).shifted(1), G)],
  ["lft", (P, K) => lft(P, series(K, Matrix.fromRows([[1, 0]])), 1), lowerLft],
])("%s", (_, connect, ofResponses) => {
  const property = fc.property(fc.nat(), fc.nat(3), fc.boolean(), (seed, order, isDiscrete) => {
    const random = new RandomSource(seed);
    const [G, H] = [3, order].map((n) => ({
      A: random.matrix(n, n),
      B: random.matrix(n, 2),
      C: random.matrix(2, n),
      D: random.matrix(2, 2).scaled(0.3),
      sampleTime: Number(isDiscrete),
    }));
    const at = (system) => new FrequencyResponse(system).at(1.3);
    expect(errorOf(at(connect(G, H)), ofResponses(at(G), at(H)))).toBeLessThan(1e-11);
  });
  fc.assert(property, seeded(20));
});
