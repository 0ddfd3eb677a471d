/** The roots of a polynomial with their multiplicities, which rounding scatters into clusters. */
import { complex, conjugate, distance, mean, modulus, type Complex } from "./complex.ts";
import {
  derivativeOf,
  polynomialAt,
  polynomialWithRoots,
  refinedRoot,
  rootsOf,
  termsAt,
  trimmed,
  type Polynomial,
} from "./polynomials.ts";
import { EPSILON, range, total } from "./scalars.ts";

/** A real root, or the upper one of a conjugate pair. */
export interface Root extends Complex {
  multiplicity: number;
  /** How far the rounding of the coefficients can move it. */
  error: number;
}

/** The relative error of a coefficient that a few products and sums have made. */
const ROUNDING = 16 * EPSILON;
/** A root of higher multiplicity scatters as widely as its own size. */
const MOST_REPEATED = 20;
/** The share of its size beyond which no root is moved to meet another, however vague it is. */
const MOST_ERROR = 1e-8;
/** Merged roots must give back the coefficients to this accuracy. */
const FAITHFUL = 1e-11;

/** Each root as often as it counts, with its conjugate. */
export const listed = (roots: readonly Root[]): Complex[] =>
  roots.flatMap(({ re, im, multiplicity }) =>
    range(multiplicity).flatMap(() =>
      im === 0 ? [complex(re)] : [complex(re, im), complex(re, -im)],
    ),
  );

export const coincide = (a: Root, b: Root): boolean =>
  (a.im === 0) === (b.im === 0) && distance(a, b) <= a.error + b.error;

/** A root of multiplicity m is a simple one of derivative m − 1, which gives its error. */
function described(derivatives: Polynomial[], at: Complex, multiplicity: number): Root {
  const slope = modulus(polynomialAt(derivatives[multiplicity], at));
  const shift = (ROUNDING * termsAt(derivatives[multiplicity - 1], at)) / slope;
  const error = Math.min(shift || 0, MOST_ERROR * modulus(at));
  return { re: Math.abs(at.re) <= error ? 0 : at.re, im: at.im, multiplicity, error };
}

/** The point at which the cluster is one multiple root up to rounding, if there is one. */
function centerOf(derivatives: Polynomial[], cluster: Complex[]): Complex | undefined {
  const isAbove = cluster.every(({ im }) => im > 0);
  const isPaired = cluster.every((z) => cluster.some((w) => distance(w, conjugate(z)) === 0));
  if (!isAbove && !isPaired) return undefined;
  const middle = mean(cluster);
  const center = refinedRoot(
    derivatives[cluster.length - 1],
    isAbove ? middle : complex(middle.re),
  );
  const vanishes = (p: Polynomial): boolean =>
    modulus(polynomialAt(p, center)) <= ROUNDING * termsAt(p, center);
  return derivatives.slice(0, cluster.length).every(vanishes) ? center : undefined;
}

/** The roots, with the largest cluster around each one merged. */
function merged(derivatives: Polynomial[], roots: Complex[]): Root[] {
  const found: Root[] = [];
  let left = roots;
  for (const seed of roots.filter(({ im }) => im >= 0)) {
    if (!left.includes(seed)) continue;
    const near = left.toSorted((a, b) => distance(a, seed) - distance(b, seed));
    let [center, count] = [seed, 1];
    for (let size = 2; size <= Math.min(near.length, MOST_REPEATED); size++) {
      const candidate = centerOf(derivatives, near.slice(0, size));
      const reach = distance(near[size - 1], seed);
      if (candidate && distance(candidate, seed) <= reach + ROUNDING * modulus(seed)) {
        [center, count] = [candidate, size];
      }
    }
    left = near.slice(count);
    found.push(described(derivatives, center, count));
  }
  return found;
}

/**
 * The roots with those that are 1 up to rounding divided out, as a discrete integrator needs. Moving
 * them there alone would spoil the product, since the errors of their neighbours make up for theirs.
 */
function withExactOnes(derivatives: Polynomial[], roots: Complex[]): Complex[] {
  const one = complex(1);
  const found = merged(derivatives, roots).find((root) => distance(root, one) <= root.error);
  if (!found) return roots;
  const ones = range(found.multiplicity).map(() => one);
  const quotient = ones.reduce(
    (p) => p.slice(1).map((_, k) => total(p.slice(0, k + 1))),
    derivatives[0],
  );
  return [...ones, ...rootsOf(quotient)];
}

function reproduces(p: Polynomial, roots: Root[]): boolean {
  const all = listed(roots);
  const rebuilt = polynomialWithRoots(all);
  const sizes = polynomialWithRoots(all.map((root) => complex(-modulus(root))));
  return (
    rebuilt.length === p.length &&
    p.every((c, k) => Math.abs(c / p[0] - rebuilt[k]) <= FAITHFUL * sizes[k])
  );
}

/**
 * The distinct roots. A cluster of m counts as one root if p and its first m − 1 derivatives
 * vanish there to rounding. The test is relative to each coefficient, so the size of the other
 * roots does not matter.
 */
export function distinctRoots(polynomial: Polynomial): Root[] {
  const whole = trimmed(polynomial);
  const p = whole.slice(0, whole.findLastIndex((c) => c !== 0) + 1 || 1);
  const derivatives = [p];
  for (let k = 0; k < MOST_REPEATED; k++) derivatives.push(derivativeOf(derivatives[k]));
  const roots = withExactOnes(derivatives, rootsOf(p));
  const grouped = merged(derivatives, roots);
  const others = reproduces(p, grouped)
    ? grouped
    : roots.filter(({ im }) => im >= 0).map((root) => described(derivatives, root, 1));
  const multiplicity = whole.length - p.length;
  return multiplicity > 0 ? [...others, { re: 0, im: 0, multiplicity, error: 0 }] : others;
}
