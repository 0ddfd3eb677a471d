/**
 * Coordinates in which rounding a coefficient moves only its own pole: real blocks of order 1 or 2,
 * and a larger Schur block wherever poles lie too close together to be parted. A block grows by the
 * nearest pole until the Sylvester equation that splits it off is well conditioned. O(n⁴) at worst.
 * (Bavely and Stewart, SIAM J. Numer. Anal. 16, 1979.)
 */
import { unlessBreakdown } from "../base/errors.ts";
import { Unsolved, attempt } from "../base/refusal.ts";
import { complex, distance, type Complex } from "../linalg/complex.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import { Matrix, blockDiagonal } from "../linalg/matrix.ts";
import { reorderSchur, schur } from "../linalg/schur.ts";
import { decoupled } from "../systems/reduction/stable-part.ts";
import { balanced, type StateSpace } from "../systems/state-space.ts";

/** Parting two blocks magnifies the rounding of B and C by this at most: two digits of seven. */
const MOST_MAGNIFIED = 100;

const upper = ({ re, im }: Complex): Complex => complex(re, Math.abs(im));

/** The system as the sum of its first block and the rest, unless it is one block. */
function parted(system: StateSpace): [StateSpace, StateSpace] | undefined {
  const form = schur(system.A);
  const away = (pole: Complex): number => distance(upper(pole), upper(form.eigenvalues[0]));
  const reaches = [...new Set(form.eigenvalues.map(away))].sort((a, b) => a - b).slice(0, -1);
  const I = Matrix.identity(system.A.rows);
  for (const reach of reaches) {
    const split = attempt(() =>
      unlessBreakdown(() => {
        const ordered = reorderSchur(form, (pole) => away(pole) <= reach);
        const [bases] = decoupled({ ...system, B: I, C: I, D: I }, ordered);
        const isSafe = bases.B.norm() <= MOST_MAGNIFIED * Math.sqrt(ordered.count);
        return isSafe ? decoupled(system, ordered) : undefined;
      }),
    );
    if (split && !(split instanceof Unsolved)) return split;
  }
  return undefined;
}

function blocksOf(system: StateSpace): StateSpace[] {
  const parts = parted(system);
  if (parts) return [parts[0], ...blocksOf(parts[1])];
  const { U, T } = schur(system.A);
  return [{ ...system, A: T, B: U.adjointTimes(system.B), C: system.C.times(U) }];
}

/**
 * The same system, with each block scaled so that its rows of B and columns of C have one norm.
 *
 * @param further More columns for B, which take no part in the scaling.
 */
export function modalForm(system: StateSpace, further: Matrix): StateSpace {
  const own = system.B.cols;
  const whole = balanced({ ...system, B: sideBySide([system.B, further]) });
  const blocks = blocksOf(whole).map(({ A, B, C }) => {
    const ratio = Math.sqrt(C.norm() / B.columns(0, own).norm());
    const scale = ratio > 0 && ratio < Infinity ? ratio : 1;
    return { A, B: B.scaled(scale), C: C.scaled(1 / scale) };
  });
  return {
    ...system,
    A: blockDiagonal(blocks.map(({ A }) => A)),
    B: Matrix.blocks(blocks.map(({ B }) => [B])),
    C: sideBySide(blocks.map(({ C }) => C)),
  };
}
