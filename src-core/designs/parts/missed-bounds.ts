import { formatComplex, formatList, formatNumber } from "../../base/wording.ts";
import { complex, modulus, type Complex } from "../../linalg/complex.ts";
import { singularValues } from "../../linalg/factorizations.ts";
import { smallest } from "../../linalg/scalars.ts";
import { lft, scaledBy } from "../../systems/connections.ts";
import { responseAt } from "../../systems/linear-models/delays.ts";
import { fromStateSpace } from "../../systems/linear-models/making.ts";
import { hinfNorm } from "../../systems/norms.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { weightedPlant, type Weights } from "../../systems/weighted-plant.ts";
import { limitsOf } from "./specifications.ts";

/**
 * Why a mixed-sensitivity norm is above 1. At a zero z in the right half-plane S(z) keeps the gain 1
 * in the zero's direction, and so does T(p) at an unstable pole p. By the maximum modulus principle
 * no controller then gets γ below the least gain of W1(z), or of W3(p). (Zames, 1981.)
 */
const NAMES = { W1: "S", W2: "KS", W3: "T" };

function gainAt(W: StateSpace, s: Complex): number {
  const size = Math.exp(s.re * W.sampleTime);
  const point =
    W.sampleTime > 0
      ? complex(size * Math.cos(s.im * W.sampleTime), size * Math.sin(s.im * W.sampleTime))
      : s;
  return W.D.rows < W.D.cols ? 0 : smallest(singularValues(responseAt(fromStateSpace(W), point)));
}

function forbidding(G: StateSpace, { W1, W3 }: Weights): string[] {
  const { poles, zeros } = limitsOf(G);
  const worst = (roots: Complex[], W?: StateSpace): { root: Complex; floor: number }[] =>
    roots
      .flatMap((root) => (W && Number.isFinite(root.re) ? { root, floor: gainAt(W, root) } : []))
      .sort((a, b) => b.floor - a.floor)
      .filter(({ floor }, k) => k === 0 && floor > 1);
  return [
    ...worst(zeros, W1).map(
      ({ root, floor }) =>
        `The plant's zero at ${formatComplex(root)}, in the right half-plane, forbids the bound on S: no controller gets γ below ${formatNumber(floor, 3)}. Ask for a bandwidth well below ${formatNumber(modulus(root), 2)} rad/s.`,
    ),
    ...worst(poles, W3).map(
      ({ root, floor }) =>
        `The plant's unstable pole at ${formatComplex(root)} forbids the bound on T: no controller gets γ below ${formatNumber(floor, 3)}. Let T roll off well above ${formatNumber(modulus(root), 2)} rad/s.`,
    ),
  ];
}

const describeFrequency = (frequency: number): string =>
  frequency === Infinity
    ? "at high frequency"
    : frequency === 0
      ? "at rest"
      : `at ${formatNumber(frequency, 3)} rad/s`;

/** @param controller As u = controller(y − r). */
export function missedBounds(G: StateSpace, weights: Weights, controller: StateSpace): string[] {
  const missed = (["W1", "W2", "W3"] as const).flatMap((name) => {
    if (!weights[name]) return [];
    const { norm, frequency } = hinfNorm(
      lft(weightedPlant(G, { [name]: weights[name] }), scaledBy(controller, -1)),
    );
    return norm > 1
      ? `the bound on ${NAMES[name]} is missed by a factor of ${formatNumber(norm, 3)} ${describeFrequency(frequency)}`
      : [];
  });
  if (missed.length === 0) {
    return [
      "γ is above 1 for the weighted responses together, but each by itself meets its bound.",
    ];
  }
  const causes = forbidding(G, weights);
  const otherwise =
    "No single zero or pole in the right half-plane forbids it: the bounds ask too much together.";
  return [`γ is above 1: ${formatList(missed)}. ${causes.join(" ") || otherwise}`];
}
