import {
  automatic,
  numeric,
  tunable,
  type Option,
  type OptionTable,
  type OptionValues,
} from "../../base/options.ts";
import { formatCount, formatList, formatNumber } from "../../base/wording.ts";
import { modulus, type Complex } from "../../linalg/complex.ts";
import { singularValues } from "../../linalg/factorizations.ts";
import { largest, range, smallest } from "../../linalg/scalars.ts";
import { signalCount, signalNames, type Outline } from "../../models/model.ts";
import { FrequencyResponse, continuousPole } from "../../systems/frequency-response.ts";
import type { LinearModel, Ratio } from "../../systems/linear-model.ts";
import { continuousModel } from "../../systems/linear-models/conversion.ts";
import { fromRatios } from "../../systems/linear-models/making.ts";
import { transferOf } from "../../systems/linear-models/realization.ts";
import { controlChannel } from "../../systems/plant.ts";
import { polesOf, type StateSpace } from "../../systems/state-space.ts";
import type { LoopWeights } from "../../systems/weighted-plant.ts";
import { zerosOf } from "../../systems/zeros.ts";
import type { Brief } from "../design.ts";
import { givenWeights, systemIn } from "./given-weights.ts";

/**
 * Frequency weights from what the loop must do (Skogestad and Postlethwaite, 2005, section 2.8):
 * W1 = (s/M + ωb)/(s + ωb·ε) on S, W2 = 1/u on KS, and W3 = (s + ωt/M)/(ε·s + ωt) on T. A weighted
 * norm of at most 1 then means that every bound is met. A weight that the model holds is used in
 * place of its specifications.
 */
const GIVEN = ["W1", "W2", "W3"];
/** T is bounded by this share of its peak far above the roll-off. */
const ROLLED_OFF = 1e-2;
/** The automatic bound on the control is this many times what holds the output at the bandwidth. */
const CONTROL_RESERVE = 10;
const MOST_CHANNELS = 12;
const BY_CHANNEL = {
  title: "Specifications by channel",
  note: "Automatic is the common value. A bandwidth of 0 bounds only the peak.",
  isList: true,
};

type Posed = Pick<Brief, "model" | "plant" | "options">;

const orNone = (description: string, value: "none" | "auto"): Option => ({
  description,
  default: value,
  range: { above: 0 },
  words: ["auto", "none"].slice(value === "none" ? 1 : 0),
});

export const SENSITIVITY_OPTIONS: OptionTable = {
  bandwidth: tunable(
    automatic(
      "Up to this frequency in rad/s, the loop is to reject errors; automatic goes by the plant's poles and zeros",
      { above: 0 },
    ),
  ),
  peak: { ...numeric("The largest gain of S, and of T", 2, { above: 1 }), slider: 0.3 },
  steadyError: {
    label: "Steady-state error",
    ...tunable(
      numeric("The error that may remain, as a share of the reference", 1e-3, {
        above: 0,
        below: 1,
      }),
    ),
  },
};

const stretching = (name: string): OptionTable => ({
  [`${name}.gain`]: {
    ...tunable(numeric(`A factor on ${name}`, 1, { above: 0 })),
    label: `${name} gain`,
  },
  ...(name === "W1" && {
    "W1.speed": {
      ...tunable(numeric("The factor by which W1 moves up in frequency", 1, { above: 0 })),
      label: "W1 speed",
    },
  }),
});

function byChannel(model: Outline, group: "outputs" | "inputs", keys: string[]): OptionTable {
  const names = signalNames(model, group, MOST_CHANNELS);
  const entries = (names.length > 1 ? names : []).flatMap((name) =>
    keys.map((key): [string, Option] => {
      const range =
        key === "bandwidth"
          ? { atLeast: 0 }
          : ((SENSITIVITY_OPTIONS[key] as Option | undefined)?.range ?? { above: 0 });
      return [
        `${key}.${name}`,
        {
          ...automatic(`The ${key} of ${name}`, range),
          label: `${key} of ${name}`,
          section: BY_CHANNEL,
        },
      ];
    }),
  );
  return Object.fromEntries(entries);
}

/** For each weight that the model lacks, its specifications; for each that it has, a factor. */
export function specificationOptions(model: Outline, names = GIVEN): OptionTable {
  const has = (name: string): boolean => systemIn(model, name) !== undefined;
  // Beside a weight of the user's own, nothing is added unasked.
  const maxControl = orNone(
    "The largest gain from the reference to the control",
    GIVEN.some(has) ? "none" : "auto",
  );
  const specified: Record<string, OptionTable> = {
    W1: {
      ...SENSITIVITY_OPTIONS,
      ...byChannel(model, "outputs", Object.keys(SENSITIVITY_OPTIONS)),
    },
    W2: { maxControl: tunable(maxControl), ...byChannel(model, "inputs", ["maxControl"]) },
    W3: {
      rollOff: {
        label: "Roll-off",
        ...tunable(orNone("Above this frequency in rad/s, T is to fall off", "none")),
      },
      ...byChannel(model, "outputs", ["rollOff"]),
    },
  };
  return Object.fromEntries(
    names.flatMap((name) => Object.entries(has(name) ? stretching(name) : specified[name])),
  );
}

/** The poles and zeros in the right half-plane, as continuous ones. */
export function limitsOf(G: StateSpace): { poles: Complex[]; zeros: Complex[] } {
  const [poles, zeros] = [polesOf(G), zerosOf(G)].map((roots) =>
    roots
      .map((root) => continuousPole(root, G.sampleTime))
      .filter((root) => root.re > 1e-6 * modulus(root) && root.re > 1e-9 && root.im >= 0),
  );
  return { poles, zeros };
}

/** About as fast as the plant, above its unstable poles, and below its zeros on the right. */
export function typicalBandwidth(G: StateSpace): number {
  const sizes = polesOf(G)
    .map((pole) => modulus(continuousPole(pole, G.sampleTime)))
    .filter(Number.isFinite);
  const moving = sizes.filter((size) => size > 1e-6 * largest(sizes)).sort((a, b) => a - b);
  const { poles, zeros } = limitsOf(G);
  const wanted = largest([moving.at((moving.length - 1) >> 1) ?? 1, ...poles.map(modulus)]);
  return Number(
    smallest([wanted, 0.3 / G.sampleTime, ...zeros.map((zero) => modulus(zero) / 4)]).toPrecision(
      2,
    ),
  );
}

/** The plant's singular values near a frequency. Taken off the axis, they cannot fall on a resonance. */
export function gainsNear(G: StateSpace, frequency: number): Float64Array {
  const { A, sampleTime } = G;
  const damped =
    sampleTime > 0
      ? A.scaled(Math.exp(-0.1 * frequency * sampleTime))
      : A.shifted(-0.1 * frequency);
  return singularValues(new FrequencyResponse({ ...G, A: damped }).at(frequency));
}

/** The options with a number for each that is automatic. */
export function settledSpecifications({ plant, options }: Posed): OptionValues {
  const G = controlChannel(plant);
  const bandwidth = options.bandwidth === "auto" ? typicalBandwidth(G) : options.bandwidth;
  const settled: OptionValues = options.bandwidth === "auto" ? { bandwidth } : {};
  if (options.maxControl === "auto") {
    const gains = gainsNear(G, typeof bandwidth === "number" ? bandwidth : typicalBandwidth(G));
    const weakest = smallest(gains.filter((gain) => gain > 1e-6 * gains[0]));
    settled.maxControl = Number((CONTROL_RESERVE / weakest || 1).toPrecision(2));
  }
  return settled;
}

/** W(s/speed), times a gain. */
function stretched(model: LinearModel, gain: number, speed: number): LinearModel {
  if (gain === 1 && speed === 1) return model;
  const continuous =
    model.sampleTime === 0 || speed === 1 ? model : continuousModel(model, "tustin");
  const slower = (list: number[]): number[] =>
    list.map((coefficient, k) => coefficient * speed ** (k + 1 - list.length));
  const entries = transferOf(continuous).map((row) =>
    row.map(({ numerator, denominator }) => ({
      numerator: slower(numerator).map((x) => gain * x),
      denominator: slower(denominator),
    })),
  );
  return fromRatios(entries, continuous.sampleTime);
}

function diagonalOf(ratios: (Ratio | undefined)[]): LinearModel | undefined {
  const zero = { numerator: [0], denominator: [1] };
  const rows = ratios.flatMap((ratio, k) =>
    ratio ? [ratios.map((_, other) => (other === k ? ratio : zero))] : [],
  );
  return rows.length > 0 ? fromRatios(rows, 0) : undefined;
}

/** The model's own weights, and for the others those of the specifications. */
export function specifiedWeights(posed: Posed, names = GIVEN): LoopWeights {
  const { model, plant } = posed;
  const options = { ...posed.options, ...settledSpecifications(posed) };
  const { rows: p, cols: m } = plant.D22;
  const valueOf = (key: string, group: "outputs" | "inputs", k: number): number | undefined =>
    [
      options[`${key}.${signalNames(model, group, MOST_CHANNELS)[k]}`],
      key === "bandwidth" && k >= m ? 0 : options[key],
    ].find((value) => typeof value === "number");
  const onErrors = (k: number): Ratio => {
    const [corner = 0, peak = 2, error = 1] = Object.keys(SENSITIVITY_OPTIONS).map((key) =>
      valueOf(key, "outputs", k),
    );
    return corner === 0
      ? { numerator: [1 / peak], denominator: [1] }
      : { numerator: [1 / peak, corner], denominator: [1, corner * error] };
  };
  const onControls = (k: number): Ratio | undefined => {
    const most = valueOf("maxControl", "inputs", k);
    return most ? { numerator: [1 / most], denominator: [1] } : undefined;
  };
  const onOutputs = (k: number): Ratio | undefined => {
    const corner = valueOf("rollOff", "outputs", k);
    return corner
      ? {
          numerator: [1, corner / (valueOf("peak", "outputs", k) ?? 2)],
          denominator: [ROLLED_OFF, corner],
        }
      : undefined;
  };
  const specified: Record<string, () => LinearModel | undefined> = {
    W1: () => diagonalOf(range(p).map(onErrors)),
    W2: () => diagonalOf(range(m).map(onControls)),
    W3: () => diagonalOf(range(p).map(onOutputs)),
  };
  const entries = names.flatMap((name) => {
    const given = systemIn(model, name);
    const weight = given
      ? stretched(
          given,
          Number(options[`${name}.gain`] ?? 1),
          Number(options[`${name}.speed`] ?? 1),
        )
      : specified[name]();
    return weight ? [[name, weight] as const] : [];
  });
  const weights = givenWeights(
    {
      ...posed,
      model: { ...model, systems: { ...model.systems, ...Object.fromEntries(entries) } },
    },
    [...names, "WI"],
  );
  return { ...weights, handles: weights.W1 && handlesOn(weights.W1, options) };
}

/** Where a weight on S passes 1, or else the middle of its poles. */
export function cornerOf(W: StateSpace): number {
  const response = new FrequencyResponse(W);
  const frequencies = response.grid().filter((frequency) => frequency > 0 && frequency < Infinity);
  const gains = frequencies.map((frequency) => singularValues(response.at(frequency))[0]);
  const passing = frequencies.find((_, k) => k > 0 && gains[k - 1] > 1 !== gains[k] > 1);
  return passing ?? (W.A.rows > 0 ? typicalBandwidth(W) : 1);
}

function handlesOn(W1: StateSpace, options: OptionValues): LoopWeights["handles"] {
  const [corner, highest] = [cornerOf(W1), (0.9 * Math.PI) / W1.sampleTime];
  const high = Math.min(10 * corner, highest);
  if (!("bandwidth" in options)) {
    return [
      { option: "W1.speed", frequency: corner / 3, moves: "sideways" },
      { option: "W1.gain", frequency: high, moves: "down" },
    ];
  }
  return [
    {
      option: "steadyError",
      frequency: (Number(options.bandwidth) * Number(options.steadyError)) / 2,
      moves: "up",
    },
    { option: "bandwidth", frequency: corner / 3, moves: "sideways" },
    { option: "peak", frequency: high, moves: "up" },
  ];
}

export function explainSpecifications(
  model: Outline,
  options: OptionValues,
  names = GIVEN,
): string[] {
  const shown = (key: string): string => formatNumber(Number(options[key]));
  const changed = Object.keys(options).filter(
    (key) =>
      /^(bandwidth|peak|steadyError|maxControl|rollOff)\./.test(key) && options[key] !== "auto",
  );
  const specified: Record<string, string | false> = {
    W1:
      typeof options.bandwidth === "number" &&
      `S is to stay under ${shown("peak")}, with a bandwidth of ${shown("bandwidth")} rad/s and a steady-state error of ${shown("steadyError")}.`,
    W2:
      typeof options.maxControl === "number"
        ? `The gain to the control, KS, is to stay under ${shown("maxControl")}.`
        : "The control has no bound.",
    W3: typeof options.rollOff === "number" && `T is to fall off above ${shown("rollOff")} rad/s.`,
  };
  const given = (name: string): string => {
    const factors = ["gain", "speed"]
      .filter((key) => (options[`${name}.${key}`] ?? 1) !== 1)
      .map((key) => `its ${key} times ${shown(`${name}.${key}`)}`);
    return `The weight on ${{ W1: "S", W2: "KS", W3: "T" }[name]} is the given ${name}${factors.length > 0 ? `, with ${formatList(factors)}` : ""}.`;
  };
  const [outputs, inputs] = [signalCount(model, "outputs"), signalCount(model, "inputs")];
  return [
    ...names.flatMap((name) => (systemIn(model, name) ? given(name) : specified[name] || [])),
    ...(specified.W1 && outputs > inputs
      ? [
          `With ${formatCount(inputs, "input")}, only so many of the first outputs get the bandwidth.`,
        ]
      : []),
    ...(changed.length > 0 ? [`Single channels are set by ${formatList(changed)}.`] : []),
  ];
}
