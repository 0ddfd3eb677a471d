/** Draws a plot for a report. */
import { LIGHT_PALETTE } from "../../base/page.ts";
import { formatNumber } from "../../base/wording.ts";
import { largest, range, smallest } from "../../linalg/scalars.ts";
import { oneLine } from "../write/bundle.ts";
import { escapeMarkup } from "../write/markup.ts";
import { GREY, type Axis, type Panel, type Plot, type Series } from "./document.ts";

const FRAME = { left: 58, top: 26, width: 332, height: 190 };
/** Of each of two panels, and of the gap between them. */
const STACKED = { height: 118, gap: 10 };
const NOTE_LINE = 11;
const NOTE_LETTERS = 76;
const WIDTH = 400;
const LEGEND_LINE = 14;
const LETTER_WIDTH = 5.4;

interface Scale {
  /** From 0 to 1 across the frame. */
  at(value: number): number;
  ticks: number[];
}

function scaleOf({ isLog, range: fixed, isWhole, step: given }: Axis, values: number[]): Scale {
  const transform = isLog ? Math.log10 : (value: number): number => value;
  const shown = (fixed ?? values).map(transform).filter(Number.isFinite);
  const [least, most] = shown.length > 0 ? [smallest(shown), largest(shown)] : [0, 1];
  const pad = most > least ? (fixed ? 0 : 0.03) * (most - least) : Math.abs(most) / 10 || 1;
  const [low, high] = [least - pad, most + pad];
  const rough = Math.max((high - low) / 7, isLog || isWhole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = given ?? decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const ticks = range(Math.max(0, Math.floor(high / step + 1e-9) - first + 1)).map(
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

const ring = (r: number): string =>
  `m-${r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 -${2 * r} 0`;

const SYMBOLS: Partial<Record<Series["style"], string>> = {
  crosses: "m-3 -3l6 6m0 -6l-6 6",
  circles: ring(3.2),
  dots: "m-3.2 0l3.2 -3.2l3.2 3.2l-3.2 3.2z",
  specks: ring(0.9),
  plus: "m-4.5 0h9m-4.5 -4.5v9",
};

const BOUND = "#a3202b";
const DASHED = 'stroke-width="1" stroke-dasharray="4 3"';
const STROKES: Partial<Record<Series["style"], string>> = {
  dashed: DASHED,
  guide: DASHED,
  bound: 'stroke-width="1" stroke-dasharray="7 2"',
  faint: 'stroke-width="0.7" stroke-opacity="0.35"',
};

function marks({ style, colour }: Series, points: number[][]): string {
  const own =
    style === "guide" || colour === GREY ? "#777" : LIGHT_PALETTE[colour % LIGHT_PALETTE.length];
  const paint = style === "bound" ? BOUND : own;
  const isDrawn = (point: number[] | undefined): boolean =>
    point?.every((value) => Math.abs(value) < 1e6) ?? false;
  if (style === "arrow") {
    if (!isDrawn(points[0]) || !isDrawn(points[1])) return "";
    const [[x, y], [toX, toY]] = points;
    const angle = (Math.atan2(toY - y, toX - x) * 180) / Math.PI;
    const place = `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${angle.toFixed(0)})`;
    return `<path fill="${paint}" transform="${place}" d="M5 0l-10 3.5l3 -3.5l-3 -3.5z"/>`;
  }
  const places = points
    .flatMap((point, k) =>
      isDrawn(point)
        ? { x: point[0].toFixed(2), y: point[1].toFixed(2), isFirst: !isDrawn(points[k - 1]) }
        : [],
    )
    .filter(({ x, y, isFirst }, k, all) => isFirst || x !== all[k - 1].x || y !== all[k - 1].y);
  const symbols = (symbol: string, fill: string): string =>
    `<path stroke="${paint}" fill="${fill}" stroke-width="1.2" ` +
    `d="${places.map(({ x, y }) => `M${x} ${y}${symbol}`).join("")}"/>`;
  const symbol = SYMBOLS[style];
  if (symbol) return symbols(symbol, style === "dots" ? paint : "none");
  const path = places
    .map(({ x, y, isFirst }) =>
      isFirst ? `M${x} ${y}` : style === "steps" ? `H${x}V${y}` : `L${x} ${y}`,
    )
    .join("");
  const dashes = STROKES[style] ?? 'stroke-width="1.5"';
  return (
    `<path stroke="${paint}" fill="none" ${dashes} stroke-linejoin="round" ` +
    `d="${path}"/>${style === "marked" ? symbols(ring(1.5), paint) : ""}`
  );
}

function legend(series: Series[], top: number): { svg: string; bottom: number } {
  let [x, y] = [12, top];
  const items = series
    .filter(
      ({ label }, k) => label !== "" && series.findIndex((other) => other.label === label) === k,
    )
    .map((entry) => {
      const label = entry.label.length > 60 ? `${entry.label.slice(0, 59)}…` : entry.label;
      const width = 34 + LETTER_WIDTH * label.length;
      if (x > 12 && x + width > WIDTH) [x, y] = [12, y + LEGEND_LINE];
      const isPoint = entry.style in SYMBOLS;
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

function wrapped(note: string): string[] {
  return oneLine(note)
    .split(" ")
    .reduce<string[]>((lines, word) => {
      const longer = `${lines.at(-1) ?? ""} ${word}`;
      return lines.length > 0 && longer.length <= NOTE_LETTERS
        ? lines.with(-1, longer)
        : [...lines, word];
    }, []);
}

/** The plot with one range widened, if it has to be to scale. */
function toScale(plot: Plot): Plot {
  const { x, y, isToScale } = plot;
  if (!isToScale || !x.range || !y.range) return plot;
  const unit = Math.max(
    (x.range[1] - x.range[0]) / FRAME.width,
    (y.range[1] - y.range[0]) / FRAME.height,
  );
  const widened = ([low, high]: [number, number], size: number): [number, number] => [
    (low + high - unit * size) / 2,
    (low + high + unit * size) / 2,
  ];
  return {
    ...plot,
    x: { ...x, range: widened(x.range, FRAME.width) },
    y: { ...y, range: widened(y.range, FRAME.height) },
  };
}

function panelSvg(panel: Panel, x: Scale, top: number, height: number): string {
  const { left, width } = FRAME;
  const y = scaleOf(
    panel.y,
    panel.series.flatMap((series) => series.y),
  );
  const across = (value: number): number => width * x.at(value);
  const down = (value: number): number => height * (1 - y.at(value));
  const gridLines = [
    ...x.ticks.map((tick) => `M${across(tick).toFixed(1)} 0v${height}`),
    ...y.ticks.map((tick) => `M0 ${down(tick).toFixed(1)}h${width}`),
  ];
  // The first series lies on top, as on the page.
  const curves = panel.series.toReversed().map((series) =>
    marks(
      series,
      series.x.map((value, k) => [across(value), down(series.y[k])]),
    ),
  );
  return [
    `<svg x="${left}" y="${top}" width="${width}" height="${height}"><path ` +
      `stroke="#e6e6e6" d="${gridLines.join("")}"/>${curves.join("")}</svg>`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="none" stroke="#999"/>`,
    ...y.ticks.map((tick) =>
      text(left - 4, top + down(tick) + 3, formatNumber(tick, 6), 'text-anchor="end"'),
    ),
    text(-top - height / 2, 11, panel.y.label, 'text-anchor="middle" transform="rotate(-90)"'),
  ].join("");
}

export function plotToSvg(given: Plot): string {
  const plot = toScale(given);
  const { left, top, width } = FRAME;
  const panels = plot.below ? [plot, plot.below] : [plot];
  const { height, gap } = plot.below ? STACKED : { height: FRAME.height, gap: 0 };
  const all = panels.flatMap(({ series }) => series);
  const x = scaleOf(
    plot.x,
    all.filter(({ style }) => style !== "guide").flatMap((series) => series.x),
  );
  const base = top + panels.length * height + gap;
  const { svg, bottom: afterLegend } = legend(all, base + 46);
  const notes = plot.note ? wrapped(plot.note) : [];
  const bottom = afterLegend + notes.length * NOTE_LINE + 4;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom}" ` +
      `font-family="Helvetica, Arial, sans-serif" font-size="10" fill="#222">`,
    `<rect width="${WIDTH}" height="${bottom}" fill="#fff"/>`,
    text(left, 16, plot.title, 'font-weight="bold" font-size="11"'),
    ...panels.map((panel, k) => panelSvg(panel, x, top + k * (height + gap), height)),
    ...x.ticks.map((tick) =>
      text(
        left + width * x.at(tick),
        base + 13,
        formatNumber(tick, 6),
        `text-anchor="${x.at(tick) > 0.98 && formatNumber(tick, 6).length > 3 ? "end" : "middle"}"`,
      ),
    ),
    text(left + width / 2, base + 28, plot.x.label, 'text-anchor="middle"'),
    svg,
    ...notes.map((line, k) =>
      text(12, afterLegend + 7 + k * NOTE_LINE, line, 'fill="#555" font-size="9.5"'),
    ),
    "</svg>",
  ].join("");
}
