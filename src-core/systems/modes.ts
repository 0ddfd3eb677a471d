import {
  confirmedMode,
  inUnitsOf,
  roundingLevel,
  unseenModes,
} from "../equations/riccati/modes.ts";
import { conjugate, distance, modulus, type Complex } from "../linalg/complex.ts";
import { eigensystem } from "../linalg/eigen.ts";
import { columnNorms } from "../linalg/entrywise.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { EPSILON, smallest } from "../linalg/scalars.ts";
import { marginOf } from "../linalg/stability.ts";
import { continuousPole } from "./frequency-response.ts";
import { balanced, polesOf, timeOf, type StateSpace } from "./state-space.ts";

export interface Pole extends Complex {
  /** The natural frequency in rad/s. */
  frequency: number;
  damping: number;
  /** How far the true pole may lie from this one, where that has been estimated. */
  error?: number;
}

export interface Mode extends Pole {
  stable: boolean;
  /** Missing where they were not tested. */
  controllable?: boolean;
  observable?: boolean;
}

function describePole(pole: Complex & { error?: number }, sampleTime: number): Pole {
  const s = continuousPole(pole, sampleTime);
  const frequency = modulus(s);
  return {
    re: pole.re,
    im: pole.im,
    frequency,
    damping: frequency === Infinity ? 1 : -s.re / frequency || 0,
    ...(pole.error !== undefined && { error: pole.error }),
  };
}

/** Least stable first. */
export function sortedPoles(poles: readonly Complex[], sampleTime: number): Pole[] {
  const time = timeOf({ sampleTime });
  return poles
    .toSorted((a, b) => marginOf(time, a) - marginOf(time, b) || b.im - a.im)
    .map((pole) => describePole(pole, sampleTime));
}

/** A pole nearer to the boundary than the rounding of A cannot be called stable. */
export const isClearlyStable = (system: StateSpace, pole: Complex): boolean =>
  marginOf(timeOf(system), pole) >
  4 * EPSILON * Math.min(system.A.norm(), modulus(pole) + system.A.norm() / system.A.rows);

/** Above this order, recomputing every suspect mode would cost O(n⁴). */
const RECOMPUTED_ORDER = 60;

/**
 * A test of whether C sees a pole of A. Eigenvectors settle most poles, and the rank test the
 * repeated ones.
 */
function seenBy(A: Matrix, C: Matrix, poles: readonly Complex[]): (pole: Complex) => boolean {
  const { values, vectors } = eigensystem(A);
  const seen = columnNorms(inUnitsOf(A, C).times(vectors));
  const noise = roundingLevel(A.rows) * (A.norm() || 1);
  const steps = A.rows <= RECOMPUTED_ORDER ? undefined : 0;
  const hidden = [
    ...values.filter(
      (eigenvalue, k) =>
        seen[k] <= noise &&
        confirmedMode(A, C, { eigenvalue, vector: vectors.columns(k, 1), noise }, undefined, steps),
    ),
    ...[...unseenModes(A, C, (point) => point)].map(({ eigenvalue }) => eigenvalue),
  ];
  const nearest = hidden
    .flatMap((value) => [value, conjugate(value)])
    .map((value) => ({
      value,
      reach:
        2 * smallest(poles.map((pole) => distance(pole, value))) +
        Math.min(noise, 1e-6 * modulus(value)),
    }));
  return (pole) => nearest.every(({ value, reach }) => distance(pole, value) > reach);
}

export function modesOf(system: StateSpace): Mode[] {
  const scaled = balanced(system);
  const { A, B, C } = scaled;
  const poles = sortedPoles(polesOf(scaled), system.sampleTime);
  const isReached = seenBy(A.adjoint(), B.adjoint(), poles);
  const isSeen = seenBy(A, C, poles);
  return poles.map((pole) => ({
    ...pole,
    stable: isClearlyStable(scaled, pole),
    controllable: isReached(pole),
    observable: isSeen(pole),
  }));
}
