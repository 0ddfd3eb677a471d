/** A model holds the poles that are wanted of the closed loop as a system that has just those. */
import { InputError } from "../base/errors.ts";
import { formatComplex } from "../base/wording.ts";
import { complex, conjugate, distance, modulus, type Complex } from "../linalg/complex.ts";
import { Matrix, blockDiagonal } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import type { LinearModel } from "../systems/linear-model.ts";
import { fromStateSpace } from "../systems/linear-models/making.ts";
import type { Model } from "./model.ts";

/** @throws InputError unless the complex ones come in pairs. */
export function systemWithPoles(list: Matrix): LinearModel {
  const poles = range(list.rows * list.cols).map((k) =>
    list.entry(k % list.rows, Math.floor(k / list.rows)),
  );
  const copies = (pole: Complex): number =>
    poles.filter((other) => distance(other, pole) <= 1e-10 * modulus(pole)).length;
  const single = poles.find((pole) => copies(pole) !== copies(conjugate(pole)));
  if (single) {
    throw new InputError(`The pole ${formatComplex(single)} lacks its complex conjugate.`, {
      subject: "poles",
    });
  }
  const A = blockDiagonal(
    poles
      .filter(({ im }) => im >= 0)
      .map(({ re, im }) =>
        Matrix.fromRows(
          im === 0
            ? [[re]]
            : [
                [re, im],
                [-im, re],
              ],
        ),
      ),
  );
  return fromStateSpace({
    A,
    B: Matrix.zeros(A.rows, 1),
    C: Matrix.zeros(1, A.rows),
    D: Matrix.zeros(1),
    sampleTime: 0,
  });
}

export function wantedPoles({ systems = {} }: Pick<Model, "systems">): Complex[] | undefined {
  const { dynamics } = Object.hasOwn(systems, "poles") ? systems.poles : { dynamics: undefined };
  if (dynamics?.form !== "state-space") return undefined;
  const A = Matrix.from(dynamics.A);
  return range(A.rows).map((k) =>
    complex(A.get(k, k), (k + 1 < A.rows ? A.get(k, k + 1) : 0) + (k > 0 ? A.get(k, k - 1) : 0)),
  );
}
