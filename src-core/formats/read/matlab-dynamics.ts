/** The dynamics in the data of MATLAB's ss, tf and zpk objects. */
import { InputError } from "../../base/errors.ts";
import { complex, multiply, subtract, type Complex } from "../../linalg/complex.ts";
import { EquilibratedLU, isSingular } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Dynamics, Ratio } from "../../systems/linear-model.ts";
import type { Budget } from "./limits.ts";
import { damaged, type MatArray } from "./mat5-array.ts";
import type { MatlabObject } from "./mat5-objects.ts";

/** Above any polynomial whose coefficients still say where its roots are. */
const MOST_ROOTS = 1000;
/** Conjugate roots that were computed apart differ by rounding, and leave this much behind. */
const IMAGINARY_NOISE = 1e-10;

export function required({ properties }: MatlabObject, key: string): MatArray {
  const array = properties.get(key);
  if (!array) throw damaged(`the property ${key} is missing`);
  return array;
}

const complexCoefficients = (): InputError =>
  new InputError("Its polynomials have complex coefficients.", { hint: "Save it as ss instead." });

export function stateSpaceIn(data: MatlabObject): Dynamics {
  const [A, B, C, D] = ["a", "b", "c", "d"].map((key) => required(data, key).matrix());
  const E = data.properties.get("e")?.matrix();
  const n = A.rows;
  const has = (M: Matrix, rows: number, cols: number): boolean =>
    M.rows === rows && M.cols === cols;
  const isDescriptor = E !== undefined && E.data.length > 0;
  if (
    !has(A, n, n) ||
    !has(B, n, D.cols) ||
    !has(C, D.rows, n) ||
    (isDescriptor && !has(E, n, n))
  ) {
    throw damaged("the sizes of its matrices disagree");
  }
  if (!isDescriptor) return { form: "state-space", A, B, C, D };
  if (isSingular(E)) {
    throw new InputError("Its descriptor matrix E is singular.", {
      hint: "If the model is proper, save ss(model, 'explicit') instead.",
    });
  }
  const lu = new EquilibratedLU(E);
  return { form: "state-space", A: lu.solve(A), B: lu.solve(B), C, D };
}

/** From two cell arrays that each have an array for every pair of output and input. */
function transferFrom(
  above: MatArray,
  below: MatArray,
  ratio: (above: Matrix, below: Matrix, position: number) => Ratio,
): Dynamics {
  const [outputs, inputs] = above.sizes;
  const [tops, bottoms] = [above.cells(), below.cells()];
  const count = outputs * inputs;
  if (
    !(outputs >= 0) ||
    tops.length !== count ||
    bottoms.length !== count ||
    below.sizes[0] !== outputs
  ) {
    throw damaged("its numerators and denominators do not pair up");
  }
  const entries = Array.from({ length: count === 0 ? 0 : outputs }, (_, i) =>
    Array.from({ length: inputs }, (_, j) => {
      const k = i + j * outputs;
      return ratio(tops[k].matrix(), bottoms[k].matrix(), k);
    }),
  );
  return { form: "transfer", entries };
}

function withoutLeadingZeros(coefficients: number[]): number[] {
  const first = coefficients.findIndex((value) => value !== 0);
  return first < 0 ? [0] : coefficients.slice(first);
}

/** MATLAB pads both polynomials to one length, so they are the same in z and in z⁻¹. */
export function polynomialsIn(data: MatlabObject): Dynamics {
  return transferFrom(required(data, "num"), required(data, "den"), (above, below) => {
    if (above.isComplex || below.isComplex) throw complexCoefficients();
    const [numerator, denominator] = [above, below].map((M) => withoutLeadingZeros([...M.data]));
    if (denominator[0] === 0) throw damaged("a denominator is zero");
    return { numerator, denominator };
  });
}

/** The coefficients of ∏ (s − root). */
function monicWith(roots: Matrix, budget: Budget): number[] {
  const count = roots.rows * roots.cols;
  if (count > MOST_ROOTS) {
    throw new InputError(`It has more than ${MOST_ROOTS} poles or zeros.`, {
      hint: "Save it as ss instead.",
    });
  }
  budget.spend(16 * count ** 2);
  const coefficients: Complex[] = [complex(1)];
  // The same product over the moduli bounds each coefficient, and so the rounding in it.
  const bounds = [1];
  for (let k = 0; k < count; k++) {
    const root = roots.entry(k % roots.rows, Math.floor(k / roots.rows));
    coefficients.push(complex(0));
    bounds.push(0);
    for (let j = k + 1; j > 0; j--) {
      coefficients[j] = subtract(coefficients[j], multiply(root, coefficients[j - 1]));
      bounds[j] += Math.hypot(root.re, root.im) * bounds[j - 1];
    }
  }
  if (coefficients.some(({ im }, j) => Math.abs(im) > IMAGINARY_NOISE * bounds[j])) {
    throw complexCoefficients();
  }
  return coefficients.map(({ re }) => re);
}

export function rootsIn(data: MatlabObject, budget: Budget): Dynamics {
  const zeros = required(data, "z");
  const gains = required(data, "k").matrix();
  if (gains.isComplex) throw complexCoefficients();
  if (gains.rows !== zeros.sizes[0] || gains.cols !== zeros.sizes[1]) {
    throw damaged("its gains and zeros do not pair up");
  }
  return transferFrom(zeros, required(data, "p"), (above, below, k) => ({
    numerator: withoutLeadingZeros(monicWith(above, budget).map((value) => gains.data[k] * value)),
    denominator: monicWith(below, budget),
  }));
}
