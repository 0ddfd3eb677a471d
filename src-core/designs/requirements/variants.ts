/** The plants of a family by the points of a unit cube, each made once. */
import { InputError } from "../../base/errors.ts";
import type { Point } from "../../linalg/unit-cube.ts";
import { describeParameters, type Family, type Parameters } from "../../models/family.ts";
import type { Model } from "../../models/model.ts";

export interface Variant {
  parameters: Parameters;
  model: Model;
}

/** A range that spans more than this factor is sampled evenly in its logarithm. */
const WIDE = 20;
const DYNAMICS = ["A", "B1", "B2", "C", "C1", "E", "D11", "D12", "D21", "D22"];

function valueAt([low, high]: [number, number], share: number): number {
  if (share === 0 || share === 1) return share === 0 ? low : high;
  const value =
    high / low > WIDE && low > 0 ? low * (high / low) ** share : low + share * (high - low);
  return Number(value.toPrecision(12));
}

export class Variants {
  readonly family: Family;
  readonly names: string[];
  private readonly nominal: Model;
  private readonly made = new Map<string, Variant>();

  constructor(family: Family, nominal: Model) {
    this.family = family;
    this.names = Object.keys(family.ranges);
    this.nominal = nominal;
  }

  /** @throws InputError if the script gives no plant there that the controller fits. */
  at(point: Point): Variant {
    const values = this.names.map((name, k) => valueAt(this.family.ranges[name], point[k]));
    const variant =
      this.made.get(values.join()) ??
      this.make(Object.fromEntries(this.names.map((name, k) => [name, values[k]])));
    this.made.set(values.join(), variant);
    return variant;
  }

  /** The parameters whose ends give the same plant. */
  idle(): string[] {
    const inside = this.names.map(() => 0.37);
    const numbers = (point: Point): string => {
      const { matrices, systems } = this.at(point).model;
      return JSON.stringify([
        DYNAMICS.map((role) => (role in matrices ? matrices[role].data : [])),
        systems?.G,
      ]);
    };
    return this.names.filter((_, k) =>
      [0, 1].every((end) => numbers(inside.with(k, end)) === numbers(inside)),
    );
  }

  private make(parameters: Parameters): Variant {
    const refusal = (cause: string): InputError =>
      new InputError(`With ${describeParameters(parameters)}, ${cause}`, {
        subject: this.names[0],
        hint: "Narrow the range, or let another parameter vary.",
      });
    let model: Model;
    try {
      model = this.family.modelAt(parameters);
    } catch (error) {
      if (error instanceof InputError) throw refusal(`the script gives no plant. ${error.message}`);
      throw error;
    }
    for (const role of DYNAMICS.filter((name) => name in model.matrices)) {
      const [{ rows, cols, data }, own] = [model.matrices[role], this.nominal.matrices];
      if (!data.every(Number.isFinite)) throw refusal(`${role} has entries that are not finite.`);
      if (role in own && (rows !== own[role].rows || cols !== own[role].cols)) {
        throw refusal(
          `${role} is ${rows}×${cols}, and no longer ${own[role].rows}×${own[role].cols}.`,
        );
      }
    }
    if (model.sampleTime !== this.nominal.sampleTime) {
      throw refusal("the plant has another sample time than its controller.");
    }
    const { source: _, ...plain } = model;
    return { parameters, model: plain };
  }
}
