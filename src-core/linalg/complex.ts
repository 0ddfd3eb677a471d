export interface Complex {
  readonly re: number;
  readonly im: number;
}

export type Scalar = number | Complex;

export const complex = (re: number, im = 0): Complex => ({ re, im });

export const toComplex = (z: Scalar): Complex => (typeof z === "number" ? complex(z) : z);

/** `Math.hypot` takes ten times as long, and is needed only where the squares leave the range. */
function length(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-280 && square < Infinity ? Math.sqrt(square) : Math.hypot(x, y);
}

export const modulus = (z: Complex): number => length(z.re, z.im);

export const conjugate = (z: Complex): Complex => complex(z.re, -z.im);

export const negate = (z: Complex): Complex => complex(-z.re, -z.im);

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);

export const subtract = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);

export const distance = (a: Complex, b: Complex): number => length(a.re - b.re, a.im - b.im);

export const scale = (z: Complex, factor: number): Complex => complex(z.re * factor, z.im * factor);

export function multiply(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

/** a / b, without overflow in between. Division by zero gives real infinity. */
export function divide(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  if (size === 0) return complex(Infinity);
  const turned = multiply(a, complex(b.re / size, -b.im / size));
  return complex(turned.re / size, turned.im / size);
}

export function mean(values: readonly Complex[]): Complex {
  return scale(values.reduce(add), 1 / values.length);
}

/** Interleaved real and imaginary parts as numbers. */
export function fromInterleaved(data: Float64Array): Complex[] {
  return Array.from({ length: data.length / 2 }, (_, k) => complex(data[2 * k], data[2 * k + 1]));
}

export function fromParts(re: Float64Array, im: Float64Array): Complex[] {
  return Array.from(re, (real, k) => complex(real, im[k]));
}
