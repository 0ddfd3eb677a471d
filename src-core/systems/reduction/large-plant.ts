import { memoized } from "../../base/memo.ts";
import type { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { fitsDense } from "../../equations/problem/limits.ts";
import { regularPencil } from "../../equations/problem/mass-matrix.ts";
import { LOW_RANK_ORDER } from "../../equations/solving/auto.ts";
import { isWorthSparse, type ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import type { Plant } from "../plant.ts";
import { Balancing } from "./balancing.ts";

export const PATHS = ["auto", "dense", "low-rank"] as const;

/** The error of a stand-in for a large system, as a share of its largest Hankel value. */
export const STAND_IN_ERROR = 1e-9;

export function isLarge({ A, E, sampleTime }: Plant): boolean {
  return (
    sampleTime === 0 && A.rows >= LOW_RANK_ORDER && isWorthSparse(A) && (!E || isWorthSparse(E))
  );
}

/** It is kept with the plant, since it holds the analysis of its pattern. */
export const pencilOf = memoized(({ A, E }: Plant): ShiftedPencil => regularPencil(A, E));

/**
 * The low-rank balancing of a plant that takes that path. Where `auto` finds that it fails, none.
 */
export function lowRankBalancing(
  plant: Plant,
  path: (typeof PATHS)[number],
  monitor: Monitor,
): Balancing | undefined {
  if (path === "dense" || plant.sampleTime > 0 || (path === "auto" && !isLarge(plant))) {
    return undefined;
  }
  const found = attempt(() =>
    Balancing.lowRank(
      { pencil: pencilOf(plant), B: plant.B2, C: plant.C2, D: plant.D22, sampleTime: 0 },
      monitor,
    ),
  );
  if (!(found instanceof Unsolved)) return found;
  if (path === "low-rank" || !fitsDense(plant.A.rows, false)) throw found;
  monitor.note(found.message);
  return undefined;
}
