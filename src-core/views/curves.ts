/** The systems whose responses are drawn: from one input of the open and the closed loops. */
import { Matrix } from "../linalg/matrix.ts";
import type { Model } from "../models/model.ts";
import { OF_REFERENCES } from "../models/requirements.ts";
import type { LinearModel } from "../systems/linear-model.ts";
import { realizationOf } from "../systems/loops/assessment.ts";
import { BrokenLoop, delayedResponse } from "../systems/loops/broken-loop.ts";
import { closeLoop, type Loop } from "../systems/loops/loop.ts";
import type { ControlledPlant } from "../systems/loops/sampled-loop.ts";
import { indicesOf, subsystem, type StateSpace } from "../systems/state-space.ts";
import { sourcesOf, type Source } from "../tasks/presentation.ts";
import { delayedPlant, longestDelay } from "./delay.ts";
import { presentationOf, type Shown } from "./shown.ts";

/** One system on a plot, already cut down to the inputs that are shown. */
export interface Curve {
  system: StateSpace;
  /** The open loop, or the full model, is drawn dashed. */
  isReference: boolean;
  /** Of a loop around another plant of the range. */
  variant?: "worst" | "other";
  /** Of a loop that is driven by a reference: the output that is to follow it. */
  follower?: number;
  outputs: Channel[];
  controls: Channel[];
  /** The colour and name of the singular values. */
  whole: Omit<Channel, "index">;
  gamma?: number;
  /** Frequencies that should be in sight, beside those of its poles. */
  corners?: number[];
  /** Whether the system only approximates a delay. */
  hasDelay?: boolean;
  /** Its response with the true delay, where that is known. */
  delayed?: { at: (frequency: number) => Matrix; seconds: number };
}

export interface Channel {
  index: number;
  label: string;
  colour: number;
}

const MOST_TOGETHER = 6;

export const fromInput = (system: StateSpace, index: number): StateSpace =>
  subsystem(system, [0, system.C.rows], [index, 1]);

/** The references of a controller whose own inputs have none. */
function addedReferences(shown: Shown): string[] {
  const { responses, law } = presentationOf(shown);
  return (law && responses?.hasStates && responses.addedReferences) || [];
}

/** What can be stimulated. The references come first where a requirement bounds their steps. */
export function sourcesIn(shown: Shown): Source[] {
  const { sources = [] } = presentationOf(shown).responses ?? {};
  const labels = addedReferences(shown).map((name) => `reference for ${name}`);
  const references = sourcesOf("references", labels);
  return shown.goals?.requirements?.some(({ name }) => OF_REFERENCES.includes(name))
    ? [...references, ...sources]
    : [...sources, ...references];
}

/**
 * From a source to y with the true delay, in the rows that y has in the loop. Where a disturbance
 * enters is known only of the approximant.
 */
function delayedColumn(
  G: LinearModel,
  { measured: [first] }: Loop,
  { group, index }: Source,
  controlled: ControlledPlant | undefined,
): ((frequency: number) => Matrix) | undefined {
  const loop = controlled && new BrokenLoop(controlled, G);
  if (group === "disturbances" || (loop && !loop.delayed)) return undefined;
  return (frequency) => {
    const response = !loop
      ? delayedResponse(G, frequency)
      : group === "references"
        ? loop.tracking(frequency)
        : loop.sensitivity("SG", frequency);
    return Matrix.blocks([[Matrix.zeros(first, 1)], [response.columns(index, 1)]]);
  };
}

/** @param only The place of the one run whose curves are wanted. */
export function curvesOf(
  runs: Shown<Model>[],
  kind: "step" | "impulse" | "initial" | "bode" | "sigma",
  input: number,
  output: number,
  only?: number,
): Curve[] {
  const isSingle = runs.length === 1;
  const wanted = sourcesIn(runs[0]).at(input);
  return runs.flatMap((run, place) => {
    const { responses } = presentationOf(run);
    if (!responses || (only ?? place) !== place) return [];
    const stimulus = sourcesIn(run).find(
      ({ group, index }) => group === wanted?.group && index === wanted.index,
    );
    const isTracking = stimulus?.group === "references" && kind !== "initial" && kind !== "sigma";
    const tracking =
      isTracking && addedReferences(run).length > 0
        ? presentationOf(run).law?.tracking?.(run.model)
        : undefined;
    const follower = isTracking
      ? responses.outputs.findIndex((name) => stimulus.label === `reference for ${name}`)
      : -1;
    const { closed: given, open } = tracking
      ? { closed: closeLoop(tracking.plant, tracking.feedback), open: undefined }
      : responses.loops(run.model);
    // Only a start from a state needs the plant's own coordinates.
    const closed =
      given && kind !== "initial" ? { ...given, system: realizationOf(given).system } : given;
    const curveOf = (loop: Loop | undefined, isReference: boolean): Curve[] => {
      if (!loop) return [];
      const owner = isReference ? "open loop" : isSingle ? "closed loop" : run.label;
      const channels = (
        indices: number[],
        names: string[],
        chosen: number,
        firstColour: number,
      ): Channel[] =>
        indices.flatMap((index, k) => {
          if (chosen >= 0 ? k !== chosen : k >= (isSingle ? MOST_TOGETHER : 1)) return [];
          const label = isSingle && (!isReference || !closed) ? names[k] : `${names[k]}, ${owner}`;
          return {
            index,
            label,
            colour: isSingle ? firstColour + k : isReference ? runs.length : place,
          };
        });
      const outputs = channels(indicesOf(loop.measured), responses.outputs, output, 0);
      const hasControls = !isReference && responses.controls.length > 0;
      const controls = hasControls
        ? channels(
            indicesOf(loop.controls),
            responses.controls,
            -1,
            Math.min(MOST_TOGETHER, loop.measured[1]),
          )
        : [];
      let system: StateSpace;
      if (kind === "sigma") {
        system = closed
          ? subsystem(loop.system, loop.regulated, loop.disturbances)
          : subsystem(loop.system, loop.measured, loop.injections);
      } else if (kind === "initial") system = fromInput(loop.system, 0);
      else if (stimulus && stimulus.index < loop[stimulus.group][1]) {
        system = fromInput(loop.system, loop[stimulus.group][0] + stimulus.index);
      } else return [];
      const whole = { label: owner, colour: isReference && closed ? runs.length : place };
      const G = loop.system.sampleTime === 0 ? delayedPlant(run.model) : undefined;
      const controlled = (): ControlledPlant | undefined =>
        tracking ?? presentationOf(run).law?.controlled(run.model);
      let at: ((frequency: number) => Matrix) | undefined;
      if (G && kind === "sigma" && !closed) at = (frequency) => delayedResponse(G, frequency);
      if (G && kind === "bode" && stimulus && responses.hasStates) {
        at = delayedColumn(G, loop, stimulus, isReference ? undefined : controlled());
      }
      return [
        {
          system,
          hasDelay: delayedPlant(run.model) !== undefined,
          delayed: at && { at, seconds: longestDelay(G) },
          isReference,
          follower: follower < 0 ? undefined : loop.measured[0] + follower,
          outputs,
          controls,
          whole,
          gamma: isReference ? undefined : responses.gamma,
        },
      ];
    };
    return [...curveOf(closed, false), ...(place === 0 || !closed ? curveOf(open, true) : [])];
  });
}
