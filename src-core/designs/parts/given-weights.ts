/** The frequency weights that a model holds, as stable and proper systems in the plant's time base. */
import { InputError } from "../../base/errors.ts";
import { formatComplex, formatNumber } from "../../base/wording.ts";
import { modulus } from "../../linalg/complex.ts";
import { polynomialProduct, rootsOf, trimmed } from "../../linalg/polynomials.ts";
import { largest, range } from "../../linalg/scalars.ts";
import { marginOf } from "../../linalg/stability.ts";
import type { Model } from "../../models/model.ts";
import { continuousPole } from "../../systems/frequency-response.ts";
import type { LinearModel, Ratio } from "../../systems/linear-model.ts";
import { isProper, isStatic } from "../../systems/linear-models/making.ts";
import { realize, transferOf } from "../../systems/linear-models/realization.ts";
import { discretize } from "../../systems/sampling.ts";
import { polesOf, timeOf, type StateSpace } from "../../systems/state-space.ts";
import { widened, type LoopWeights } from "../../systems/weighted-plant.ts";
import { zerosOf } from "../../systems/zeros.ts";
import type { Brief } from "../design.ts";

/** An improper weight levels off this many times above its fastest zero. */
const LEVELLING = 1e3;
/** A pole on the boundary moves inside by this share of the weight's corner frequency. */
const LEAK = 1e-5;
const ON_BOUNDARY = 1e-12;

function levelled({ numerator, denominator }: Ratio): Ratio {
  const excess = trimmed(numerator).length - trimmed(denominator).length;
  const level = [Math.abs(trimmed(denominator)[0] / trimmed(numerator)[0]) ** (1 / excess)];
  const corner = LEVELLING * largest([...level, ...rootsOf(numerator).map(modulus)]);
  return {
    numerator,
    denominator: range(Math.max(0, excess)).reduce(
      (product) => polynomialProduct(product, [1 / corner, 1]),
      denominator,
    ),
  };
}

/**
 * One of the model's systems at that sample time. A continuous one is mapped by Tustin's rule.
 *
 * @throws InputError if it is discrete with another sample time, or improper.
 */
export function systemAt(name: string, system: LinearModel, sampleTime: number): StateSpace {
  const own = isStatic(system) ? 0 : system.sampleTime;
  if (own !== 0 && (sampleTime === 0 || (own > 0 && Math.abs(own - sampleTime) > 1e-9 * own))) {
    const plant = sampleTime > 0 ? `has ${sampleTime} s` : "is continuous";
    throw new InputError(
      `${name} is discrete${own > 0 ? ` with a sample time of ${own} s` : ""}, but the plant ${plant}.`,
      { subject: name },
    );
  }
  if (!isProper(system)) {
    throw new InputError(`${name} is improper: its gain grows without bound.`, {
      subject: name,
      hint: "Give it a fast pole for each zero that it has too many.",
    });
  }
  const realized = realize(system);
  return own === 0 && sampleTime > 0
    ? discretize({ ...realized, sampleTime: 0 }, sampleTime, "tustin")
    : { ...realized, sampleTime };
}

/** A weight's states are not seen in the error, so no controller could stabilize them. */
function stabilized(name: string, W: StateSpace, changes: string[]): StateSpace {
  const { sampleTime } = W;
  const poles = polesOf(W);
  const noise = ON_BOUNDARY * (sampleTime > 0 ? 1e4 : W.A.norm());
  const unstable = poles.find(
    (pole) => marginOf(timeOf(W), pole) < -Math.max(noise, 1e-7 * W.A.norm()),
  );
  if (unstable) {
    throw new InputError(
      `${name} has a pole at ${formatComplex(unstable)}, but a weight must be stable.`,
      {
        subject: name,
        hint: "Only its gain counts, so mirror that pole.",
      },
    );
  }
  if (poles.every((pole) => marginOf(timeOf(W), pole) > noise)) return W;
  const corners = [...poles, ...zerosOf(W)].map((root) =>
    modulus(continuousPole(root, sampleTime)),
  );
  const corner = corners
    .filter((size) => size > 1e-6 && size < Infinity)
    .sort((a, b) => a - b)
    .at(0);
  const leak = LEAK * (corner ?? (W.C.times(W.B).norm() / (sampleTime || 1) || 1));
  changes.push(
    `${name} has a pole on the stability boundary, so its poles were moved inside by ${formatNumber(leak, 2)} rad/s.`,
  );
  return {
    ...W,
    A: sampleTime > 0 ? W.A.scaled(Math.exp(-leak * sampleTime)) : W.A.shifted(-leak),
  };
}

export const systemIn = (
  { systems = {} }: Pick<Model, "systems">,
  name: string,
): LinearModel | undefined => (Object.hasOwn(systems, name) ? systems[name] : undefined);

/**
 * Each with an input for every signal that it weighs.
 *
 * @throws InputError for a weight that is unstable, or does not fit the plant.
 */
export function givenWeights(
  { model, plant }: Pick<Brief, "model" | "plant" | "options">,
  names = ["W1", "W2", "W3", "WI"],
): LoopWeights {
  const changes: string[] = [];
  const { rows: p, cols: m } = plant.D22;
  const entries = names.flatMap((name) => {
    let system = systemIn(model, name);
    if (system && !isProper(system) && system.sampleTime === 0) {
      changes.push(`${name} is improper, so it levels off at ${LEVELLING} times its fastest zero.`);
      system = {
        ...system,
        dynamics: { form: "transfer", entries: transferOf(system).map((row) => row.map(levelled)) },
      };
    }
    const W = system && stabilized(name, systemAt(name, system, plant.sampleTime), changes);
    return W ? [[name, widened(name, W, name === "W2" || name === "WI" ? m : p)] as const] : [];
  });
  return { ...Object.fromEntries(entries), changes };
}
