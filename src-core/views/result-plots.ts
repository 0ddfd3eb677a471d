/** Plots of what a result holds already: convergence, shifts and Hankel values. */
import type { Progress } from "../base/outcome.ts";
import type { Axis, Plot, Series } from "../formats/report/document.ts";
import { modulus } from "../linalg/complex.ts";
import { largest, range, smallest } from "../linalg/scalars.ts";
import { hull } from "../shifts/interval.ts";
import type { ShiftReport } from "../shifts/report.ts";
import type { Figure } from "../tasks/figures.ts";
import { pointSeries } from "./pole-plots.ts";

const MOST_POINTS = 1500;
const MOST_MARKED = 60;
/** A logarithmic axis shows an exact zero here. */
const FLOOR = 1e-18;

function historySeries(label: string, values: number[], firstStep: number, colour: number): Series {
  const stride = Math.ceil(values.length / MOST_POINTS);
  const kept = range(values.length).filter((k) => k % stride === 0 || k === values.length - 1);
  return {
    label,
    colour,
    style: values.length <= MOST_MARKED ? "marked" : "line",
    x: kept.map((k) => firstStep + k),
    y: kept.map((k) => Math.max(FLOOR, values[k])),
  };
}

/** One run stage by stage, or several runs each as a whole. */
export function convergencePlot(runs: (Progress & { label: string })[]): Plot {
  const lengths = runs.map(({ history }) => history.length).filter(Boolean);
  const x: Axis =
    largest(lengths) > 30 * smallest(lengths)
      ? { label: "Step", isLog: true }
      : { label: "Step", isWhole: true };
  const measures = new Set(
    runs.flatMap(({ stages }) =>
      stages.filter(({ steps }) => steps > 0).map(({ measure }) => measure),
    ),
  );
  const [measure] = measures;
  const y = {
    label: measures.size === 1 ? measure[0].toUpperCase() + measure.slice(1) : "Residual or error",
    isLog: true,
  };
  if (runs.length > 1) {
    return {
      title: "Convergence",
      x,
      y,
      series: runs
        .map(({ label, history }, k) => historySeries(label, history, 1, k))
        .filter((series) => series.x.length > 0),
    };
  }
  const { history, stages } = runs[0];
  const names: string[] = [];
  let done = 0;
  const series = stages
    .filter(({ steps }) => steps > 0)
    .map(({ name, measure: own, steps }) => {
      const isNew = !names.includes(name);
      if (isNew) names.push(name);
      const label =
        isNew && names.length <= 8 ? (measures.size > 1 ? `${name} (${own})` : name) : "";
      return historySeries(
        label,
        history.slice(done, (done += steps)),
        done - steps + 1,
        names.indexOf(name),
      );
    });
  return { title: "Convergence", x, y, series };
}

export function shiftPlots({ ofA, ofB, pairs, errorCurve, bound }: ShiftReport): Plot[] {
  const isPositive = [...ofA, ...ofB].every(({ re }) => re > 0);
  const spectrum = [
    pointSeries("Eigenvalues of A", ofA, "crosses", 0),
    pointSeries(
      ofB.length > 0 ? "Shifts for A" : "Shifts",
      pairs.map(({ q }) => q),
      "dots",
      1,
    ),
    ...(ofB.length > 0
      ? [
          pointSeries("Eigenvalues of B", ofB, "crosses", 2),
          pointSeries(
            "Shifts for B",
            pairs.map(({ p }) => p),
            "dots",
            3,
          ),
        ]
      : []),
  ];
  const x = errorCurve.map((point) => point.x);
  const floor = 1e-4 * Math.max(bound, FLOOR);
  const error: Series[] = [
    {
      label: "Error factor of one cycle",
      style: "line",
      colour: 0,
      x,
      y: errorCurve.map(({ y }) => Math.max(floor, y)),
    },
    {
      label: "Bound over the spectrum",
      style: "guide",
      colour: 0,
      x: [...hull(ofA.map(modulus))],
      y: [0, 0].fill(Math.max(floor, bound)),
    },
  ];
  return [
    {
      title: "Spectrum and shifts, in the right half plane",
      x: { label: "Real part", isLog: isPositive },
      y: { label: "Imaginary part" },
      series: spectrum,
    },
    {
      title: "Error function",
      x: { label: "Real eigenvalue", isLog: true },
      y: { label: "Error factor", isLog: true },
      series: error,
    },
  ];
}

export function hankelPlot(values: number[], order: number | undefined): Plot {
  const shown = values.filter((value) => value > 1e-16 * values[0]);
  const part = (label: string, from: number, to: number, colour: number): Series => ({
    ...historySeries(label, shown.slice(from, to), from + 1, colour),
    style: "dots",
  });
  return {
    title: "Hankel singular values",
    x: { label: "State", isWhole: true },
    y: { label: "Hankel singular value", isLog: true },
    series:
      order === undefined
        ? [part("", 0, shown.length, 0)]
        : [part("Kept", 0, order, 0), part("Dropped", order, shown.length, 1)],
  };
}

export interface SweepPoint {
  value?: number;
  status: string;
  figures: Figure[];
}

/**
 * One figure against another, or against the swept parameter if `xKey` is empty. Then the values
 * that have no solution are marked along the bottom.
 */
export function sweepPlot(
  points: SweepPoint[],
  { key, isLog }: { key: string; isLog: boolean },
  xKey: string,
  yKey: string,
): Plot {
  const figureOf = ({ figures }: SweepPoint, wanted: string): Figure | undefined =>
    figures.find((figure) => figure.key === wanted);
  const xOf = (point: SweepPoint): number =>
    (xKey ? figureOf(point, xKey)?.value : point.value) ?? NaN;
  const solved = points.filter(
    (point) =>
      point.status === "solved" &&
      Number.isFinite(xOf(point) + (figureOf(point, yKey)?.value ?? NaN)),
  );
  const x = solved.map(xOf);
  const y = solved.map((point) => figureOf(point, yKey)?.value ?? NaN);
  const axisOf = (wanted: string, values: number[]): Axis => {
    const { label = wanted, unit } =
      points.map((point) => figureOf(point, wanted)).find(Boolean) ?? {};
    return {
      label: unit ? `${label} (${unit})` : label,
      isLog: smallest(values) > 0 && largest(values) > 30 * smallest(values),
    };
  };
  const marks = (status: string, label: string, colour: number): Series[] => {
    const values = xKey ? [] : points.filter((point) => point.status === status).map(xOf);
    return values.length > 0
      ? [
          {
            label,
            colour,
            style: "crosses",
            x: values,
            y: values.map(() => (y.length > 0 ? smallest(y) : 0)),
          },
        ]
      : [];
  };
  return {
    title: `Sweep of ${key}`,
    x: xKey ? axisOf(xKey, x) : { label: key, isLog },
    y: axisOf(yKey, y),
    series: [
      { label: "Solved", colour: 0, style: "marked", x, y },
      ...marks("no-solution", "Infeasible", 1),
      ...marks("failed", "Failed", 3),
    ],
  };
}
