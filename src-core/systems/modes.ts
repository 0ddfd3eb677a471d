import {
  confirmedMode,
  inUnitsOf,
  roundingLevel,
  unseenModes,
} from "../equations/riccati/modes.ts";
import { conjugate, distance, modulus, type Complex } from "../linalg/complex.ts";
import { spectralParts } from "../linalg/decoupling.ts";
import { eigensystem } from "../linalg/eigen.ts";
import { columnNorms } from "../linalg/entrywise.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { EPSILON, smallest } from "../linalg/scalars.ts";
import { marginOf } from "../linalg/stability.ts";
import { principalBlock } from "../linalg/subspaces.ts";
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
export function clearlyStableIn(system: StateSpace): (pole: Complex) => boolean {
  const size = system.A.norm();
  return (pole) =>
    marginOf(timeOf(system), pole) >
    4 * EPSILON * Math.min(size, modulus(pole) + size / system.A.rows);
}

/** Above this order, recomputing every suspect mode would cost O(n⁴). */
const RECOMPUTED_ORDER = 60;

/** An eigenvector that is seen by this share of the norm stays so under any rounding, if it is simple. */
const PLAINLY_SEEN = 1e-6;

/** The eigenvalues of A that C does not see. Eigenvectors settle most, and the rank test the repeated ones. */
function unseenPoles(A: Matrix, C: Matrix, isPart: boolean): Complex[] {
  const { values, vectors } = eigensystem(A);
  const seen = columnNorms(inUnitsOf(A, C).times(vectors));
  const size = A.norm() || 1;
  const isSimple = A.rows === 1 || (A.rows === 2 && distance(values[0], values[1]) > 0.01 * size);
  if (isPart && isSimple && smallest(seen) > PLAINLY_SEEN * size) return [];
  const noise = roundingLevel(A.rows) * size;
  const steps = A.rows <= RECOMPUTED_ORDER ? undefined : 0;
  return [
    ...values.filter(
      (eigenvalue, k) =>
        seen[k] <= noise &&
        confirmedMode(A, C, { eigenvalue, vector: vectors.columns(k, 1), noise }, undefined, steps),
    ),
    ...[...unseenModes(A, C, (point) => point)].map(({ eigenvalue }) => eigenvalue),
  ];
}

/**
 * A test of whether C sees a pole of A.
 *
 * @param parts Sets of states that can be tested by themselves.
 */
function seenBy(
  A: Matrix,
  C: Matrix,
  poles: readonly Complex[],
  parts: number[][],
): (pole: Complex) => boolean {
  const noise = roundingLevel(A.rows) * (A.norm() || 1);
  const hidden =
    parts.length > 1
      ? parts.flatMap((part) => unseenPoles(principalBlock(A, part), C.pickColumns(part), true))
      : unseenPoles(A, C, false);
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
  const isStable = clearlyStableIn(scaled);
  const parts = A.rows > RECOMPUTED_ORDER ? spectralParts(A) : [];
  const isReached = seenBy(A.adjoint(), B.adjoint(), poles, parts);
  const isSeen = seenBy(A, C, poles, parts);
  return poles.map((pole) => ({
    ...pole,
    stable: isStable(pole),
    controllable: isReached(pole),
    observable: isSeen(pole),
  }));
}
