/**
 * Balanced truncation by the square-root method (Tombs and Postlethwaite, Int. J. Control 46,
 * 1987).
 */
import { converge, type Monitor } from "../../base/monitor.ts";
import { lowRankAdi, requireStablePencil } from "../../equations/low-rank/lr-adi.ts";
import { gramianFactors } from "../../equations/lyapunov/hammarling.ts";
import { svd } from "../../linalg/factorizations.ts";
import { withSign } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { total } from "../../linalg/scalars.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { stateScales, timeOf, type StateSpace } from "../state-space.ts";

/** A system whose A and E are known only through a pencil. */
export interface LargeSystem extends Omit<StateSpace, "A"> {
  pencil: ShiftedPencil;
}

/** States with Hankel values below this share of the largest are noise. */
const NOISE = 1e-13;
/**
 * The Gramians' residual, which has to be far below the accuracy that is wanted of small Hankel
 * values.
 */
export const GRAMIAN_LIMITS = { tol: 1e-14, maxIterations: 1000 };

export class Balancing {
  readonly hankelValues: Float64Array;
  /** Factors of the controllability and the observability Gramian. */
  readonly controllability: Matrix;
  readonly observability: Matrix;
  private readonly system: Omit<StateSpace, "A">;
  private readonly timesA: (X: Matrix) => Matrix;
  private readonly directions: { U: Matrix; V: Matrix };

  private constructor(
    system: Balancing["system"],
    [P, Q]: Matrix[],
    timesA: Balancing["timesA"],
    timesE: Balancing["timesA"],
  ) {
    const { U, values, V } = svd(Q.adjointTimes(timesE(P)));
    this.controllability = P;
    this.observability = Q;
    this.hankelValues = values;
    this.system = system;
    this.timesA = timesA;
    this.directions = { U, V };
  }

  /**
   * @param negligible Hankel values that stem from this share of B and C may be left out.
   * @throws Unsolved unless the system is stable.
   */
  static dense(system: StateSpace, negligible?: number, states = stateScales(system)): Balancing {
    const { A } = system;
    const factors = gramianFactors(timeOf(system), system, states, negligible);
    return new Balancing(
      system,
      factors,
      (X) => A.times(X),
      (X) => X,
    );
  }

  /** With factors of other Gramians than its own, such as weighted ones. No error bound holds. */
  static ofFactors(system: StateSpace, controllability: Matrix, observability: Matrix): Balancing {
    return new Balancing(
      system,
      [controllability, observability],
      (X) => system.A.times(X),
      (X) => X,
    );
  }

  /** Of a system between two bases, with the factors in their coordinates. A and E may be oblong. */
  static ofProjection(system: StateSpace & { E: Matrix }, factors: Matrix[]): Balancing {
    return new Balancing(
      system,
      factors,
      (X) => system.A.times(X),
      (X) => system.E.times(X),
    );
  }

  /** @throws Unsolved if an unstable mode is found or ADI does not converge. */
  static lowRank(system: LargeSystem, monitor: Monitor): Balancing {
    const { pencil, B, C } = system;
    requireStablePencil(pencil, "A Gramian");
    const factor = (name: string, side: ShiftedPencil, F: Matrix): Matrix => {
      const steps = lowRankAdi(side, "projection", GRAMIAN_LIMITS.tol, monitor)(withSign(F));
      return converge(steps, { name, ...GRAMIAN_LIMITS }, monitor).X.compressed().Z;
    };
    const factors = [
      factor("Controllability Gramian", pencil, B),
      factor("Observability Gramian", pencil.adjoint, C.adjoint()),
    ];
    return new Balancing(
      system,
      factors,
      (X) => pencil.timesA(X),
      (X) => pencil.timesE(X),
    );
  }

  /** The states that matter at all. */
  get numericalOrder(): number {
    return Math.max(
      1,
      this.hankelValues.filter((value) => value > NOISE * this.hankelValues[0]).length,
    );
  }

  /** The H∞ norm of the error is at most twice the sum of the Hankel values that are dropped. */
  errorBound(order: number): number {
    return 2 * total(this.hankelValues.subarray(order));
  }

  /** The least order whose error bound is at most this share of the largest Hankel value. */
  orderFor(share: number): number {
    let order = this.numericalOrder;
    while (order > 1 && this.errorBound(order - 1) <= share * this.hankelValues[0]) order--;
    return order;
  }

  truncate(order: number): StateSpace {
    const weights = this.hankelValues
      .slice(0, order)
      .map((value) => (value > 0 ? value ** -0.5 : 0));
    const right = this.controllability.times(
      this.directions.V.columns(0, order).rescaled(undefined, weights),
    );
    const left = this.observability.times(
      this.directions.U.columns(0, order).rescaled(undefined, weights),
    );
    const { B, C, D, sampleTime } = this.system;
    const A = left.adjointTimes(this.timesA(right));
    // A system that passes nothing on is given one stable state that does the same.
    return {
      A: weights[0] > 0 || sampleTime > 0 ? A : A.shifted(-1),
      B: left.adjointTimes(B),
      C: C.times(right),
      D,
      sampleTime,
    };
  }
}
