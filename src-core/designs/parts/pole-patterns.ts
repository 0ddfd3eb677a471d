/** The poles of standard low-pass filters whose gain is down by 3 dB at 1 rad/s. */
import { InputError } from "../../base/errors.ts";
import { complex, conjugate, modulus, scale, type Complex } from "../../linalg/complex.ts";
import { polynomialAt, polynomialSum, rootsOf } from "../../linalg/polynomials.ts";
import { range } from "../../linalg/scalars.ts";

/** Beyond this order, rounding its coefficients moves the roots of a Bessel polynomial visibly. */
const MOST_BESSEL_POLES = 20;
const BISECTIONS = 60;

/** Evenly spread over the left half of the unit circle. */
export function butterworthPoles(order: number): Complex[] {
  const pairs = range(order >> 1).flatMap((k) => {
    const angle = (Math.PI * (2 * k + 1)) / (2 * order);
    const pole = complex(-Math.sin(angle), Math.cos(angle));
    return [pole, conjugate(pole)];
  });
  return order % 2 === 1 ? [...pairs, complex(-1)] : pairs;
}

/**
 * The roots of θₙ = (2n − 1)θₙ₋₁ + s²θₙ₋₂ with θ₀ = 1 and θ₁ = s + 1, whose step response has next
 * to no overshoot (Thomson, Proc. IEE 96, 1949).
 *
 * @throws InputError if the order is too high.
 */
export function besselPoles(order: number): Complex[] {
  if (order > MOST_BESSEL_POLES) {
    throw new InputError(`A Bessel pattern has at most ${MOST_BESSEL_POLES} poles, not ${order}.`, {
      subject: "pattern",
      hint: "Give the poles, set pattern=butterworth, or design by LQR.",
    });
  }
  const [theta] = range(order).reduce<number[][]>(
    ([last, next], k) => [
      next,
      polynomialSum(
        next.map((c) => (2 * k + 3) * c),
        [...last, 0, 0],
      ),
    ],
    [[1], [1, 1]],
  );
  const lossAt = (frequency: number): number => modulus(polynomialAt(theta, complex(0, frequency)));
  const [cutoff] = range(BISECTIONS).reduce(
    ([low, high]) => {
      const middle = (low + high) / 2;
      return lossAt(middle) < Math.SQRT2 * lossAt(0) ? [middle, high] : [low, middle];
    },
    [0, order + 1],
  );
  return rootsOf(theta).map((root) => scale(root, 1 / cutoff));
}
