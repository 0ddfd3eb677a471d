import { InputError } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import { resolveOptions, type OptionValues } from "../../base/options.ts";
import type { Outcome, Progress } from "../../base/outcome.ts";
import { CHANNELS } from "../../designs/design.ts";
import { STEADY_STATE_OPTIONS, solveSteadyState } from "../../equations/grid/steady-state.ts";
import { recorded } from "../../equations/solving/recorded.ts";
import { THERMAL_OPTIONS, heatingOf, thermalBody, thermalExample } from "../../examples/thermal.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Model } from "../../models/model.ts";
import { tex } from "../../models/notation.ts";
import { outcomeFigures } from "../figure-values.ts";
import { matricesIn, signalLabels } from "../presentation.ts";
import { defineTask, flatJson, onPlant } from "../task.ts";

export interface SteadyStateResult extends Outcome {
  /**
   * The coordinates of the rows and columns of the matrix T, which for a block is its middle slice.
   */
  grid?: { x: number[]; y: number[] };
  predictedSteps?: number;
}

/** The temperatures of a thermal plate with every heater at unit input. */
export function steadyState(
  { origin }: Pick<Model, "origin">,
  given: OptionValues,
  onProgress?: (progress: Progress) => void,
): SteadyStateResult {
  if (origin?.example !== thermalExample.id) {
    throw new InputError(
      "The steady-state solvers need the grid of a thermal " +
        "plate, with its matrices as they were built.",
    );
  }
  const options = resolveOptions(STEADY_STATE_OPTIONS, given, "The steady state");
  const monitor = new Monitor(onProgress);
  return recorded(options.solver, options, monitor, () => {
    const shape = resolveOptions(THERMAL_OPTIONS, origin.options, "The thermal plate");
    const body = thermalBody(shape);
    const source = heatingOf(body, shape).times(Matrix.build(shape.heaters, 1, () => 1));
    const { u, residual, predictedSteps } = solveSteadyState(body.grid, source, options, monitor);
    const [x, y, z = [0]] = body.grid.axes.map(({ positions }) => positions);
    const T = new Matrix(x.length, y.length * z.length, false, u.data).columns(
      (z.length >> 1) * y.length,
      y.length,
    );
    return {
      status: "solved",
      matrices: { T, readings: body.sensors.adjointTimes(u) },
      grid: { x, y },
      residual,
      predictedSteps,
    };
  });
}

const FORMULAS = [tex`-\nabla\cdot(D\,\nabla T) + \sigma T = s`];

export const steadyStateTask = defineTask<"steady-state", SteadyStateResult>({
  ...onPlant(CHANNELS, [["A"], ["B2"]]),
  id: "steady-state",
  title: "Steady state",
  group: "Analysis",
  summary: "The temperatures with every heater at unit input, by ADI on the grid.",
  isOffered: ({ origin }) => origin?.example === thermalExample.id,
  formulas: () => FORMULAS,
  options: () => STEADY_STATE_OPTIONS,
  run: (model, { options }, onProgress) => steadyState(model, options, onProgress),
  figures: (result) => ({ ...outcomeFigures(result), predictedSteps: result.predictedSteps }),
  present: (result, model) => ({
    formulas: FORMULAS,
    convention: "T(i, j) is the temperature at the i-th node along x and the j-th along y.",
    matrices: matricesIn(result),
    printed: Object.keys(result.matrices),
    principal: ["T"],
    labelsOf: signalLabels(model),
    grid: result.grid,
  }),
  json: flatJson,
});
