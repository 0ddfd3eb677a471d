import { InputError } from "../../base/errors.ts";
import { formatList } from "../../base/wording.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest } from "../../linalg/scalars.ts";
import type { Time } from "../../linalg/stability.ts";
import { toDense, type AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { EQUATIONS, type EquationId } from "../catalogue.ts";
import { checkDenseSize } from "./limits.ts";
import { checkShapes, type NamedMatrices } from "./shapes.ts";

/** The matrices of an equation, checked against its roles. */
export class GivenMatrices {
  readonly equation: EquationId;
  readonly gamma: number;
  protected readonly matrices: NamedMatrices;

  /**
   * @param matrices By role. Those that the equation has no role for are left out.
   * @throws InputError if one is missing, empty, not finite or of the wrong shape.
   */
  constructor(equation: EquationId, matrices: NamedMatrices, gamma = 1) {
    const { roles, required } = EQUATIONS[equation];
    this.equation = equation;
    this.gamma = gamma;
    this.matrices = Object.fromEntries(roles.map(({ name }) => [name, matrices[name]]));
    const missing = required.find((group) => !group.some((name) => this.has(name)));
    if (missing) {
      const message = `The matrix ${formatList(missing, "or")} is missing.`;
      throw new InputError(message, { subject: missing[0] });
    }
    checkShapes(roles, this.matrices);
    const clashing = ["B", "R", "S"].filter(
      (name) => equation !== "coupled" && this.has("G") && this.has(name),
    );
    if (clashing.length > 0) {
      throw new InputError(
        `G stands for BR⁻¹Bᴴ, so it cannot be given with ${formatList(clashing)}.`,
        {
          subject: "G",
          hint: `Add --ignore G, or --ignore ${clashing.join(",")}.`,
        },
      );
    }
  }

  get time(): Time {
    return this.equation === "dare" || this.equation === "dlyap" ? "discrete" : "continuous";
  }

  /** The number of states. */
  get order(): number {
    return this.stored("A").rows;
  }

  get largestDimension(): number {
    return largest(Object.values(this.matrices).map((M) => (M ? Math.max(M.rows, M.cols) : 0)));
  }

  get isComplex(): boolean {
    return Object.values(this.matrices).some((matrix) => matrix?.isComplex);
  }

  has(role: string): boolean {
    return this.matrices[role] !== undefined;
  }

  /** A matrix as it was given, dense or sparse. */
  stored(role: string): AnyMatrix {
    const matrix = this.matrices[role];
    if (!matrix) throw new Error(`This problem has no ${role}.`);
    return matrix;
  }

  /** A matrix for a dense method. */
  matrix(role: string): Matrix {
    checkDenseSize(this.largestDimension, this.isComplex);
    return toDense(this.stored(role));
  }

  optional(role: string): Matrix | undefined {
    return this.has(role) ? this.matrix(role) : undefined;
  }
}
