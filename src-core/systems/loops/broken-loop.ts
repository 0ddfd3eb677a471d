/** A loop cut open, at one frequency after another, so that a delay needs no approximant. */
import { unlessBreakdown } from "../../base/errors.ts";
import { complex, divide, type Complex } from "../../linalg/complex.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { FrequencyResponse, continuousPole } from "../frequency-response.ts";
import type { LinearModel } from "../linear-model.ts";
import { responseAt } from "../linear-models/delays.ts";
import { withStateOutputs } from "../state-space.ts";
import type { ControlledPlant } from "./sampled-loop.ts";

export type Sensitivity = "S" | "T" | "KS" | "SG";

const undefinedAs = (rows: number, cols: number): Matrix =>
  Matrix.build(rows, cols, () => complex(NaN, NaN));

/** (I + L)⁻¹. */
const sensitivityOf = (L: Matrix): Matrix =>
  unlessBreakdown(() => new LU(L.shifted(1)).inverse()) ?? undefinedAs(L.rows, L.cols);

/** G(iω) with its delays. At a pole it is not finite. */
export function delayedResponse(G: LinearModel, frequency: number): Matrix {
  const at = (where: number): Matrix => responseAt(G, complex(0, where));
  return unlessBreakdown(() => at(frequency)) ?? at(frequency * (1 + 1e-6));
}

/** In the textbook's signs: u = −K · (what is measured). */
export class BrokenLoop {
  /** Of the plant and the controller, as in continuous time. */
  readonly poles: Complex[];
  readonly sampleTime: number;
  /** The plant with its true delay, if that is used. A controller of the states needs the approximant's. */
  readonly delayed?: LinearModel;
  private readonly plant: FrequencyResponse;
  private readonly controller: FrequencyResponse;
  private readonly measures: ControlledPlant["feedback"]["measures"];
  private readonly outputs: number;

  constructor(
    { plant, feedback: { controller, measures } }: ControlledPlant,
    delayed?: LinearModel,
  ) {
    const { A, B2: B, C2: C, D22: D, sampleTime } = plant;
    const G = { A, B, C, D, sampleTime };
    this.plant = new FrequencyResponse(measures === "outputs" ? G : withStateOutputs(G));
    this.controller = new FrequencyResponse({ ...controller, sampleTime });
    this.poles = [...this.plant.poles, ...this.controller.poles].map((pole) =>
      continuousPole(pole, sampleTime),
    );
    this.sampleTime = sampleTime;
    this.delayed = measures === "outputs" && sampleTime === 0 ? delayed : undefined;
    this.measures = measures;
    this.outputs = C.rows;
  }

  /** S and T lie at the plant's output, or at its input if the controller measures states. */
  sensitivity(which: Sensitivity, frequency: number): Matrix {
    const { G, sensed, K } = this.partsAt(frequency);
    if (which === "KS") return sensitivityOf(K.times(sensed)).times(K);
    if (which === "SG") return G.times(sensitivityOf(K.times(sensed)));
    const L = this.measures === "outputs" ? G.times(K) : K.times(sensed);
    return which === "S" ? sensitivityOf(L) : L.times(sensitivityOf(L));
  }

  /** From the controller's references to y. */
  tracking(frequency: number): Matrix {
    const { G, sensed, K, ofReferences } = this.partsAt(frequency);
    return G.times(sensitivityOf(K.times(sensed))).times(ofReferences);
  }

  /** The loop gain at one input of the plant, with the other loops closed. */
  gain(input: number, frequency: number): Complex {
    const { sensed, K } = this.partsAt(frequency);
    const L = K.times(sensed);
    if (L.rows === 1) return L.entry(0, 0);
    const S = sensitivityOf(L);
    return divide(L.times(S).entry(input, input), S.entry(input, input));
  }

  private partsAt(frequency: number): Record<"G" | "sensed" | "K" | "ofReferences", Matrix> {
    const all = this.delayed ? delayedResponse(this.delayed, frequency) : this.plant.at(frequency);
    const G = all.block(0, 0, this.outputs, all.cols);
    const states = all.block(this.outputs, 0, all.rows - this.outputs, all.cols);
    const sensed =
      this.measures === "outputs"
        ? G
        : this.measures === "states"
          ? states
          : Matrix.blocks([[states], [G]]);
    const controller = this.controller.at(frequency);
    return {
      G,
      sensed,
      K: controller.columns(0, sensed.rows).negated(),
      ofReferences: controller.columns(sensed.rows, controller.cols - sensed.rows),
    };
  }
}
