/** The option `order`: the best of several reductions of a controller, judged by its own loop. */
import { InputError } from "../../base/errors.ts";
import type { OptionTable } from "../../base/options.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatCount, formatList, formatNumber } from "../../base/wording.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import { largest, minimizer, range } from "../../linalg/scalars.ts";
import { lft } from "../../systems/connections.ts";
import { FrequencyResponse, continuousPole } from "../../systems/frequency-response.ts";
import {
  MOST_UNCERTAIN,
  isStableSystem,
  marginsIn,
  realizationOf,
  stabilityOf,
} from "../../systems/loops/assessment.ts";
import { closeLoop } from "../../systems/loops/loop.ts";
import { h2Norm, hinfNorm } from "../../systems/norms.ts";
import { controlChannel, densePlant, wholeSystem, type DensePlant } from "../../systems/plant.ts";
import { reductionsInLoop } from "../../systems/reduction/in-loop.ts";
import { subsystem, type StateSpace } from "../../systems/state-space.ts";
import type { Brief, Orders, Synthesis } from "../design.ts";
import { fastestPole } from "./fast-poles.ts";

export const ORDER: OptionTable = {
  order: {
    description: "The number of states that the controller is reduced to, with regard to its loop",
    default: "full",
    range: { atLeast: 0, integer: true },
    words: ["full"],
  },
};

/** So many orders are tried beside the wanted one on a small loop, and fewer on a large one. */
const MOST_SAMPLES = 16;
const FEWEST_SAMPLES = 4;
const SMALL_LOOP = 30;
/** γ lies this share above the measured norm, beyond that norm's own error. */
const CLEARANCE = 1e-6;

/** A reduction is not looked at closely if it cannot beat the best by more than this share. */
const AS_GOOD = 1e-3;
const GLANCES = 24;

interface Criterion {
  name: string;
  of(loop: StateSpace): number;
  /** A quick lower bound. */
  atLeast(loop: StateSpace): number;
}

/** The highest gain at both ends, across the poles, and at the sharpest resonances. */
function gainAtAGlance(loop: StateSpace): number {
  const response = new FrequencyResponse(loop);
  const grid = response.grid();
  const stride = Math.ceil(grid.length / GLANCES);
  const resonances = response.poles
    .map((pole) => continuousPole(pole, loop.sampleTime))
    .filter(({ re, im }) => im > -re)
    .sort((a, b) => b.re / b.im - a.re / a.im)
    .slice(0, GLANCES)
    .map(({ im }) => im);
  const frequencies = [...grid.filter((_, k) => k % stride === 0), ...resonances, response.highest];
  return largest(frequencies.map((frequency) => spectralNorm(response.at(frequency))));
}

const HINF: Criterion = {
  name: "H∞ norm",
  of: (loop) => hinfNorm(loop).norm,
  atLeast: gainAtAGlance,
};
const H2: Criterion = { name: "H2 norm", of: h2Norm, atLeast: h2Norm };

interface Judged {
  core: StateSpace;
  /** Infinite if the loop is not stable. */
  norm: number;
  /** The relative error of the norm. */
  error: number;
}

/** In the precision of the final checks. */
function judged(plant: DensePlant, core: StateSpace, criterion: Criterion): Judged {
  const found = attempt(() => {
    const loop = closeLoop(plant, { controller: core, measures: "outputs" });
    if (!stabilityOf(loop).stable) return undefined;
    const { system, error } = realizationOf(loop);
    if (!(error <= MOST_UNCERTAIN)) return undefined;
    return {
      core,
      norm: criterion.of(subsystem(system, loop.regulated, loop.disturbances)),
      error,
    };
  });
  return found && !(found instanceof Unsolved) ? found : { core, norm: Infinity, error: 0 };
}

/** Looks closely at the most promising first, until none of the rest can be better. */
function bestOf(
  plant: DensePlant,
  cores: StateSpace[],
  criterion: Criterion,
  isAllowed: (core: StateSpace) => boolean = () => true,
): Judged | undefined {
  const ranked = cores
    .flatMap((core) => {
      const atLeast = attempt(() => {
        const loop = lft(wholeSystem(plant), core);
        return isStableSystem(loop) ? criterion.atLeast(loop) : Infinity;
      });
      return typeof atLeast === "number" && atLeast < Infinity ? { core, atLeast } : [];
    })
    .sort((a, b) => a.atLeast - b.atLeast);
  let best: Judged | undefined;
  for (const { core, atLeast } of ranked) {
    if (best && atLeast >= (1 - AS_GOOD) * best.norm) break;
    const found = judged(plant, core, criterion);
    if (found.norm < (best?.norm ?? Infinity) && isAllowed(core)) best = found;
  }
  return best;
}

/** Whether a stabilizing controller keeps `maxPole` and `minDiskMargin`, as far as they are set. */
function keepsBounds({ plant, options, monitor }: Brief, controller: StateSpace): boolean {
  const { maxPole, minDiskMargin } = { ...options, ...monitor.chosen };
  if (typeof maxPole === "number" && fastestPole(controller) > maxPole) return false;
  if (typeof minDiskMargin !== "number") return true;
  const loop = closeLoop(densePlant(plant), { controller, measures: "outputs" });
  return (marginsIn(realizationOf(loop).system, loop)?.disk.size ?? Infinity) >= minDiskMargin;
}

/** Orders below the full one: all, or the wanted one's neighbours and a sample, closer when low. */
function ordersToTry(wanted: number, full: number, loopOrder: number): number[] {
  const affordable = Math.round(MOST_SAMPLES * (SMALL_LOOP / loopOrder) ** 2);
  const count = Math.max(FEWEST_SAMPLES, Math.min(MOST_SAMPLES, affordable));
  if (full <= count + 3) return range(full);
  const sample = range(count).map((k) => Math.round(full * ((k + 1) / (count + 1)) ** 1.5));
  return [...new Set([wanted - 1, wanted, wanted + 1, ...sample])]
    .filter((order) => order >= 0 && order < full)
    .sort((a, b) => a - b);
}

function unstableAt({ points, chosen }: Orders, criterion: Criterion): Unsolved {
  const working = points.filter(({ norm }) => norm < Infinity);
  const list = formatList(working.map(({ order, norm }) => `${order} (${formatNumber(norm, 4)})`));
  const nearest = working.find(({ order }) => order > chosen)?.order ?? "full";
  const proviso = criterion === H2 ? " with a finite H2 norm" : "";
  return failure(
    "not-stabilizing",
    `No reduction of the controller to order ${chosen} was found that stabilizes the plant${proviso}. ` +
      `Of the orders tried, these do, with the loop's ${criterion.name}: ${list}.`,
    `Set order=${nearest}.`,
  );
}

function describeChange(name: string, before: number, after: number): string {
  const percent = formatNumber(Math.abs(100 * (after / before - 1)) || 0, 2);
  const [from, to] = [before, after].map((value) => formatNumber(value, 5));
  if (from === to) return `${name} stays at ${to}`;
  return `${name} ${after > before ? "rises" : "falls"} by ${percent} %, from ${from} to ${to}`;
}

/**
 * The synthesis with a controller of at most `order` states. Its γ bounds the reduced loop, and the
 * gains of the full controller are gone.
 *
 * @throws Unsolved if no reduction to that order stabilizes the plant.
 * @throws InputError if the weights in the controller have more states by themselves.
 */
export function reducedSynthesis(brief: Brief, synthesis: Synthesis): Synthesis {
  const { monitor, options } = brief;
  const { controller, objective, gamma } = synthesis;
  const wanted = options.order;
  if (!controller || typeof wanted !== "number" || wanted >= controller.A.rows) return synthesis;
  const core = objective?.core ?? controller;
  const assemble = (part: StateSpace): StateSpace => objective?.assemble(part) ?? part;
  const added = controller.A.rows - core.A.rows;
  if (wanted < added) {
    throw new InputError(
      `order=${wanted} is too low: the weights that are part of the controller have ` +
        `${formatCount(added, "state")} by themselves.`,
      { subject: "order", hint: `Set order to ${added} or more, or choose simpler weights.` },
    );
  }
  const plant = objective?.plantAround(controlChannel(brief.plant)) ?? densePlant(brief.plant);

  const byH2 = gamma === undefined ? judged(plant, core, H2) : undefined;
  // A feedthrough that no controller cancels makes every H2 norm infinite.
  const [criterion, full] =
    byH2 && byH2.norm < Infinity ? [H2, byH2] : [HINF, judged(plant, core, HINF)];
  // The checks say what is wrong with such a controller.
  if (full.norm === Infinity) return synthesis;

  monitor.begin("Reducing the controller");
  const progress = monitor.aside();
  progress.begin("Reducing the controller", criterion.name);
  const reductionsTo = reductionsInLoop(plant, core);
  const tried = ordersToTry(wanted - added, core.A.rows, plant.A.rows + core.A.rows).map(
    (order) => {
      const cores = reductionsTo(order);
      const isAllowed = (part: StateSpace): boolean => keepsBounds(brief, assemble(part));
      // If none keeps the bounds, the checks say by how much the best one misses them.
      const within =
        order + added === wanted ? bestOf(plant, cores, criterion, isAllowed) : undefined;
      const best = within ?? bestOf(plant, cores, criterion);
      if (best) progress.record(best.norm);
      return { order: order + added, best };
    },
  );
  const points = [...tried, { order: controller.A.rows, best: full }].map(({ order, best }) => ({
    order,
    norm: best?.norm ?? Infinity,
  }));
  const orders = { points, chosen: wanted };
  const best = tried.find(({ order }) => order === wanted)?.best;
  if (!best) throw unstableAt(orders, criterion);

  const reduced = assemble(best.core);
  const bound = gamma && Math.max(gamma, best.norm * (1 + best.error + CLEARANCE));
  const changes = [
    describeChange(`The loop's ${criterion.name}`, full.norm, best.norm),
    ...(gamma && bound ? [describeChange("γ", gamma, bound)] : []),
  ];
  const lower = minimizer(
    points.filter(({ order }) => order <= wanted),
    ({ norm }) => norm,
  );
  const advice =
    lower.norm < 0.99 * best.norm
      ? ` Order ${lower.order} does better, with ${formatNumber(lower.norm, 5)}.`
      : "";
  const remark =
    `The controller was reduced from ${controller.A.rows} to ` +
    `${formatCount(reduced.A.rows, "state")}. ${changes.join(", and ")}.${advice}`;
  return {
    ...synthesis,
    ...(objective && { objective: { ...objective, core: best.core } }),
    matrices: {},
    controller: reduced,
    controlEntry: undefined,
    estimationRms: undefined,
    gamma: bound,
    orders,
    remarks: [remark, ...(synthesis.remarks ?? []).map((text) => `Of the full design: ${text}`)],
  };
}
