/** Time responses, of the open loop beside the closed ones, with the outputs above the controls. */
import type { Panel, Plot, Series, Table } from "../formats/report/document.ts";
import { Matrix } from "../linalg/matrix.ts";
import { largest } from "../linalg/scalars.ts";
import { hull } from "../shifts/interval.ts";
import { isStableSystem } from "../systems/loops/assessment.ts";
import type { StateSpace } from "../systems/state-space.ts";
import {
  figuresOf,
  finalValues,
  naturalHorizon,
  simulate,
  type Stimulus,
} from "../systems/time-response.ts";
import { withUnit } from "../tasks/figures.ts";
import type { Curve } from "./curves.ts";
import { thinned } from "./thinning.ts";

export interface Drawing {
  plots: Plot[];
  table?: Table;
}

/** A signal below this share of the largest is zero but for rounding, as in a decoupled loop. */
const ROUNDING = 1e-13;
const MOST_STRETCH = 4;

/** The range of the main series, widened for the others by at most `reach` times itself. */
function rangeOf(series: Series[], reach: number): [number, number] | undefined {
  const [main, all] = [
    series.filter(({ style }) => style !== "dashed" && style !== "faint"),
    series,
  ].map((list) => hull([0, ...list.flatMap(({ y }) => hull(y))]));
  const slack = reach * (main[1] - main[0]);
  if (slack === 0 || (all[0] >= main[0] - slack && all[1] <= main[1] + slack)) return undefined;
  return [Math.max(all[0], main[0] - slack / 8), Math.min(all[1], main[1] + slack / 8)];
}

function styleOf({ variant, isReference, system }: Curve, hasClosedLoop: boolean): Series["style"] {
  if (variant === "other") return "faint";
  if (variant === "worst" || (isReference && hasClosedLoop)) return "dashed";
  return system.sampleTime > 0 ? "steps" : "line";
}

export function timePlots(
  curves: Curve[],
  title: string,
  stimulusOf: (system: StateSpace) => Stimulus,
  leastHorizon = 0,
): Drawing {
  const leading = curves.some(({ isReference }) => !isReference)
    ? curves.filter(({ isReference }) => !isReference)
    : curves;
  const rows: string[][] = [];
  const horizons = leading.map(({ system, outputs, controls, variant }) => {
    const stimulus = stimulusOf(system);
    const horizon = naturalHorizon(system);
    if (!isStableSystem(system)) return variant ? 0 : horizon;
    const finals = stimulus === "step" ? finalValues(system) : new Float64Array(system.C.rows);
    const measure = (span: number): ReturnType<typeof figuresOf>[] => {
      const { times, values } = simulate(system, stimulus, span);
      const noise = ROUNDING * largest(values.map((line) => largest(line.map(Math.abs))));
      return [...outputs, ...controls].map(({ index }) => {
        const figures = figuresOf(
          { times, values: values[index], isSampled: system.sampleTime > 0 },
          finals[index],
        );
        return Math.abs(figures.peak) < noise
          ? { finalValue: 0, peak: 0, settlingTime: 0 }
          : figures;
      });
    };
    // A slow pole that hardly shows in these signals should not cost the rest its resolution.
    const rough = measure(horizon);
    const settled =
      Math.min(horizon, 1.5 * largest(rough.map(({ settlingTime }) => settlingTime))) || horizon;
    const shown = Math.max(settled, 10 * system.sampleTime);
    if (variant === "other") return shown;
    const figures = 4 * shown < horizon ? measure(2 * shown) : rough;
    figures.forEach(({ finalValue, peak, overshoot, settlingTime }, k) => {
      const { label } = [...outputs, ...controls][k];
      rows.push([
        label,
        withUnit(finalValue),
        withUnit(peak),
        overshoot === undefined ? "–" : withUnit(Number(overshoot.toFixed(2)), "%", 3),
        withUnit(settlingTime, "s", 3),
      ]);
    });
    return shown;
  });
  // Neither a plant of the range nor a loose requirement may squeeze the nominal response.
  const nominal = largest(horizons.filter((_, k) => !leading[k].variant));
  const wanted = Math.min(largest([leastHorizon, ...horizons]), MOST_STRETCH * nominal);
  const horizon = Number(wanted.toPrecision(2));
  const trajectories = curves.map(({ system }) => simulate(system, stimulusOf(system), horizon));
  const panelOf = (group: "outputs" | "controls", label: string): Panel => {
    const series = curves.flatMap((curve, k) => {
      const style = styleOf(curve, leading !== curves);
      const { times, values } = trajectories[k];
      return curve[group].map(({ index, ...look }): Series => ({
        ...look,
        style,
        ...(style === "steps" ? { x: times, y: values[index] } : thinned(times, values[index])),
      }));
    });
    return { y: { label, range: rangeOf(series, 4) }, series };
  };
  const controls = panelOf("controls", "Control");
  const plot: Plot = {
    title,
    x: { label: "Time (s)", range: [0, horizon] },
    ...panelOf("outputs", "Output"),
    below: controls.series.length > 0 ? controls : undefined,
  };
  return {
    plots: [plot],
    table:
      rows.length > 0
        ? { header: ["Signal", "Final value", "Peak", "Overshoot", "Settling time (2 %)"], rows }
        : undefined,
  };
}

export const unitState =
  (index: number) =>
  ({ A }: StateSpace): Matrix =>
    Matrix.build(A.rows, 1, (i) => Number(i === index));
