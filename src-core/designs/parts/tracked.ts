/** Which outputs follow a reference. */
import { choice, type OptionTable, type OptionValues } from "../../base/options.ts";
import { singularValues } from "../../linalg/factorizations.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { range, reciprocals } from "../../linalg/scalars.ts";
import { signalCount, signalNames, type Outline } from "../../models/model.ts";
import { MOST_NAMED } from "./weights.ts";

const TRACKING = {
  title: "Outputs to track",
  note: "Each needs an input of its own.",
  isList: true,
};

/** Rows of unit length with a singular value below this move together. */
const DEPENDENT = 1e-7;

/** Without C or C1, the outputs are the states. */
export function measuredNames(model: Outline): string[] {
  const { C, C1 } = model.matrices as Partial<Outline["matrices"]>;
  if (!C && C1) return range(Math.min(MOST_NAMED, C1.rows)).map((k) => `y${k + 1}`);
  return signalNames(model, C ? "outputs" : "states", MOST_NAMED);
}

export function trackingOptions(
  model: Outline,
  automatic = "yes for the first outputs that the inputs can hold",
): OptionTable {
  const description = (name: string): string =>
    `Whether ${name} follows a reference; automatic is ${automatic}`;
  return Object.fromEntries(
    measuredNames(model).map((name) => [
      `track.${name}`,
      { ...choice(description(name), ["auto", "true", "false"]), label: name, section: TRACKING },
    ]),
  );
}

/** The outputs that the options ask for, or else all that they do not rule out. */
export function wantedOutputs(
  model: Outline,
  options: OptionValues,
): { outputs: number[]; isChosen: boolean } {
  const names = measuredNames(model);
  const { C, C1 } = model.matrices as Partial<Outline["matrices"]>;
  const all = range((C ?? C1)?.rows ?? signalCount(model, "states"));
  const setTo = (word: string): number[] =>
    names.flatMap((name, k) =>
      String(options[`track.${name}`]) === word && names.indexOf(name) === k ? k : [],
    );
  const [chosen, refused] = ["true", "false"].map(setTo);
  return chosen.length > 0
    ? { outputs: chosen, isChosen: true }
    : { outputs: all.filter((k) => !refused.includes(k)), isChosen: false };
}

/** The first of these rows of a steady-state gain that the inputs can move independently. */
export function independentRows(gain: Matrix, rows: readonly number[]): number[] {
  const units = (M: Matrix): Float64Array => reciprocals(columnNorms(M).map((size) => size || 1));
  const evenInputs = gain.rescaled(undefined, units(gain));
  const even = evenInputs.rescaled(units(evenInputs.adjoint()));
  const taken: number[] = [];
  for (const row of rows) {
    if (taken.length === gain.cols) break;
    if (singularValues(even.pickRows([...taken, row]))[taken.length] > DEPENDENT) taken.push(row);
  }
  return taken;
}
