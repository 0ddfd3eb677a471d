/**
 * A stable, minimum-phase and biproper transfer function whose gain follows given samples. It is a
 * product of factors s + ω and s² + 2ζωs + ω² over as many others. The unknowns are the logarithms
 * of its gain and of every ω and ζ, so that no step can leave that class. The weighted squares of
 * the errors in log|d(iω)| are minimized by Levenberg and Marquardt's method, from several starts.
 */
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { RandomSource } from "../linalg/random.ts";
import { minimizer, range, total } from "../linalg/scalars.ts";
import { series } from "./connections.ts";
import { companionForm } from "./linear-models/realization.ts";
import { discretize } from "./sampling.ts";
import { staticGain, type StateSpace } from "./state-space.ts";

export interface GainSample {
  /** In rad/s; positive, and below the Nyquist frequency. */
  frequency: number;
  logGain: number;
  /** One over the error in `logGain` that does not matter. */
  weight: number;
}

/** The lowest and the highest frequency that a pole or a zero may have, in rad/s. */
export type Band = readonly [from: number, to: number];

/** log ω, and log ζ if it is of second order. */
type Factor = number[];

interface Shape {
  logGain: number;
  /** Those of the numerator and of the denominator in turn. */
  factors: Factor[];
}

/** A sharper resonance could hide between two samples. */
const LEAST_DAMPING = 0.05;
const STARTS = 4;
const MOST_STEPS = 40;
const CONVERGED = 1e-4;
/** A higher order has to lower the weighted RMS error by this much. */
const WORTHWHILE = 0.02;

const signOf = (factor: number): number => (factor % 2 === 0 ? 1 : -1);

const clamped = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

/** The logarithm of a factor's modulus, and its derivatives by the factor's unknowns. */
function factorAt(factor: Factor, frequency: number): { value: number; slopes: number[] } {
  const [corner, here] = [Math.exp(2 * factor[0]), frequency ** 2];
  if (factor.length === 1) {
    return { value: Math.log(corner + here) / 2, slopes: [corner / (corner + here)] };
  }
  const damping = 4 * Math.exp(2 * factor[1]) * corner * here;
  const square = (corner - here) ** 2 + damping;
  return {
    value: Math.log(square) / 2,
    slopes: [(2 * corner * (corner - here) + damping) / square, damping / square],
  };
}

/** With its roots in the band. Those of a heavily damped factor are near 2ζω and ω/2ζ. */
function confined(factor: Factor, band: Band): Factor {
  const [low, high] = band.map(Math.log);
  const corner = clamped(factor[0], low, high);
  const widest = Math.max(0, Math.min(high - corner, corner - low) - Math.LN2);
  return [corner, ...factor.slice(1).map((zeta) => clamped(zeta, Math.log(LEAST_DAMPING), widest))];
}

interface Trial {
  shape: Shape;
  /** The weighted errors, and their derivatives with a row for each sample. */
  errors: Matrix;
  jacobian: Matrix;
}

function trialOf(shape: Shape, samples: GainSample[]): Trial {
  const rows = samples.map(({ frequency, logGain, weight }) => {
    const terms = shape.factors.map((factor) => factorAt(factor, frequency));
    const value = shape.logGain + total(terms.map((term, k) => signOf(k) * term.value));
    const slopes = terms.flatMap((term, k) => term.slopes.map((slope) => signOf(k) * slope));
    return [value - logGain, 1, ...slopes].map((entry) => weight * entry);
  });
  const table = Matrix.fromRows(rows);
  return { shape, errors: table.columns(0, 1), jacobian: table.columns(1, table.cols - 1) };
}

function moved({ logGain, factors }: Shape, step: Matrix, band: Band): Shape {
  let next = 1;
  return {
    logGain: logGain - step.get(0, 0),
    factors: factors.map((factor) =>
      confined(
        factor.map((unknown) => unknown - step.get(next++, 0)),
        band,
      ),
    ),
  };
}

function refined(start: Shape, samples: GainSample[], band: Band): Trial {
  let best = trialOf(start, samples);
  let damping = 0.01 * total(samples.map(({ weight }) => weight ** 2));
  for (let step = 0; step < MOST_STEPS; step++) {
    const { shape, errors, jacobian } = best;
    const normal = new LU(jacobian.adjointTimes(jacobian).shifted(damping));
    const trial = trialOf(moved(shape, normal.solve(jacobian.adjointTimes(errors)), band), samples);
    const progress = 1 - trial.errors.norm() / errors.norm();
    if (progress > 0) best = trial;
    if (!(Math.abs(progress) > CONVERGED)) break;
    damping *= progress > 0 ? 0.4 : 5;
  }
  return best;
}

/** The best of several fits, which start from poles that cancel zeros where the weights are large. */
function fitOfOrder(order: number, samples: GainSample[], band: Band): Trial {
  const random = new RandomSource(order);
  const whole = total(samples.map(({ weight }) => weight));
  const logGain = total(samples.map((sample) => sample.weight * sample.logGain)) / whole;
  const quantile = (share: number): number => {
    let below = 0;
    return (samples.find(({ weight }) => (below += weight) >= share * whole) ?? samples[0])
      .frequency;
  };
  const count = Math.ceil(order / 2);
  const trials = range(order === 0 ? 1 : STARTS).map(() => {
    const factors = range(count).flatMap((k) => {
      const corner = Math.log(quantile((k + 0.5 + random.next() / 2) / count));
      const factor = confined(2 * k + 1 === order ? [corner] : [corner, random.next()], band);
      return [factor, factor];
    });
    return refined({ logGain, factors }, samples, band);
  });
  return minimizer(trials, ({ errors }) => errors.norm());
}

function systemOf({ logGain, factors }: Shape): StateSpace {
  const polynomials = factors.map((factor) => {
    const [corner, zeta] = factor.map(Math.exp);
    return factor.length === 1 ? [1, corner] : [1, 2 * zeta * corner, corner ** 2];
  });
  const sections = range(factors.length / 2).map((k) => ({
    ...companionForm({ numerator: polynomials[2 * k], denominator: polynomials[2 * k + 1] }),
    sampleTime: 0,
  }));
  return series(...sections, staticGain(Matrix.diagonal([Math.exp(logGain)]), 0));
}

/**
 * The fit of the least order, up to `highestOrder`, that no higher one clearly improves on. A
 * discrete one is fitted on the frequencies that Tustin's rule maps to the given ones.
 *
 * @param given In ascending order of frequency.
 */
export function fitMagnitude(
  given: GainSample[],
  highestOrder: number,
  band: Band,
  sampleTime: number,
): StateSpace {
  const warped = (frequency: number): number =>
    sampleTime > 0 ? (2 / sampleTime) * Math.tan((frequency * sampleTime) / 2) : frequency;
  const samples = given.map((sample) => ({ ...sample, frequency: warped(sample.frequency) }));
  const fits = range(highestOrder + 1).map((order) =>
    fitOfOrder(order, samples, [warped(band[0]), warped(band[1])]),
  );
  const { shape } = minimizer(
    fits,
    (fit) => fit.errors.norm() / Math.sqrt(samples.length) + WORTHWHILE * fits.indexOf(fit),
  );
  return sampleTime > 0 ? discretize(systemOf(shape), sampleTime, "tustin") : systemOf(shape);
}
