/**
 * The algebra of models, as MATLAB has it. Ratios stay ratios and nothing cancels. If an operand is
 * in state-space form, so is the result, with the states of the first operand first.
 */
import { InputError, unlessBreakdown } from "../../base/errors.ts";
import { EquilibratedLU, isSingular } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { isZeroPolynomial, polynomialProduct, polynomialScaled } from "../../linalg/polynomials.ts";
import { range } from "../../linalg/scalars.ts";
import { feedback, scaledBy, series, sum } from "../connections.ts";
import type { LinearModel, Ratio } from "../linear-model.ts";
import { picked, type StateSpace } from "../state-space.ts";
import { modelAppend, modelEntries, repeated, sharedNames } from "./arrangement.ts";
import { productOf, transposedModel } from "./delays.ts";
import { ratioOfSystem, stateSpaceOf, transferOf } from "./forms.ts";
import {
  fromGain,
  fromRatios,
  fromStateSpace,
  hasDelay,
  isProper,
  isStatic,
  sizeOf,
} from "./making.ts";
import { minimal } from "./minimal.ts";
import {
  bindingDelays,
  combined,
  commonSampleTime,
  delayRefusal,
  finished,
  isScalar,
  shapeOf,
  sharedDelay,
} from "./operands.ts";
import {
  cleanSum,
  constantRatio,
  inverseOfRatios,
  lowestTerms,
  mapEntries,
  ratioOf,
  ratioProduct,
  ratioScaled,
  ratioSum,
  requireOrder,
  tabulated,
} from "./ratios.ts";

export { modelAppend, modelBlocks, modelEntries, withEntries } from "./arrangement.ts";

/** a + b. A 1×1 operand is added to each entry of the other. */
export function modelSum(a: LinearModel, b: LinearModel): LinearModel {
  const terms = [repeated(a, ...sizeOf(b)), repeated(b, ...sizeOf(a))];
  if (shapeOf(terms[0]) !== shapeOf(terms[1])) {
    throw new InputError(`A ${shapeOf(a)} system and a ${shapeOf(b)} one cannot be added.`);
  }
  const result = combined(terms, {
    onSystems: (systems) => sum(...systems),
    onRatios: ([G, H]) => mapEntries(G, (ratio, i, j) => ratioSum(ratio, H[i][j])),
  });
  const [first, second] = terms.some(hasDelay) ? terms.map(bindingDelays) : [[], []];
  return finished(
    result,
    mapEntries(first, (delay, i, j) => sharedDelay([delay, second[i][j]])),
    {
      inputs: sharedNames(terms, "inputs"),
      outputs: sharedNames(terms, "outputs"),
    },
  );
}

const ratiosProduct = (G: Ratio[][], H: Ratio[][]): Ratio[][] =>
  tabulated(G.length, H.at(0)?.length ?? 0, (i, j) =>
    G[i].map((ratio, k) => ratioProduct(ratio, H[k][j])).reduce(ratioSum, constantRatio(0)),
  );

function matrixProduct(a: LinearModel, b: LinearModel): LinearModel {
  const [[p, inner], [rows, m]] = [sizeOf(a), sizeOf(b)];
  if (inner !== rows) {
    throw new InputError(
      `A ${shapeOf(a)} system cannot multiply a ${shapeOf(b)} one: its inputs must match the other's outputs.`,
    );
  }
  const result = combined([a, b], {
    onSystems: ([G, H]) => productOf(G, H),
    onRatios: ([G, H]) => ratiosProduct(G, H),
  });
  const names = { inputs: b.names?.inputs, outputs: a.names?.outputs };
  if (!hasDelay(a) && !hasDelay(b)) return finished(result, undefined, names);
  const [after, before] = [a, b].map(bindingDelays);
  return finished(
    result,
    tabulated(p, m, (i, j) => sharedDelay(after[i].map((delay, k) => delay + before[k][j]))),
    names,
  );
}

/** The matrix product ab. A 1×1 operand multiplies each entry, from the side that needs fewer copies. */
export function modelProduct(a: LinearModel, b: LinearModel): LinearModel {
  if (isScalar(a) === isScalar(b)) return matrixProduct(a, b);
  const [scalar, matrix] = isScalar(a) ? [a, b] : [b, a];
  const [p, m] = sizeOf(matrix);
  const copies = modelAppend(
    range(Math.min(p, m)).map(() => (Math.min(p, m) === 1 ? scalar : { ...scalar, names: {} })),
  );
  const isOnLeft = p === m ? scalar === a : p < m;
  if (isOnLeft === (scalar === a)) {
    return isOnLeft ? matrixProduct(copies, b) : matrixProduct(a, copies);
  }
  // The scalar commutes to the other side, but its states keep their place in the order.
  const { delays } = isOnLeft ? matrixProduct(copies, a) : matrixProduct(b, copies);
  const result = combined(scalar === a ? [copies, b] : [a, copies], {
    onSystems: ([first, second]) => series(first, second),
    onRatios: ([first, second]) => ratiosProduct(second, first),
  });
  return finished(result, delays, matrix.names);
}

export function modelNegative(a: LinearModel): LinearModel {
  const result = combined([a], {
    onSystems: ([G]) => scaledBy(G, -1),
    onRatios: ([G]) => mapEntries(G, (ratio) => ratioScaled(ratio, -1)),
  });
  return finished(result, a.delays, a.names);
}

export const modelTranspose = (a: LinearModel): LinearModel => transposedModel(a);

function requireSquare(a: LinearModel, what: string): void {
  const [p, m] = sizeOf(a);
  if (p !== m) {
    throw new InputError(`Only a square system has ${what}, and this one is ${shapeOf(a)}.`);
  }
}

function inverseSystem({ A, B, C, D, sampleTime }: StateSpace): StateSpace {
  const inverse = new EquilibratedLU(D).solve(Matrix.identity(D.rows));
  const driven = B.times(inverse);
  return {
    A: A.minus(driven.times(C)),
    B: driven,
    C: inverse.times(C).negated(),
    D: inverse,
    sampleTime,
  };
}

/** The transfer matrix of a system, each entry from its own minimal part. */
const reducedRatios = (system: StateSpace): Ratio[][] =>
  tabulated(system.D.rows, system.D.cols, (i, j) =>
    ratioOfSystem(minimal(picked(system, [i], [j]))),
  );

function invertedRatios(entries: Ratio[][]): Ratio[][] | undefined {
  if (entries.length !== 1) return inverseOfRatios(entries);
  const [[{ numerator, denominator }]] = entries;
  return isZeroPolynomial(numerator) ? undefined : [[ratioOf(denominator, numerator)]];
}

/** a⁻¹. An inverse that is improper is in transfer form. */
export function modelInverse(a: LinearModel): LinearModel {
  requireSquare(a, "an inverse");
  if (hasDelay(a)) throw delayRefusal("The inverse of a delay, which is a prediction,");
  if (sizeOf(a)[0] === 0) return a;
  const names = { inputs: a.names?.outputs, outputs: a.names?.inputs };
  const hasStates = a.dynamics.form === "state-space";
  const system = hasStates || (!isScalar(a) && isProper(a)) ? stateSpaceOf(a) : undefined;
  if (system && !isSingular(system.D)) {
    const inverse = inverseSystem(system);
    return finished(
      hasStates ? fromStateSpace(inverse) : fromRatios(reducedRatios(inverse), a.sampleTime),
      undefined,
      names,
    );
  }
  const entries = invertedRatios(transferOf(a));
  if (!entries) {
    throw new InputError("The system is singular at every frequency, so it has no inverse.");
  }
  return finished(fromRatios(entries, a.sampleTime), undefined, names);
}

export function modelPower(a: LinearModel, exponent: number): LinearModel {
  requireSquare(a, "powers");
  if (!Number.isSafeInteger(exponent)) {
    throw new InputError(`A system can be raised only to a whole power, not to ${exponent}.`);
  }
  if (exponent < 0) return modelPower(modelInverse(a), -exponent);
  if (exponent === 0) return fromGain(Matrix.identity(sizeOf(a)[0]), a.sampleTime);
  if (exponent === 1) return a;
  if (!isStatic({ ...a, delays: undefined })) requireOrder(exponent);
  const half = modelPower(a, Math.floor(exponent / 2));
  const even = matrixProduct(half, half);
  return exponent % 2 === 0 ? even : matrixProduct(even, a);
}

const illPosed = (): InputError =>
  new InputError("The direct feedthroughs form an algebraic loop that has no solution.", {
    hint: "The loop gain at infinite frequency must not be exactly 1. Check the sign of the feedback.",
  });

function wellPosed(close: () => StateSpace): StateSpace {
  const system = unlessBreakdown(close);
  if (!system || !Number.isFinite(system.D.norm())) throw illPosed();
  return system;
}

/** (I − sign · GH)⁻¹G. One loop is n_G d_H / (d_G d_H − sign · n_G n_H), with nothing cancelled. */
function ratiosFeedback(G: Ratio[][], H: Ratio[][], sign: number, sampleTime: number): Ratio[][] {
  if (G.length === 1 && H.length === 1) {
    const [[[g]], [[h]]] = [G, H];
    const loop = polynomialScaled(polynomialProduct(g.numerator, h.numerator), -sign);
    const characteristic = cleanSum(polynomialProduct(g.denominator, h.denominator), loop);
    if (isZeroPolynomial(characteristic)) throw illPosed();
    return [[ratioOf(polynomialProduct(g.numerator, h.denominator), characteristic)]];
  }
  const models = [G, H].map((entries) => fromRatios(entries, sampleTime));
  if (models.every(isProper)) {
    const [forward, back] = models.map(stateSpaceOf);
    return reducedRatios(wellPosed(() => feedback(forward, scaledBy(back, sign), 1)));
  }
  const inverse = inverseOfRatios(
    mapEntries(ratiosProduct(G, H), (ratio, i, j) =>
      ratioSum(constantRatio(Number(i === j)), ratioScaled(ratio, -sign)),
    ),
  );
  if (!inverse) throw illPosed();
  return mapEntries(ratiosProduct(inverse, G), (ratio) => lowestTerms(ratio));
}

/** y = forward (r + sign · back y), from r to y. A 1×1 gain stands for a multiple of the identity. */
export function modelFeedback(forward: LinearModel, back: LinearModel, sign: 1 | -1): LinearModel {
  const widened = (a: LinearModel, other: LinearModel): LinearModel =>
    isScalar(a) && isStatic(a) && !isScalar(other)
      ? modelAppend(range(sizeOf(other)[0]).map(() => a))
      : a;
  const parts = [widened(forward, back), widened(back, forward)];
  const [p, m] = sizeOf(parts[0]);
  if (shapeOf(parts[1]) !== `${m}×${p}`) {
    throw new InputError(
      `The feedback around a ${shapeOf(forward)} system must be ${m}×${p}, not ${shapeOf(back)}.`,
    );
  }
  if (parts.some(hasDelay)) throw delayRefusal("A loop with a delay in it");
  const result = combined(parts, {
    onSystems: ([G, H]) => wellPosed(() => feedback(G, H, sign)),
    onRatios: ([G, H]) => ratiosFeedback(G, H, sign, commonSampleTime(parts)),
  });
  return finished(result, undefined, parts[0].names);
}

/** P₁₁ + P₁₂K(I − P₂₂K)⁻¹P₂₁: K drives the last inputs of P from its last outputs. */
export function modelLft(P: LinearModel, K: LinearModel): LinearModel {
  const [[p, m], [controls, measured]] = [sizeOf(P), sizeOf(K)];
  if (controls >= m || measured >= p) {
    throw new InputError(
      `A ${shapeOf(K)} controller leaves no input or no output of a ${shapeOf(P)} plant free.`,
    );
  }
  if (hasDelay(P) || hasDelay(K)) throw delayRefusal("A loop with a delay in it");
  const free = fromGain(Matrix.zeros(m - controls, p - measured), 0);
  return modelEntries(
    modelFeedback(P, modelAppend([free, K]), 1),
    range(p - measured),
    range(m - controls),
  );
}
