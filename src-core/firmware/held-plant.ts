/** A plant whose inputs are constant between the times at which they are set. No step has an error. */
import { sideBySide } from "../linalg/low-rank.ts";
import { sumOfProducts } from "../linalg/vector-products.ts";
import type { DensePlant } from "../systems/plant.ts";
import { discretize } from "../systems/sampling.ts";
import type { StateSpace } from "../systems/state-space.ts";

export class HeldPlant {
  state: number[];
  control: number[];
  /** The disturbances w, and then what is added to each control. */
  readonly disturbances: number[];
  /** From (w, added to u, u) to y. */
  private readonly system: StateSpace;
  private readonly transitions = new Map<number, StateSpace>();

  constructor({ A, B1, B2, C2, D21, D22, sampleTime }: DensePlant, state: number[]) {
    const [B, D] = [sideBySide([B1, B2, B2]), sideBySide([D21, D22, D22])];
    this.system = { A, B, C: C2, D, sampleTime };
    this.state = state;
    this.control = new Array<number>(B2.cols).fill(0);
    this.disturbances = new Array<number>(B1.cols + B2.cols).fill(0);
  }

  outputs(): number[] {
    return sumOfProducts([
      [this.system.C, this.state],
      [this.system.D, this.disturbances.concat(this.control)],
    ]);
  }

  /** A discrete plant goes on by one sample, whatever the time. */
  advance(seconds: number): void {
    const { system, transitions } = this;
    const transition =
      transitions.get(seconds) ??
      (system.sampleTime > 0 ? system : discretize(system, seconds, "zoh"));
    transitions.set(seconds, transition);
    this.state = sumOfProducts([
      [transition.A, this.state],
      [transition.B, this.disturbances.concat(this.control)],
    ]);
  }
}
