import { failure, type Unsolved } from "../../base/refusal.ts";
import { solveExtended } from "../../linalg/extended.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { refinedSubspace } from "../../linalg/refined-eigen.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { defineMethod } from "../solving/method.ts";
import type { RiccatiData } from "./data.ts";
import { exactHamiltonian, fromStandardSolution, graphOf, hamiltonian } from "./forms.ts";
import { solveScaled } from "./scaling.ts";

export function unevenSplit(stable: number, needed: number): Unsolved {
  const message = `The Hamiltonian has ${stable} stable eigenvalues where ${needed} are needed.`;
  return failure("breakdown", message);
}

/**
 * Solves a Riccati equation for its stabilizing X by the ordered Schur form of the Hamiltonian:
 * with the stable eigenvalues first, the leading n Schur vectors [U1; U2] give X = U2 U1⁻¹.
 *
 * Needs no eigenvalue on the imaginary axis. It inverts E, and R in continuous time, so `qz` is
 * better when those are ill conditioned. O(n³) time. (Laub, IEEE TAC 24, 1979.)
 */
export function solveBySchur(data: RiccatiData): Matrix {
  const n = data.A.rows;
  const { U, count } = reorderSchur(schur(hamiltonian(data)), ({ re }) => re < 0);
  if (count !== n) throw unevenSplit(count, n);
  return fromStandardSolution(data, graphOf(U.columns(0, n)));
}

/**
 * The same with the Hamiltonian in extended precision. Under a high gain, rounding BR⁻¹Bᴴ once is
 * enough to move its slow eigenvalues across the axis.
 */
export function solveByRefinedSchur(data: RiccatiData): Matrix {
  const n = data.A.rows;
  const basis = refinedSubspace(exactHamiltonian(data), ({ re }) => re < 0);
  if (basis.high.cols !== n) throw unevenSplit(basis.high.cols, n);
  const [top, bottom] = [0, n].map((row) =>
    basis.map((part) => part.block(row, 0, n, n)).adjoint(),
  );
  return fromStandardSolution(data, solveExtended(top, bottom).high);
}

export const schurMethod = defineMethod({
  id: "schur",
  equations: ["care", "dare", "hinf"],
  title: "Ordered Schur form",
  summary: "The classical direct method, and the one to compare others with.",
  needs: [],
  options: {},
  citation: "Laub, IEEE Trans. Automatic Control 24, 1979",
  run: ({ riccati }) => ({ X: solveScaled(riccati.data, solveBySchur) }),
});
