import { InputError } from "../../base/errors.ts";
import { extended, type Extended } from "../../linalg/extended.ts";
import { isSingular } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { isRiccati } from "../catalogue.ts";
import type { DenseEquation } from "../judge/dense-equation.ts";
import { lowRankForm, type LowRankEquation } from "../low-rank/equation.ts";
import type { RiccatiData } from "../riccati/data.ts";
import { RiccatiEquation } from "../riccati/equation.ts";
import { HinfEquation } from "../riccati/hinf-equation.ts";
import { coupledEquation } from "../sylvester/coupled.ts";
import { LinearEquation } from "../sylvester/equation.ts";
import { GivenMatrices } from "./given.ts";
import { singularMass } from "./mass-matrix.ts";
import { hermitianWeight } from "./weights.ts";

/** An equation with checked data. Its dense form is built when a method first asks for it. */
export class Problem extends GivenMatrices {
  private denseRiccati: RiccatiEquation | undefined;
  private thinForm: LowRankEquation | undefined;
  private denseLinear: LinearEquation | undefined;

  get hasDenseForm(): boolean {
    return (this.denseRiccati ?? this.denseLinear) !== undefined;
  }

  withGamma(gamma: number): Problem {
    return new Problem(this.equation, this.matrices, gamma);
  }

  get dense(): DenseEquation {
    return isRiccati(this.equation) ? this.riccati : this.linear;
  }

  get riccati(): RiccatiEquation {
    return (this.denseRiccati ??= this.buildRiccati());
  }

  get hinf(): HinfEquation {
    if (this.riccati instanceof HinfEquation) return this.riccati;
    throw new Error(`${this.equation} is not the H∞ equation.`);
  }

  get linear(): LinearEquation {
    return (this.denseLinear ??= this.buildLinear());
  }

  get lowRank(): LowRankEquation {
    return (this.thinForm ??= lowRankForm(this));
  }

  private buildLinear(): LinearEquation {
    const A = this.matrix("A");
    if (this.equation === "coupled") {
      this.regularMass();
      return coupledEquation(this);
    }
    if (this.equation !== "sylvester") {
      return LinearEquation.lyapunov(this.time, A, this.optional("E"), this.lyapunovConstant());
    }
    const C = this.has("C")
      ? extended(this.matrix("C"))
      : extended(this.matrix("U")).times(this.matrix("V").adjoint());
    return LinearEquation.sylvester(A, this.matrix("B"), C);
  }

  private regularMass(): Matrix | undefined {
    const E = this.optional("E");
    if (!E || !isSingular(E)) return E;
    throw singularMass();
  }

  private lyapunovConstant(): Extended {
    return this.has("Q") ? extended(this.matrix("Q")) : gramian(this.matrix("B"));
  }

  private buildRiccati(): RiccatiEquation {
    const A = this.matrix("A");
    const E = this.regularMass();
    const Q = this.has("Q")
      ? hermitianWeight("Q", this.matrix("Q"))
      : gramian(this.matrix("C").adjoint());
    const outputs = this.has("Q") ? undefined : this.matrix("C");
    const common = { time: this.time, A, E, Q, C: outputs };
    if (this.equation === "hinf") {
      return new HinfEquation(common, this.matrix("B1"), this.matrix("B2"), this.gamma);
    }
    return new RiccatiEquation({ ...common, ...this.inputTerm() });
  }

  private inputTerm(): Pick<RiccatiData, "B" | "R" | "S" | "G"> {
    if (this.has("G")) {
      return { B: Matrix.identity(this.order), G: hermitianWeight("G", this.matrix("G")) };
    }
    const R = this.has("R") ? hermitianWeight("R", this.matrix("R")) : undefined;
    if (R && this.time === "continuous" && isSingular(R.high)) {
      throw new InputError("R is singular to working precision, and the equation contains R⁻¹.", {
        subject: "R",
        hint: "Give every input a weight, however small.",
      });
    }
    return { B: this.matrix("B"), R, S: this.optional("S") };
  }
}

/** FFᴴ in extended precision. */
function gramian(F: Matrix): Extended {
  return extended(F).times(F.adjoint());
}
