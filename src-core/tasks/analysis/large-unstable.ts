/**
 * What can be said of a large plant that has no Gramians, because a few of its modes are not
 * stable.
 */
import { Unsolved, attempt } from "../../base/refusal.ts";
import { mirrorUnstableModes } from "../../equations/low-rank/mirroring.ts";
import { findUnstableModes } from "../../equations/low-rank/unstable-modes.ts";
import type { Complex } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { sortedPoles } from "../../systems/modes.ts";
import type { Plant } from "../../systems/plant.ts";
import { pencilOf } from "../../systems/reduction/large-plant.ts";
import type { Analysis } from "./analysis.ts";

/**
 * The modes that are not stable, if these inputs can move them all.
 *
 * @throws Unsolved if that is left open.
 */
function movableModes(pencil: ShiftedPencil, inputs: Matrix): Complex[] | undefined {
  const found = attempt(() => mirrorUnstableModes(pencil, inputs, true));
  if (!(found instanceof Unsolved)) return found?.moved ?? [];
  if (found.refusal.reason === "not-stabilizable") return undefined;
  throw found;
}

/** Undefined if the search finds no such mode. */
export function analyzeLargeUnstable(plant: Plant): Analysis | undefined {
  const pencil = pencilOf(plant);
  const { adjoint } = pencil;
  const first = findUnstableModes(pencil, true);
  if (!first) return undefined;
  const reached = movableModes(adjoint, plant.B2);
  const seen = movableModes(pencil, plant.C2.adjoint());
  const poles = [reached, seen].find((list) => list?.length) ?? first.eigenvalues;
  return {
    stable: false,
    stabilizable: reached !== undefined,
    detectable: seen !== undefined,
    poles: sortedPoles(poles, 0).map((pole) => ({ ...pole, stable: false })),
    stabilityCheck:
      "Only poles that are not stable are listed. " +
      "The search for them could miss a fast, barely unstable mode.",
  };
}
