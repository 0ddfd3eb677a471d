import { failure } from "../base/refusal.ts";
import { formatComplex } from "../base/wording.ts";
import { complex, modulus, scale, type Complex } from "./complex.ts";
import type { Estimate } from "./refined-eigen.ts";
import { minimizer } from "./scalars.ts";

export type Time = "continuous" | "discrete";

/** How far inside the stable region a pole is; negative outside it. */
export function marginOf(time: Time, pole: Complex): number {
  return time === "continuous" ? -pole.re : 1 - modulus(pole);
}

export const leastStable = (time: Time, poles: readonly Complex[]): Complex =>
  minimizer(poles, (pole) => marginOf(time, pole));

export const stabilityMargin = (time: Time, poles: readonly Complex[]): number =>
  marginOf(time, leastStable(time, poles));

export const isStable = (time: Time, poles: readonly Complex[]): boolean =>
  poles.every((pole) => marginOf(time, pole) > 0);

export const isSurelyStable = (time: Time, pole: Estimate): boolean =>
  marginOf(time, pole) > pole.error;

export const isSurelyUnstable = (time: Time, pole: Estimate): boolean =>
  marginOf(time, pole) < -pole.error;

export function requireStabilizing(time: Time, closedLoopPoles: readonly Complex[]): void {
  if (isStable(time, closedLoopPoles)) return;
  const pole = formatComplex(leastStable(time, closedLoopPoles));
  const message = `The computed X does not stabilize: the closed loop has a pole at ${pole}.`;
  throw failure("not-stabilizing", message);
}

/** The nearest point on the edge of the stable region. */
export function ontoBoundary(time: Time, pole: Complex): Complex {
  if (time === "continuous") return complex(0, pole.im);
  return modulus(pole) === 0 ? complex(1) : scale(pole, 1 / modulus(pole));
}

export const boundaryName = (time: Time): string =>
  time === "continuous" ? "imaginary axis" : "unit circle";
