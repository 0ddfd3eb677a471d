/**
 * A minimal realization of a proper transfer matrix.
 *
 * Each input drives a chain of first- and second-order sections, fastest first, that holds the
 * least common denominator of its column. That is controllable, A is block triangular with the poles
 * on its diagonal, and no partial fraction is formed. What the outputs do not see can only belong
 * to a pole that several chains share, and is found from the numerators at that pole alone. So no
 * rank decision ever compares a slow mode with a fast one.
 */
import { unlessBreakdown } from "../../base/errors.ts";
import {
  complex,
  distance,
  divide,
  modulus,
  subtract,
  type Complex,
} from "../../linalg/complex.ts";
import { findLargest, magnitudes } from "../../linalg/entrywise.ts";
import { Matrix, blockDiagonal } from "../../linalg/matrix.ts";
import { coincide, listed, type Root } from "../../linalg/multiple-roots.ts";
import {
  factorOrder,
  padded,
  polynomialAt,
  polynomialScaled,
  polynomialWithRoots,
  termsAt,
} from "../../linalg/polynomials.ts";
import { EPSILON, largest, range, relative, total } from "../../linalg/scalars.ts";
import { nullSpaceWithin, principalBlock, rowOf } from "../../linalg/subspaces.ts";
import { merged } from "../connections.ts";
import type { Ratio } from "../linear-model.ts";
import { balanced, staticGain, type StateSpace } from "../state-space.ts";
import { minimal, respondAlike, valueAt } from "./minimal.ts";
import { factorsOf, mapEntries, requireOrder, transposed, type Factors } from "./ratios.ts";

/** The relative error of a gain that a few products and sums have made. */
const ROUNDING = 64 * EPSILON;
/** Terms made from the roots of different entries that agree to this share are equal. */
const CANCELLED = 1e-12;
/** A chain whose response has a smaller relative error is kept. */
const ACCURATE = 1e-10;
/** Beyond this order a companion matrix says little about its eigenvalues. */
const MOST_COMPANION = 30;
/** Removing states may change the response by this share. */
const FAITHFUL = 1e-6;

/** A pole of the matrix. Its section is speed / (s − p), or speed² / ((s − p)(s − p̄)). */
interface Pole extends Root {
  speed: number;
}

interface Chain {
  sections: Pole[];
  /** For each output, over the product of the sections' denominators. */
  numerators: { gain: number; zeros: Root[] }[];
}

const widthOf = ({ im }: Complex): number => (im === 0 ? 1 : 2);

const orderOf = (sections: Pole[]): number => total(sections.map(widthOf));

/** The distinct poles of all entries, the farthest from rest first. */
function sharedPoles(factors: Factors[], rest: Complex): Pole[] {
  const distinct: Root[] = [];
  for (const pole of factors.flatMap(({ poles }) => poles).toSorted((a, b) => a.error - b.error)) {
    if (!distinct.some((known) => coincide(known, pole))) distinct.push(pole);
  }
  const sorted = distinct
    .map((pole) => ({ ...pole, ...(distance(pole, rest) <= pole.error && rest), multiplicity: 1 }))
    .toSorted((a, b) => distance(b, rest) - distance(a, rest));
  const slowest = sorted.map((pole) => distance(pole, rest)).findLast((speed) => speed > 0) ?? 1;
  return sorted.map((pole) => ({ ...pole, speed: distance(pole, rest) || slowest }));
}

function chainOf(column: Factors[], poles: Pole[]): Chain {
  const nearest = (root: Root): Pole =>
    poles.reduce((best, pole) =>
      (pole.im === 0) === (root.im === 0) &&
      ((best.im === 0) !== (root.im === 0) || distance(pole, root) < distance(best, root))
        ? pole
        : best,
    );
  const owned = column.map((entry) =>
    entry.poles.flatMap((root) => Array<Pole>(root.multiplicity).fill(nearest(root))),
  );
  const counts = owned.map((own) =>
    poles.map((pole) => own.filter((other) => other === pole).length),
  );
  const most = poles.map((_, k) => largest(counts.map((count) => count[k])));
  return {
    sections: poles.flatMap((pole, k) => range(most[k]).map(() => pole)),
    numerators: column.map(({ gain, zeros }, i) => ({
      gain,
      zeros: [
        ...zeros,
        ...poles.map((pole, k) => ({ ...pole, multiplicity: most[k] - counts[i][k] })),
      ],
    })),
  };
}

/** The controller canonical form for a monic denominator and numerators of the same length. */
export function companionOf(b: number[][], a: number[]): Pick<StateSpace, "A" | "B" | "C" | "D"> {
  const n = a.length - 1;
  return {
    A: Matrix.build(n, n, (i, j) => (i === 0 ? 0 - a[j + 1] : Number(i === j + 1))),
    B: Matrix.build(n, 1, (i) => Number(i === 0)),
    C: Matrix.build(b.length, n, (i, j) => b[i][j + 1] - b[i][0] * a[j + 1]),
    D: Matrix.build(b.length, 1, (i) => b[i][0]),
  };
}

/** The gain of a numerator, measured against the sections' own. */
const relativeGain = (gain: number, sections: Pole[]): number =>
  sections.reduce((value, pole) => value / pole.speed ** widthOf(pole), gain);

function systemOf({ sections, numerators }: Chain, sampleTime: number): StateSpace {
  const n = orderOf(sections);
  // The input comes first, as a state that has no rate, so that [D, C] is one row.
  const rates = Matrix.zeros(n + 1);
  let at = 1;
  for (const { re, im, speed } of sections) {
    const block =
      im === 0
        ? [[speed, re]]
        : [
            [speed, re, (-im * im) / speed],
            [0, speed, re],
          ];
    rates.setBlock(at, at - 1, Matrix.fromRows(block));
    at += block.length;
  }
  // Differentiating an output multiplies its row by the rates, so each zero is one product.
  const rows = numerators.map(({ gain, zeros }) =>
    factorOrder(listed(zeros)).reduce(
      (row, { re, im }) => {
        const shifted = rates.shifted(-re);
        return im === 0
          ? row.times(shifted)
          : row
              .times(shifted)
              .times(shifted)
              .plus(row, im * im);
      },
      Matrix.build(1, n + 1, (_, j) => (j === n ? relativeGain(gain, sections) : 0)),
    ),
  );
  const outputs = Matrix.blocks(rows.map((row) => [row]));
  return {
    A: rates.block(1, 1, n, n),
    B: rates.block(1, 0, n, 1),
    C: outputs.columns(1, n),
    D: outputs.columns(0, 1),
    sampleTime,
  };
}

/**
 * The chain, or its companion form where that is clearly more accurate. Zeros far slower than the
 * poles make the outputs of a chain differences of large terms, while a companion form holds the
 * numerator itself.
 */
function accurateSystemOf(chain: Chain, sampleTime: number): StateSpace {
  const system = systemOf(chain, sampleTime);
  const n = system.A.rows;
  if (sampleTime !== 0 || n < 2 || n > MOST_COMPANION) return system;
  const a = polynomialWithRoots(listed(chain.sections));
  const b = chain.numerators.map(({ gain, zeros }) =>
    padded(polynomialScaled(polynomialWithRoots(listed(zeros)), gain), n + 1),
  );
  const roots = [...chain.sections, ...chain.numerators.flatMap(({ zeros }) => zeros)];
  const decades = new Set(
    roots.map((root) => Math.round(Math.log10(modulus(root)))).filter(Number.isFinite),
  );
  const errors = [...decades].flatMap((decade) => {
    const s = complex(0.3 * 10 ** decade, 0.9 * 10 ** decade);
    const found = unlessBreakdown(() => valueAt(system, s));
    return b.map((numerator, i) => {
      const top = polynomialAt(numerator, s);
      const truth = divide(top, polynomialAt(a, s));
      const terms = termsAt(numerator, s) + Math.abs(numerator[0]) * termsAt(a, s);
      return {
        ofChain: found ? relative(distance(found.entry(i, 0), truth), modulus(truth)) : 0,
        ofCompanion: EPSILON * relative(terms, modulus(top)),
      };
    });
  });
  const bound = Math.max(ACCURATE, 10 * largest(errors.map(({ ofCompanion }) => ofCompanion)));
  return errors.some(({ ofChain }) => ofChain > bound)
    ? { ...companionOf(b, a), sampleTime }
    : system;
}

/** A row of Taylor coefficients in h, multiplied by h + offset. */
function timesLinear(series: Matrix, offset: Complex): Matrix {
  const raised = Matrix.blocks([[Matrix.zeros(1), series.columns(0, series.cols - 1)]]);
  return series.scaled(offset).plus(raised);
}

const seriesOf = (gain: number, offsets: Complex[], terms: number): Matrix =>
  offsets.reduce(
    timesLinear,
    Matrix.build(1, terms, (_, k) => (k === 0 ? gain : 0)),
  );

/** A Jordan chain of the pole: the Taylor coefficients there of the numerators of the states. */
function jordanChain({ sections }: Chain, pole: Pole, terms: number): Matrix {
  const rows: Matrix[] = [];
  let series = seriesOf(1, [], terms);
  for (const section of sections.toReversed()) {
    const times = (row: Matrix, root: Complex): Matrix =>
      timesLinear(row, subtract(pole, root)).scaled(1 / section.speed);
    rows.unshift(series);
    if (section.im !== 0) rows.unshift(times(series, complex(section.re)));
    series = listed([section]).reduce(times, series);
  }
  return Matrix.blocks(rows.map((row) => [row]));
}

/** What each output sees of that Jordan chain, with a bound on its error. */
function sightings({ sections, numerators }: Chain, pole: Pole, terms: number): Matrix[][] {
  return numerators.map(({ gain, zeros }) => {
    const factor = relativeGain(gain, sections);
    const offsets = listed(zeros).map((zero) => subtract(pole, zero));
    const errors = zeros.flatMap((zero) => listed([zero]).map(() => zero.error + pole.error));
    const bound = (share: number): Matrix =>
      seriesOf(
        Math.abs(factor),
        offsets.map((offset, k) => complex(modulus(offset) && modulus(offset) + share * errors[k])),
        terms,
      );
    return [seriesOf(factor, offsets, terms), bound(1).plus(bound(0), ROUNDING - 1)];
  });
}

/** M with exact zeros where terms of these sizes cancelled. Rounding left there spoils the roll-off. */
const cleaned = (M: Matrix, terms: Matrix): Matrix =>
  M.withData(
    M.data.map((entry, k) => (Math.abs(entry) <= CANCELLED * Math.abs(terms.data[k]) ? 0 : entry)),
  );

/** A real basis of the states of this pole that no output sees. */
function unseenStates(chains: Chain[], pole: Pole): Matrix | undefined {
  const counts = chains.map(
    ({ sections }) => sections.filter((section) => section === pole).length,
  );
  const holders = range(chains.length).filter((j) => counts[j] > 0);
  if (holders.length < 2) return undefined;
  const seen = holders.map((j) => sightings(chains[j], pole, counts[j]));
  const depth = largest(counts);
  // The observability matrix of a Jordan block is a Toeplitz matrix for each output.
  const [values, errors] = [0, 1].map((part) =>
    Matrix.blocks(
      transposed(seen).map((output) =>
        output.map((pair) =>
          Matrix.build(depth, pair[part].cols, (i, k) => (k < i ? 0 : pair[part].entry(0, k - i))),
        ),
      ),
    ),
  );
  const combinations = nullSpaceWithin(values, errors.real());
  if (combinations.cols === 0) return undefined;
  const vectors = chains.map((chain, j) =>
    counts[j] > 0 ? jordanChain(chain, pole, counts[j]) : Matrix.zeros(orderOf(chain.sections), 0),
  );
  const W = blockDiagonal(vectors).times(combinations);
  if (pole.im === 0) return W.real();
  const sizes = magnitudes(W);
  return Matrix.blocks([[W.real(), W.imaginary()].map((part) => cleaned(part, sizes))]);
}

/** The quotient by the unseen states. Each takes a state of its own pole, so A stays triangular. */
function observablePart(system: StateSpace, chains: Chain[], poles: Pole[]): StateSpace {
  const owners = chains.flatMap(({ sections }) =>
    sections.flatMap((pole) => range(widthOf(pole)).map(() => pole)),
  );
  let { A, B } = system;
  let kept = range(A.rows);
  for (const pole of poles) {
    let W = unseenStates(chains, pole);
    while (W && W.cols > 0) {
      const own = kept.filter((state) => owners[state] === pole);
      const w: Matrix = W.columns(0, 1);
      const pivot = own[findLargest(w.pickRows(own))[0]];
      const direction = w.withData(w.data.map((entry) => entry / w.get(pivot, 0)));
      const projected = (M: Matrix): Matrix =>
        cleaned(M.minus(direction.times(rowOf(M, pivot))), M);
      [A, B, W] = [projected(A), projected(B), projected(W.columns(1, W.cols - 1))];
      kept = kept.filter((state) => state !== pivot);
    }
  }
  return {
    ...system,
    A: principalBlock(A, kept),
    B: B.pickRows(kept),
    C: system.C.pickColumns(kept),
  };
}

export function minimalRealization(entries: Ratio[][], sampleTime: number): StateSpace {
  if (entries.flat().length === 0) return staticGain(Matrix.zeros(entries.length, 0), sampleTime);
  const factors = mapEntries(entries, (ratio) => factorsOf(ratio));
  const poles = sharedPoles(factors.flat(), complex(sampleTime === 0 ? 0 : 1));
  const chains = transposed(factors).map((column) => chainOf(column, poles));
  // The chains may hold a pole once for each input before the copies are removed.
  requireOrder(
    Math.max(orderOf(poles), Math.ceil(total(chains.map(({ sections }) => orderOf(sections))) / 4)),
  );
  const whole = merged(...chains.map((chain) => systemOf(chain, sampleTime)));
  const part = observablePart(whole, chains, poles);
  requireOrder(part.A.rows);
  if (part.A.rows === 0) return part;
  if (part.A.rows === whole.A.rows) {
    return balanced(merged(...chains.map((chain) => accurateSystemOf(chain, sampleTime))));
  }
  // Multiple poles close to each other can leave the unseen states too vague to divide by.
  return respondAlike(whole, part, FAITHFUL) ? balanced(part) : minimal(balanced(whole));
}
