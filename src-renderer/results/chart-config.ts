/** From a plot as plain data to Chart.js. */
import {
  Chart,
  Legend,
  LineElement,
  LinearScale,
  LogarithmicScale,
  PointElement,
  ScatterController,
  Title,
  Tooltip,
} from "chart.js";
import type { ChartDataset, ChartOptions, Plugin, PointStyle, Scale } from "chart.js";
import zoom from "chartjs-plugin-zoom";
import { LIGHT_PALETTE } from "../../src-core/base/page.ts";
import type { Axis, Plot, Series } from "../../src-main/service/api.ts";
import { numberText } from "../grid/cells.ts";

Chart.register(
  ScatterController,
  LineElement,
  PointElement,
  LinearScale,
  LogarithmicScale,
  Legend,
  Title,
  Tooltip,
  zoom,
);
Chart.defaults.font.family = getComputedStyle(document.documentElement).fontFamily;
Chart.defaults.font.size = 11;

/** Okabe and Ito's colours, which the colour-blind can tell apart. Marks differ in shape too. */
const LOOKS = {
  light: {
    palette: LIGHT_PALETTE,
    text: "#3c4653",
    grid: "#e6eaef",
    guide: "#7b8694",
    bound: "#a3202b",
    surface: "#ffffff",
  },
  dark: {
    palette: ["#56b4e9", "#f08a3c", "#2fc79b", "#e09cc3", "#f0e442", "#7f9cff", "#ffffff"],
    text: "#c3cad4",
    grid: "#2e343e",
    guide: "#8b95a3",
    bound: "#ff7b85",
    surface: "#1c2027",
  },
};
const SHAPES = ["circle", "rect", "triangle", "rectRot"] as const;

/** Without a dash pattern Chart.js merges the points in each column of pixels, which leaves kinks. */
const SOLID = [1e7, 0];
/** In pixels: of a letter, of the menu beside a title, and of an axis without its numbers. */
const [LETTER_WIDTH, MENU_WIDTH, AXIS_WIDTH] = [7.2, 36, 27];

type Look = (typeof LOOKS)["light"];

export const lookOf = (isDark: boolean): Look => LOOKS[isDark ? "dark" : "light"];

/** The shape and radius of the styles that have no line. */
const POINTS: Partial<Record<Series["style"], [PointStyle, number]>> = {
  crosses: ["crossRot", 6],
  circles: ["circle", 4.5],
  dots: ["rectRot", 4.5],
  specks: ["circle", 1.2],
  plus: ["cross", 7],
  arrow: ["triangle", 5],
};

/** With their dashes. */
const THIN_LINES: Partial<Record<Series["style"], number[]>> = {
  dashed: [5, 4],
  guide: [5, 4],
  bound: [9, 3],
  faint: SOLID,
};

/** An arrowhead that points up. Chart.js's own triangle points three ways alike. */
function dart(colour: string): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width: 14, height: 14 });
  const context = canvas.getContext("2d");
  if (context) context.fillStyle = colour;
  context?.fill(new Path2D("M7 0l5 14l-5 -4l-5 4z"));
  return canvas;
}

function datasetOf(
  { label, x, y, style, colour }: Series,
  { palette, guide, bound }: Look,
  yAxisID: string,
): ChartDataset<"scatter"> {
  const points = POINTS[style];
  const thin = THIN_LINES[style];
  const own = style === "guide" || colour < 0 ? guide : palette[colour % palette.length];
  const stroke = style === "bound" ? bound : style === "faint" ? `${own}59` : own;
  const data = x.map((value, k) =>
    Number.isFinite(value) && Number.isFinite(y[k]) ? { x: value, y: y[k] } : { x: NaN, y: NaN },
  );
  const isArrow = style === "arrow";
  const markedShape = SHAPES[Math.floor(colour / palette.length) % SHAPES.length];
  return {
    label,
    yAxisID,
    data: isArrow ? data.slice(0, 1) : data,
    showLine: !points,
    stepped: style === "steps",
    borderColor: stroke,
    backgroundColor: style === "marked" || style === "dots" || isArrow ? stroke : "transparent",
    borderWidth: thin ? 1.2 : 1.8,
    borderJoinStyle: "round",
    borderDash: thin ?? (colour >= palette.length ? [2, 2] : SOLID),
    pointStyle: isArrow
      ? dart(stroke)
      : (points?.[0] ?? (style === "marked" ? markedShape : "line")),
    pointRotation: isArrow ? (Math.atan2(x[1] - x[0], y[1] - y[0]) * 180) / Math.PI : 0,
    pointRadius: points?.[1] ?? (style === "marked" ? 2 : 0),
    pointHoverRadius: points ? 7 : 4,
  };
}

export const datasetsOf = ({ series, below }: Plot, look: Look): ChartDataset<"scatter">[] => [
  ...series.map((line) => datasetOf(line, look, "y")),
  ...(below?.series ?? []).map((line) => datasetOf(line, look, "below")),
];

/** The plot with one range widened, so that a circle is round in an area of this size. */
export function toScale(plot: Plot, width: number, height: number): Plot {
  const { x, y } = plot;
  if (!x.range || !y.range) return plot;
  const unit = Math.max((x.range[1] - x.range[0]) / width, (y.range[1] - y.range[0]) / height);
  const widened = ([low, high]: [number, number], size: number): [number, number] => [
    (low + high - unit * size) / 2,
    (low + high + unit * size) / 2,
  ];
  return {
    ...plot,
    x: { ...x, range: widened(x.range, width) },
    y: { ...y, range: widened(y.range, height) },
  };
}

/** A title with the line breaks that it needs in a plot of this width. */
export function fitted(title: string, width: number): string {
  const letters = Math.max(20, Math.floor((width - MENU_WIDTH) / LETTER_WIDTH));
  return title.replace(new RegExp(`(?=.{${letters + 1}})(.{1,${letters}}) `, "g"), "$1\n");
}

/** Multiples of the step, or of a part of it once the plot is zoomed in. */
function keepMultiples(scale: Scale, given: number): void {
  const span = scale.max - scale.min;
  const step = span < 2 * given ? Math.min(45, given) : given * Math.ceil(span / given / 9);
  const first = Math.ceil(scale.min / step);
  const count = Math.floor(scale.max / step) - first + 1;
  if (count > 1) {
    scale.ticks = Array.from({ length: count }, (_, k) => ({ value: (first + k) * step }));
  }
}

/** Whole decades only, as long as there are at least two. */
function keepDecades(scale: Scale): void {
  const first = Math.ceil(Math.log10(scale.min) - 1e-9);
  const last = Math.floor(Math.log10(scale.max) + 1e-9);
  const step = Math.ceil((last - first + 1) / 9);
  if (last > first) {
    scale.ticks = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, k) => ({
      value: 10 ** (first + k * step),
    }));
  }
}

function scaleOf(
  { label, isLog, range, isWhole, step }: Axis,
  look: Look,
  isAcross: boolean,
): object {
  return {
    type: isLog ? "logarithmic" : "linear",
    min: range?.[0],
    max: range?.[1],
    bounds: isAcross && isLog ? "data" : "ticks",
    grace: isAcross || isLog ? 0 : "3%",
    title: { display: true, text: label, color: look.text, padding: 2 },
    grid: { color: look.grid },
    border: { color: look.guide },
    afterBuildTicks: isLog
      ? keepDecades
      : step
        ? (scale: Scale) => keepMultiples(scale, step)
        : undefined,
    ticks: {
      color: look.text,
      maxRotation: 0,
      autoSkip: step === undefined,
      autoSkipPadding: isAcross ? 6 : 0,
      maxTicksLimit: 9,
      includeBounds: false,
      precision: isWhole ? 0 : undefined,
      callback: (value: number) => numberText(value, 5),
    },
  };
}

function scalesOf({ x, y, below }: Plot, look: Look): Record<string, object> {
  const [across, upper] = [scaleOf(x, look, true), scaleOf(y, look, false)];
  if (!below) return { x: across, y: upper };
  const stacked = (weight: number, stackWeight: number): object => ({
    axis: "y",
    position: "left",
    stack: "panels",
    weight,
    stackWeight,
    // Chart.js would share out the room as if the axes stood side by side.
    afterFit(scale: Scale) {
      const letters = Math.max(0, ...scale.ticks.map(({ label }) => String(label ?? "").length));
      scale.width = AXIS_WIDTH + LETTER_WIDTH * letters;
    },
  });
  const hidden = { display: false };
  return {
    x: across,
    y: { ...upper, ...stacked(3, 8) },
    gap: { type: "linear", ticks: hidden, grid: hidden, border: hidden, ...stacked(2, 1) },
    below: { ...scaleOf(below.y, look, false), ...stacked(1, 7) },
  };
}

export function optionsOf(plot: Plot, look: Look, onZoom: () => void): ChartOptions<"scatter"> {
  const all = [...plot.series, ...(plot.below?.series ?? [])];
  return {
    animation: false,
    maintainAspectRatio: false,
    interaction: { mode: "nearest", intersect: false },
    scales: scalesOf(plot, look),
    plugins: {
      title: {
        display: true,
        text: plot.title.split("\n"),
        align: "start",
        color: look.text,
        font: { size: 12 },
        padding: { top: 4, bottom: 8 },
      },
      legend: {
        position: "bottom",
        // A curve that is in both panels has one entry.
        onClick: (_, { text, hidden }, { chart }) => {
          all.forEach(({ label }, k) => {
            if (label === text) chart.setDatasetVisibility(k, hidden === true);
          });
          chart.update();
        },
        labels: {
          color: look.text,
          usePointStyle: true,
          boxHeight: 8,
          padding: 7,
          generateLabels: (chart) =>
            Chart.defaults.plugins.legend.labels
              .generateLabels(chart)
              .filter(
                ({ text }, k, items) => text && items.findIndex((item) => item.text === text) === k,
              )
              .map((item) => ({
                ...item,
                lineDash: all[item.datasetIndex ?? 0]?.style.match(/dashed|guide|bound/)
                  ? [3, 2]
                  : [],
              })),
        },
      },
      tooltip: {
        callbacks: {
          label: ({ dataset, parsed }) =>
            `${dataset.label ? `${dataset.label}: ` : ""}${numberText(Number(parsed.x), 5)}, ` +
            `${numberText(Number(parsed.y), 5)}`,
        },
      },
      zoom: {
        zoom: {
          drag: { enabled: true, threshold: 8 },
          wheel: { enabled: true, modifierKey: "ctrl" },
          mode: plot.below ? "x" : "xy",
          onZoomComplete: onZoom,
        },
      },
    },
  };
}

/** A canvas is transparent, and a saved picture should not be. */
export const backdrop = (colour: () => string): Plugin<"scatter"> => ({
  id: "backdrop",
  beforeDraw({ ctx, width, height }) {
    ctx.save();
    ctx.fillStyle = colour();
    ctx.fillRect(0, 0, width, height);
    ctx.restore();
  },
  /** The grid ends at the gap between two panels. */
  beforeDatasetsDraw({ ctx, chartArea, scales }) {
    if (!("gap" in scales)) return;
    ctx.save();
    ctx.fillStyle = colour();
    ctx.fillRect(chartArea.left, scales.gap.top + 1, chartArea.width + 1, scales.gap.height - 2);
    ctx.restore();
  },
});
