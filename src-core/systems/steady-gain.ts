import { columnNorms, magnitudes } from "../linalg/entrywise.ts";
import { EquilibratedLU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { balanced, type StateSpace } from "./state-space.ts";

/** An entry this small beside the state that it is read from is zero but for rounding. */
const NEGLIGIBLE = 1e-10;

/** Where a stable system comes to rest under unit steps, with exact zeros for what does not move. */
export function steadyGain(system: StateSpace): Matrix {
  const { A, B, C, D, sampleTime } = balanced(system);
  if (A.rows === 0) return D;
  const states = new EquilibratedLU(sampleTime > 0 ? A.shifted(-1) : A).solve(B);
  const gain = D.minus(C.times(states));
  const [read, reached, direct] = [columnNorms(C.adjoint()), columnNorms(states), magnitudes(D)];
  return Matrix.build(gain.rows, gain.cols, (i, j) =>
    Math.abs(gain.get(i, j)) > NEGLIGIBLE * (read[i] * reached[j] + direct.get(i, j))
      ? gain.get(i, j)
      : 0,
  );
}
