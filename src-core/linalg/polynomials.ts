/** Polynomials with real coefficients, the highest power first. */
import { balancingFactors } from "./balance.ts";
import {
  add,
  complex,
  distance,
  divide,
  modulus,
  multiply,
  subtract,
  type Complex,
} from "./complex.ts";
import { eigenvalues } from "./eigen.ts";
import { Matrix } from "./matrix.ts";
import { EPSILON, minimizer, range, reciprocals, smallest } from "./scalars.ts";

export type Polynomial = readonly number[];

const NEWTON_STEPS = 3;
/** A root is refined if it is this many times nearer to the truth than to any other root. */
const ISOLATION = 1e6;

/** Without leading zeros. The zero polynomial is [0]. */
export function trimmed(p: Polynomial): number[] {
  const first = p.findIndex((coefficient) => coefficient !== 0);
  return first < 0 ? [0] : p.slice(first);
}

export const degreeOf = (p: Polynomial): number => trimmed(p).length - 1;

export const isZeroPolynomial = (p: Polynomial): boolean => p.every((c) => c === 0);

export const polynomialScaled = (p: Polynomial, factor: number): number[] =>
  p.map((c) => c * factor + 0);

/** With leading zeros up to that length. */
export const padded = (p: Polynomial, length: number): number[] => [
  ...range(length - p.length).fill(0),
  ...p,
];

/** The convolution. Leading zeros are kept. */
export function polynomialProduct(a: Polynomial, b: Polynomial): number[] {
  const product = range(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) product[i + j] += a[i] * b[j];
  }
  return product;
}

/** As long as the longer one. Leading zeros are kept. */
export function polynomialSum(a: Polynomial, b: Polynomial): number[] {
  const second = padded(b, a.length);
  return padded(a, b.length).map((c, k) => c + second[k]);
}

export const derivativeOf = (p: Polynomial): number[] =>
  p.slice(0, -1).map((c, k) => c * (p.length - 1 - k));

export const polynomialAt = (p: Polynomial, s: Complex): Complex =>
  p.reduce((value, c) => add(multiply(value, s), complex(c)), complex(0));

/** Σ |pₖ| |s|ᵏ, of which the rounding of p(s) is a share. */
export const termsAt = (p: Polynomial, s: Complex): number =>
  polynomialAt(p.map(Math.abs), complex(modulus(s))).re;

/** p(top / bottom) · bottom^degree, for linear top and bottom and a degree no less than p's. */
export function substituted(
  p: Polynomial,
  top: Polynomial,
  bottom: Polynomial,
  degree: number,
): number[] {
  const [first, ...rest] = padded(trimmed(p), degree + 1);
  let [result, power] = [[first], [1]];
  for (const c of rest) {
    power = polynomialProduct(power, bottom);
    result = polynomialSum(polynomialProduct(result, top), polynomialScaled(power, c));
  }
  return result;
}

/** Newton's method from a point near a simple root. */
export function refinedRoot(p: Polynomial, start: Complex): Complex {
  const slope = derivativeOf(p);
  let root = start;
  for (let k = 0; k < NEWTON_STEPS; k++) {
    const value = polynomialAt(p, root);
    const next = subtract(root, divide(value, polynomialAt(slope, root)));
    if (!(modulus(polynomialAt(p, next)) < modulus(value))) break;
    root = next;
  }
  return root;
}

/**
 * The eigenvalues of the balanced companion matrix. Trailing zeros give exact roots at the origin.
 * A root that the eigenvalues leave less accurate than its coefficients allow is refined, unless
 * it is in a cluster, whose errors cancel in the product only if none of them is touched.
 */
export function rootsOf(polynomial: Polynomial): Complex[] {
  const whole = trimmed(polynomial);
  const p = whole.slice(0, whole.findLastIndex((c) => c !== 0) + 1 || 1);
  const atOrigin = range(whole.length - p.length).map(() => complex(0));
  const n = p.length - 1;
  if (n === 0) return atOrigin;
  const companion = Matrix.build(n, n, (i, j) =>
    i === 0 ? -p[j + 1] / p[0] : Number(i === j + 1),
  );
  const d = balancingFactors(companion);
  const roots = eigenvalues(companion.rescaled(reciprocals(d), d));
  const refined = roots.map((root) => {
    if (modulus(polynomialAt(p, root)) <= 4 * n * EPSILON * termsAt(p, root)) return root;
    const better = refinedRoot(p, root);
    const gap = smallest(roots.map((other) => (other === root ? Infinity : distance(other, root))));
    return ISOLATION * distance(better, root) < gap ? better : root;
  });
  return [...refined, ...atOrigin];
}

/**
 * The real roots and the upper one of each pair, each as far as possible from those before it.
 * In this order the partial products of their factors do not grow (Leja's order).
 */
export function factorOrder(roots: readonly Complex[]): Complex[] {
  const left = roots.filter(({ im }) => im >= 0).map((root) => ({ root, nearness: 0 }));
  const ordered: Complex[] = [];
  while (left.length > 0) {
    const next = minimizer(left, ({ nearness }) => nearness);
    left.splice(left.indexOf(next), 1);
    ordered.push(next.root);
    const factor = realFactorOf(next.root);
    for (const other of left) other.nearness -= Math.log(modulus(polynomialAt(factor, other.root)));
  }
  return ordered;
}

const realFactorOf = ({ re, im }: Complex): number[] =>
  im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im];

/** The monic polynomial with these roots, of which the complex ones must come in conjugate pairs. */
export const polynomialWithRoots = (roots: readonly Complex[]): number[] =>
  factorOrder(roots).map(realFactorOf).reduce(polynomialProduct, [1]);
