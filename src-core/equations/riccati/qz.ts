import { unlessBreakdown } from "../../base/errors.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { generalizedSchur, reorderGeneralizedSchur } from "../../linalg/schur.ts";
import { marginOf } from "../../linalg/stability.ts";
import { defineMethod } from "../solving/method.ts";
import type { RiccatiData } from "./data.ts";
import { extendedPencil, graphOf } from "./forms.ts";
import { solveScaled } from "./scaling.ts";
import { unevenSplit } from "./schur.ts";

/**
 * Solves a Riccati equation for its stabilizing X by the ordered QZ form of the extended pencil:
 * the leading n right Schur vectors [Z1; Z2] give XE = Z2 Z1⁻¹.
 *
 * The pencil holds R, E and A as they are, so none is inverted and R may be singular in discrete
 * time. Several times the cost of `schur`. (Arnold and Laub, Proc. IEEE 72, 1984.)
 */
export function solveByQz(data: RiccatiData): Matrix {
  const n = data.A.rows;
  const { M, L } = extendedPencil(data);
  const stableGraph = (first: Matrix): Matrix => {
    const form = generalizedSchur(first, L);
    const { Z, count } = reorderGeneralizedSchur(form, (value) => marginOf(data.time, value) > 0);
    if (count !== n) throw unevenSplit(count, n);
    return graphOf(Z.columns(0, n));
  };
  // LAPACK refuses some swaps of real 2×2 blocks that it makes without trouble in complex form.
  const XE = M.isComplex
    ? stableGraph(M)
    : (unlessBreakdown(() => stableGraph(M)) ?? stableGraph(M.toComplex()).real());
  return (data.E ? new EquilibratedLU(data.E).solveAdjoint(XE.adjoint()) : XE).hermitianPart();
}

export const qzMethod = defineMethod({
  id: "qz",
  equations: ["care", "dare", "hinf"],
  title: "QZ form of the extended pencil",
  summary:
    "For an ill-conditioned or singular R, or an ill-conditioned E. The slowest direct method.",
  needs: [],
  options: {},
  citation: "Van Dooren, SIAM J. Sci. Stat. Comput. 2, 1981; Arnold and Laub, Proc. IEEE 72, 1984",
  run: ({ riccati }) => ({ X: solveScaled(riccati.data, solveByQz) }),
});
