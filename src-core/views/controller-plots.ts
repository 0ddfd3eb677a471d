/** The controller by itself, from the error r − y to the control. */
import type { Plot } from "../formats/report/document.ts";
import { modulus } from "../linalg/complex.ts";
import { range } from "../linalg/scalars.ts";
import { scaledBy } from "../systems/connections.ts";
import { continuousPole } from "../systems/frequency-response.ts";
import { polesOf, subsystem, type StateSpace } from "../systems/state-space.ts";
import { zerosOf } from "../systems/zeros.ts";
import { fromInput, type Curve } from "./curves.ts";
import { bodePlot } from "./frequency-plots.ts";
import { crossoversOf } from "./judged-loop.ts";
import { polePlot, type RootSet } from "./pole-plots.ts";
import { presentationOf, type Overlaid } from "./shown.ts";

const MOST_TOGETHER = 6;

function controllersOf(runs: Overlaid[]): { K: StateSpace; run: Overlaid }[] {
  return runs.flatMap((run) => {
    const controlled = presentationOf(run).law?.controlled(run.model);
    if (!controlled || controlled.feedback.measures === "states") return [];
    const { plant, feedback } = controlled;
    const { controller, measures } = feedback;
    const first = measures === "outputs" ? 0 : plant.A.rows;
    const K = subsystem(controller, [0, controller.D.rows], [first, plant.C2.rows]);
    return { K: { ...scaledBy(K, -1), sampleTime: plant.sampleTime }, run };
  });
}

export function controllerPolePlot(runs: Overlaid[]): Plot {
  const all = controllersOf(runs);
  const isDiscrete = all.length > 0 && all[0].K.sampleTime > 0;
  const sets = all.flatMap(({ K, run: { label, colour, isAlone } }): RootSet[] => {
    if (K.sampleTime > 0 !== isDiscrete) return [];
    const [ofPoles, ofZeros] = isAlone ? ["Poles", "Zeros"] : [label, `Zeros, ${label}`];
    return [
      { label: ofPoles, roots: polesOf(K), kind: "pole", colour },
      { label: ofZeros, roots: zerosOf(K), kind: "zero", colour },
    ];
  });
  return polePlot("Poles and zeros of the controller", sets, isDiscrete);
}

/** @param output The control that is drawn; −1 for the first few together. */
export function controllerBodePlot(runs: Overlaid[], input: number, output: number): Plot {
  const { outputs: errors = [], controls = [] } = presentationOf(runs[0]).responses ?? {};
  const isSingle = runs[0].isAlone;
  const chosen = output >= 0 ? [output] : range(isSingle ? MOST_TOGETHER : 1);
  const curves = controllersOf(runs)
    .filter(({ K }) => input < K.D.cols)
    .map(({ K, run, run: { label, colour } }): Curve => ({
      system: fromInput(K, input),
      isReference: false,
      corners: [
        ...zerosOf(fromInput(K, input)).map((zero) => modulus(continuousPole(zero, K.sampleTime))),
        ...crossoversOf(run),
      ],
      outputs: chosen
        .filter((index) => index < K.D.rows)
        .map((index) =>
          isSingle
            ? { index, label: controls[index], colour: index }
            : { index, label: `${controls[index]}, ${label}`, colour },
        ),
      controls: [],
      whole: { label, colour },
    }));
  return bodePlot(curves, `Controller, from r − ${errors[input]}`);
}
