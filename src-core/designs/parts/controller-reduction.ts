/** The option `order`: the best of several reductions of a controller, judged by its own loop. */
import { InputError } from "../../base/errors.ts";
import type { OptionTable } from "../../base/options.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatCount, formatList, formatNumber } from "../../base/wording.ts";
import { minimizer, range } from "../../linalg/scalars.ts";
import { lft } from "../../systems/connections.ts";
import {
  MOST_UNCERTAIN,
  isStableSystem,
  realizationOf,
  stabilityOf,
} from "../../systems/loops/assessment.ts";
import { closeLoop } from "../../systems/loops/loop.ts";
import { h2Norm, hinfNorm } from "../../systems/norms.ts";
import { controlChannel, densePlant, wholeSystem, type DensePlant } from "../../systems/plant.ts";
import { reductionsInLoop } from "../../systems/reduction/in-loop.ts";
import { subsystem, type StateSpace } from "../../systems/state-space.ts";
import type { Brief, Orders, Synthesis } from "../design.ts";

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

interface Criterion {
  name: string;
  of(loop: StateSpace): number;
}

const HINF: Criterion = { name: "H∞ norm", of: (loop) => hinfNorm(loop).norm };
const H2: Criterion = { name: "H2 norm", of: h2Norm };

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

/** Ranks them in working precision, and takes the first that a careful look confirms. */
function bestOf(plant: DensePlant, cores: StateSpace[], criterion: Criterion): Judged | undefined {
  const ranked = cores
    .flatMap((core) => {
      const norm = attempt(() => {
        const loop = lft(wholeSystem(plant), core);
        return isStableSystem(loop) ? criterion.of(loop) : Infinity;
      });
      return typeof norm === "number" && norm < Infinity ? { core, norm } : [];
    })
    .sort((a, b) => a.norm - b.norm);
  for (const { core } of ranked) {
    const found = judged(plant, core, criterion);
    if (found.norm < Infinity) return found;
  }
  return undefined;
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
      const best = bestOf(plant, reductionsTo(order), criterion);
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

  const reduced = objective?.assemble(best.core) ?? best.core;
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
    estimationRms: undefined,
    gamma: bound,
    orders,
    remarks: [...(synthesis.remarks ?? []), remark],
  };
}
