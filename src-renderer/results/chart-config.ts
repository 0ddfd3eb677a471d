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
import type { ChartDataset, ChartOptions, Plugin, Scale } from "chart.js";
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
    surface: "#ffffff",
  },
  dark: {
    palette: ["#56b4e9", "#f08a3c", "#2fc79b", "#e09cc3", "#f0e442", "#7f9cff", "#ffffff"],
    text: "#c3cad4",
    grid: "#2e343e",
    guide: "#8b95a3",
    surface: "#1c2027",
  },
};
const SHAPES = ["circle", "rect", "triangle", "rectRot"] as const;

type Look = (typeof LOOKS)["light"];

export const lookOf = (isDark: boolean): Look => LOOKS[isDark ? "dark" : "light"];

export function datasetOf(
  { label, x, y, style, colour }: Series,
  { palette, guide }: Look,
): ChartDataset<"scatter"> {
  const isPoints = style === "crosses" || style === "circles";
  const isDashed = style === "dashed" || style === "guide";
  const stroke = style === "guide" ? guide : palette[colour % palette.length];
  return {
    label,
    data: x.map((value, k) => ({ x: value, y: Number.isFinite(y[k]) ? y[k] : NaN })),
    showLine: !isPoints,
    stepped: style === "steps",
    borderColor: stroke,
    backgroundColor: style === "marked" ? stroke : "transparent",
    borderWidth: isDashed ? 1.2 : 1.8,
    borderDash: isDashed ? [5, 4] : colour >= palette.length ? [2, 2] : [],
    pointStyle:
      style === "crosses"
        ? "crossRot"
        : isPoints
          ? "circle"
          : style === "marked"
            ? SHAPES[Math.floor(colour / palette.length) % SHAPES.length]
            : "line",
    pointRadius: style === "crosses" ? 6 : isPoints ? 3.5 : style === "marked" ? 2.5 : 0,
    pointHoverRadius: isPoints ? 7 : 4,
  };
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

function scaleOf({ label, isLog, range, isWhole }: Axis, look: Look, isAcross: boolean): object {
  return {
    type: isLog ? "logarithmic" : "linear",
    min: range?.[0],
    max: range?.[1],
    bounds: isAcross && isLog ? "data" : "ticks",
    grace: isAcross || isLog ? 0 : "3%",
    title: { display: true, text: label, color: look.text, padding: 2 },
    grid: { color: look.grid },
    border: { color: look.guide },
    afterBuildTicks: isLog ? keepDecades : undefined,
    ticks: {
      color: look.text,
      maxRotation: 0,
      maxTicksLimit: 9,
      includeBounds: false,
      precision: isWhole ? 0 : undefined,
      callback: (value: number) => numberText(value, 5),
    },
  };
}

export function optionsOf(plot: Plot, look: Look, onZoom: () => void): ChartOptions<"scatter"> {
  return {
    animation: false,
    maintainAspectRatio: false,
    interaction: { mode: "nearest", intersect: false },
    scales: { x: scaleOf(plot.x, look, true), y: scaleOf(plot.y, look, false) },
    plugins: {
      title: {
        display: true,
        text: plot.title,
        align: "start",
        color: look.text,
        font: { size: 12 },
        padding: { top: 4, bottom: 8 },
      },
      legend: {
        position: "bottom",
        labels: {
          color: look.text,
          usePointStyle: true,
          boxHeight: 8,
          padding: 9,
          generateLabels: (chart) =>
            Chart.defaults.plugins.legend.labels
              .generateLabels(chart)
              .filter(({ text }) => text)
              .map((item) => ({
                ...item,
                lineDash: plot.series[item.datasetIndex ?? 0]?.style.match(/dashed|guide/)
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
          mode: "xy",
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
});
