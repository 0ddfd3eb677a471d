/** Draws a plot for a report. */
import { LIGHT_PALETTE } from "../../base/page.ts";
import { formatNumber } from "../../base/wording.ts";
import { largest, range, smallest } from "../../linalg/scalars.ts";
import { oneLine } from "../write/bundle.ts";
import { escapeMarkup } from "../write/markup.ts";
import type { Axis, Plot, Series } from "./document.ts";

const FRAME = { left: 58, top: 26, width: 332, height: 190 };
const WIDTH = 400;
const LEGEND_LINE = 14;
const LETTER_WIDTH = 5.4;

interface Scale {
  /** From 0 to 1 across the frame. */
  at(value: number): number;
  ticks: number[];
}

function scaleOf({ isLog, range: fixed, isWhole }: Axis, values: number[]): Scale {
  const transform = isLog ? Math.log10 : (value: number): number => value;
  const shown = (fixed ?? values).map(transform).filter(Number.isFinite);
  const [least, most] = shown.length > 0 ? [smallest(shown), largest(shown)] : [0, 1];
  const pad = most > least ? 0.03 * (most - least) : Math.abs(most) / 10 || 1;
  const [low, high] = [least - pad, most + pad];
  const rough = Math.max((high - low) / 6, isLog || isWhole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const ticks = range(Math.max(0, Math.floor(high / step) - first + 1)).map(
    (k) => (first + k) * step,
  );
  return {
    at: (value) => (transform(value) - low) / (high - low),
    ticks: isLog ? ticks.map((power) => 10 ** power) : ticks,
  };
}

const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ` +
  `${attributes}>${escapeMarkup(oneLine(content))}</text>`;

function marks({ style, colour }: Series, points: number[][]): string {
  const stroke =
    `stroke="${style === "guide" ? "#777" : LIGHT_PALETTE[colour % LIGHT_PALETTE.length]}" ` +
    `fill="none"`;
  const places = points
    .filter((point) => point.every((value) => Math.abs(value) < 1e6))
    .map(([x, y]) => [x.toFixed(1), y.toFixed(1)]);
  const distinct = places.filter(
    ([x, y], k) => k === 0 || x !== places[k - 1][0] || y !== places[k - 1][1],
  );
  const symbol =
    style === "crosses" ? "m-3 -3l6 6m0 -6l-6 6" : "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0";
  const symbols =
    `<path ${stroke} stroke-width="1.2" ` +
    `d="${distinct.map(([x, y]) => `M${x} ${y}${symbol}`).join("")}"/>`;
  if (style === "crosses" || style === "circles") return symbols;
  const path = distinct
    .map(([x, y], k) => (k === 0 ? `M${x} ${y}` : style === "steps" ? `H${x}V${y}` : `L${x} ${y}`))
    .join("");
  const dashes =
    style === "dashed" || style === "guide"
      ? 'stroke-width="1" stroke-dasharray="4 3"'
      : 'stroke-width="1.5"';
  return (
    `<path ${stroke} ${dashes} stroke-linejoin="round" ` +
    `d="${path}"/>${style === "marked" ? symbols : ""}`
  );
}

function legend(series: Series[], top: number): { svg: string; bottom: number } {
  let [x, y] = [12, top];
  const items = series
    .filter(({ label }) => label !== "")
    .map((entry) => {
      const label = entry.label.length > 60 ? `${entry.label.slice(0, 59)}…` : entry.label;
      const width = 34 + LETTER_WIDTH * label.length;
      if (x > 12 && x + width > WIDTH) [x, y] = [12, y + LEGEND_LINE];
      const isPoint = entry.style === "crosses" || entry.style === "circles";
      const sample =
        marks(
          entry,
          isPoint
            ? [[x + 9, y - 3]]
            : [
                [x, y - 3],
                [x + 18, y - 3],
              ],
        ) + text(x + 23, y, label);
      x += width;
      return sample;
    });
  return { svg: items.join(""), bottom: y + 8 };
}

export function plotToSvg(plot: Plot): string {
  const { left, top, width, height } = FRAME;
  const data = plot.series.filter(({ style }) => style !== "guide");
  const x = scaleOf(
    plot.x,
    data.flatMap((series) => series.x),
  );
  const y = scaleOf(
    plot.y,
    plot.series.flatMap((series) => series.y),
  );
  const across = (value: number): number => width * x.at(value);
  const down = (value: number): number => height * (1 - y.at(value));
  const gridLines = [
    ...x.ticks.map((tick) => `M${across(tick).toFixed(1)} 0v${height}`),
    ...y.ticks.map((tick) => `M0 ${down(tick).toFixed(1)}h${width}`),
  ];
  const curves = plot.series.map((series) =>
    marks(
      series,
      series.x.map((value, k) => [across(value), down(series.y[k])]),
    ),
  );
  const { svg, bottom } = legend(plot.series, top + height + 46);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom}" ` +
      `font-family="Helvetica, Arial, sans-serif" font-size="10" fill="#222">`,
    `<rect width="${WIDTH}" height="${bottom}" fill="#fff"/>`,
    text(left, 16, plot.title, 'font-weight="bold" font-size="11"'),
    `<svg x="${left}" y="${top}" width="${width}" height="${height}"><path ` +
      `stroke="#e6e6e6" d="${gridLines.join("")}"/>${curves.join("")}</svg>`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="none" stroke="#999"/>`,
    ...x.ticks.map((tick) =>
      text(left + across(tick), top + height + 13, formatNumber(tick, 6), 'text-anchor="middle"'),
    ),
    ...y.ticks.map((tick) =>
      text(left - 4, top + down(tick) + 3, formatNumber(tick, 6), 'text-anchor="end"'),
    ),
    text(left + width / 2, top + height + 28, plot.x.label, 'text-anchor="middle"'),
    text(-top - height / 2, 11, plot.y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    svg,
    "</svg>",
  ].join("");
}
