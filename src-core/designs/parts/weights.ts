/** The cost of an LQR design, from the plant's own weights and from options by signal name. */
import {
  automatic,
  numeric,
  rare,
  tunable,
  type Option,
  type OptionTable,
  type OptionValues,
} from "../../base/options.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range } from "../../linalg/scalars.ts";
import {
  matricesOf,
  signalNames,
  type Model,
  type Outline,
  type SignalGroup,
} from "../../models/model.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import type { Plant } from "../../systems/plant.ts";
import { explainCost } from "./explanations.ts";

/** The signals of each group that get options of their own. */
export const MOST_NAMED = 60;
const GROUPS = ["outputs", "inputs", "states"] as const;

export const EFFORT = tunable(numeric("The weight of the control effort", 1, { above: 0 }));

/**
 * The names of a group's signals, each with the key of its options unless an earlier signal has
 * that name.
 */
export function keyedNames(model: Outline, group: SignalGroup): (string | undefined)[] {
  const earlier = GROUPS.slice(
    0,
    GROUPS.findIndex((other) => other === group),
  ).flatMap((other) => signalNames(model, other, MOST_NAMED));
  return signalNames(model, group, MOST_NAMED).map((name, k, all) =>
    earlier.includes(name) || all.indexOf(name) < k ? undefined : name,
  );
}

/** Without a Q of its own, a plant has its outputs weighted, or else its states. */
function defaultWeight({ matrices }: Outline, group: SignalGroup): number {
  if (group === "inputs") return 1;
  const hasOutputs = "C" in matrices || "C1" in matrices;
  return Number(!("Q" in matrices) && group === (hasOutputs ? "outputs" : "states"));
}

const BY_SIGNAL = { title: "Weights by signal", isList: true };
const BRYSON = {
  title: "Bryson's rule",
  note: "The largest acceptable value of a signal sets its weight to 1/max².",
  isList: true,
};

function signalOptions(model: Outline, group: SignalGroup, name: string): [string, Option][] {
  const least = group === "inputs" ? { above: 0 } : { atLeast: 0 };
  const weight = numeric(`The weight of ${name}`, defaultWeight(model, group), least);
  const most = automatic(
    `The largest acceptable ${name}, which by Bryson's rule sets its weight to 1/max²`,
    { above: 0 },
  );
  return [
    [`weight.${name}`, { ...tunable(weight), label: name, section: BY_SIGNAL }],
    [`max.${name}`, { ...tunable(most), label: name, section: BRYSON }],
  ];
}

export function weightOptions(model: Outline): OptionTable {
  const named = GROUPS.flatMap((group) =>
    keyedNames(model, group).flatMap((name) =>
      name === undefined ? [] : signalOptions(model, group, name),
    ),
  );
  return {
    q: tunable(numeric("The weight of the states and outputs", 1, { above: 0 })),
    r: EFFORT,
    decay: rare(
      numeric("Every closed-loop pole is to decay at least at this rate, in 1/s", 0, {
        atLeast: 0,
      }),
    ),
    ...Object.fromEntries(named),
  };
}

export function explainWeights(model: Outline, options: OptionValues): string[] {
  const named = Object.entries(weightOptions(model)).filter(
    ([key, option]) => key.includes(".") && options[key] !== option.default,
  );
  return explainCost(
    model,
    options,
    named.map(([key]) => key),
  );
}

/** The square roots of the weights of a group's first signals. */
function rootWeights(
  model: Model,
  options: OptionValues,
  group: SignalGroup,
  count: number,
): Float64Array {
  const names = keyedNames(model, group);
  return Float64Array.from(range(count), (k) => {
    if (names[k] === undefined) return Math.sqrt(defaultWeight(model, group));
    const most = options[`max.${names[k]}`];
    return typeof most === "number" ? 1 / most : Math.sqrt(Number(options[`weight.${names[k]}`]));
  });
}

/**
 * The cost xᵀQx + 2xᵀSu + uᵀRu. It is q times the sum of xᵀQ0x and the weighted squares of the
 * outputs and states, plus r·uᵀDR0Du for the input weights D². An output's feedthrough adds to S and
 * R. Without a Q0 the state weight is handed on as its factor C, which is exact and stays thin.
 */
export function costOf(model: Model, plant: Plant, options: OptionValues): NamedMatrices {
  const { C2, stateOffset } = plant;
  const { Q, R, S, C, C1, D12 } = matricesOf(model);
  const n = C2.cols;
  const m = model.matrices.B2.cols;
  const q = Number(options.q);
  const r = Number(options.r);
  const ofStates = rootWeights(
    model,
    options,
    "states",
    (C ?? C1 ?? Q) ? Math.min(n, MOST_NAMED) : n,
  );
  const weighted = range(ofStates.length).filter((k) => ofStates[k] > 0);
  const stateRows = Matrix.build(weighted.length, n, (i, j) =>
    j === weighted[i] ? ofStates[j] : 0,
  );
  const ofOutputs = rootWeights(model, options, "outputs", (C ?? C1) ? C2.rows : 0);
  const weigh = (outputs: Matrix, states: Matrix): Matrix =>
    Matrix.blocks([
      [outputs.block(0, 0, ofOutputs.length, outputs.cols).rescaled(ofOutputs)],
      [states],
    ]).scaled(Math.sqrt(q));
  const factor = weigh(C2, stateRows);
  const direct = weigh(
    !C && D12 ? plant.D12 : plant.D22,
    stateOffset ? stateRows.times(stateOffset) : Matrix.zeros(weighted.length, m),
  );
  const ofInputs = rootWeights(model, options, "inputs", m);
  const states = !Q
    ? { C: factor.rows > 0 ? factor : Matrix.zeros(1, n) }
    : {
        Q:
          factor.norm() === 0
            ? Q.scaled(q)
            : toDense(Q).scaled(q).plus(factor.adjointTimes(factor)),
      };
  let inputs = (R ? toDense(R) : Matrix.identity(m)).rescaled(ofInputs, ofInputs).scaled(r);
  let cross =
    S &&
    toDense(S)
      .rescaled(undefined, ofInputs)
      .scaled(Math.sqrt(q * r));
  const addCross = (term: Matrix): Matrix => cross?.plus(term) ?? term;
  if (stateOffset && cross) {
    inputs = inputs.plus(stateOffset.adjointTimes(cross).hermitianPart(), 2);
  }
  if (stateOffset && Q) {
    const weightedOffset = Q.times(stateOffset).scaled(q);
    inputs = inputs.plus(stateOffset.adjointTimes(weightedOffset).hermitianPart());
    cross = addCross(weightedOffset);
  }
  if (direct.norm() > 0) {
    inputs = inputs.plus(direct.adjointTimes(direct).hermitianPart());
    cross = addCross(factor.adjointTimes(direct));
  }
  return { ...states, R: inputs, S: cross };
}
