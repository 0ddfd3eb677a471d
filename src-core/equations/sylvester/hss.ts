/**
 * Solves AX + XB = C by splitting A and B into Hermitian parts H and skew-Hermitian parts S. With
 * g = α + β, the half steps find corrections from gZ + H(A)Z + ZH(B) = R and
 * gZ + S(A)Z + ZS(B) = R.
 *
 * Converges for every g > 0 if H(A) and H(B) have least eigenvalues of positive sum, or if −A and
 * −B do. (Bai, J. Comput. Math. 29, 2011.)
 */
import type { Monitor } from "../../base/monitor.ts";
import { automatic } from "../../base/options.ts";
import { failure } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { complex, divide } from "../../linalg/complex.ts";
import { hermitianEigensystem } from "../../linalg/eigen.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { hull } from "../../shifts/interval.ts";
import { AGAINST_CONSTANT, POSITIVE } from "../solving/iteration-options.ts";
import { defineMethod, type Method } from "../solving/method.ts";
import { solveRoughly } from "./gmres.ts";
import { Sides } from "./sides.ts";
import { alternate } from "./splitting.ts";
import { LinearSystem } from "./system.ts";

/** Makes a solver for gZ + PZ + ZQ = R, where P and Q are both Hermitian or both skew-Hermitian. */
type HalfStep = (
  g: number,
  P: Matrix,
  Q: Matrix,
  isSkew: boolean,
  monitor: Monitor,
) => (R: Matrix) => Matrix;

const byDiagonalizing: HalfStep = (g, P, Q, isSkew) => {
  const [left, right] = [P, Q].map((M) =>
    hermitianEigensystem(isSkew ? M.scaled(complex(0, -1)) : M),
  );
  const [U, V] = [left.vectors, right.vectors];
  return (R) => {
    const T = U.adjointTimes(R).times(V);
    const Y = Matrix.build(T.rows, T.cols, (i, j) => {
      const sum = left.values[i] + right.values[j];
      if (isSkew) return divide(T.entry(i, j), complex(g, sum));
      return T.isComplex ? divide(T.entry(i, j), complex(g + sum)) : T.get(i, j) / (g + sum);
    });
    const Z = U.times(Y).timesAdjoint(V);
    return P.isComplex || Q.isComplex || R.isComplex ? Z : Z.real();
  };
};

const byGmres: HalfStep = (g, P, Q, _isSkew, monitor) => {
  const sides = Sides.of(P, Q);
  return (R) => solveRoughly((Z) => sides.apply(Z).plus(Z, g), R, monitor);
};

/** The least and the largest eigenvalue of Z ↦ H(A)Z + ZH(B). */
export function hermitianRange(A: Matrix, B: Matrix): [number, number] {
  const [ofA, ofB] = [A, B].map((M) => hull(hermitianEigensystem(M.hermitianPart()).values));
  return [ofA[0] + ofB[0], ofA[1] + ofB[1]];
}

function hssVariant(
  info: Pick<Method, "id" | "title" | "summary" | "citation">,
  halfStep: HalfStep,
): Method {
  return defineMethod({
    ...info,
    equations: ["sylvester"],
    needs: ["definite-parts"],
    options: {
      ...AGAINST_CONSTANT,
      alpha: automatic("One shift; only the sum of the two matters", POSITIVE),
      beta: automatic("The other shift", POSITIVE),
    },
    run(problem, options, monitor) {
      const [low, high] = hermitianRange(problem.matrix("A"), problem.matrix("B"));
      if (!(low * high > 0)) {
        const message =
          `${info.title} needs Hermitian parts of A and B whose sum is definite, but its ` +
          `eigenvalues reach from ${formatNumber(low)} to ${formatNumber(high)}.`;
        throw failure(
          "not-applicable",
          message,
          "The methods cg and bartels-stewart have no such need.",
        );
      }
      const signed = [problem.matrix("A"), problem.matrix("B"), LinearSystem.of(problem).C];
      const [A, B, C] = signed.map((M) => M.scaled(Math.sign(low)));
      const HA = A.hermitianPart();
      const HB = B.hermitianPart();
      const SA = A.minus(HA);
      const SB = B.minus(HB);
      // The first term is the textbook's, and alone it is up to five times slower.
      const best = (): number =>
        Math.max(Math.sqrt(low * high) / 2, (spectralNorm(SA) + spectralNorm(SB)) / 4);
      const g =
        monitor.choose("alpha", options.alpha, best) + monitor.choose("beta", options.beta, best);
      const splitting = {
        first: halfStep(g, HA, HB, false, monitor),
        second: halfStep(g, SA, SB, true, monitor),
      };
      const system = new LinearSystem(Sides.of(A, B), C);
      return { X: system.solveBy(alternate(system, splitting), info.title, options, monitor) };
    },
  });
}

export const hssMethod = hssVariant(
  {
    id: "hss",
    title: "HSS",
    summary: "Splits into Hermitian and skew parts. Converges for any shift, slower than ADI.",
    citation: "Bai, J. Comput. Math. 29, 2011",
  },
  byDiagonalizing,
);

export const inexactHssMethod = hssVariant(
  {
    id: "inexact-hss",
    title: "Inexact HSS",
    summary: "HSS with a few GMRES steps for each half step.",
    citation: "Liu, Zhou and Zhang, Numer. Linear Algebra Appl. 27, 2020",
  },
  byGmres,
);
