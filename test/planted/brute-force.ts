/** Margins of one loop from a dense sweep, in plain numbers. It shares no code with the product. */
import { rowsOf } from "./exact.ts";

const POINTS = 6000;

const mul = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const div = (x, [c, d]) => mul(x, [c, -d]).map((part) => part / (c * c + d * d));

/** The response of a system with one input and one output, by Gaussian elimination. */
export function responseOf({ A, B, C, D, sampleTime }) {
  const [a, b, [c], [[d]]] = [A, B, C, D].map(rowsOf);
  const n = a.length;
  const re = a.map(() => new Float64Array(n + 1));
  const im = a.map(() => new Float64Array(n + 1));
  return (frequency) => {
    const angle = frequency * sampleTime;
    const s = sampleTime > 0 ? [Math.cos(angle), Math.sin(angle)] : [0, frequency];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) re[i][j] = -a[i][j];
      im[i].fill(0)[i] = s[1];
      re[i][i] += s[0];
      re[i][n] = b[i][0];
    }
    const size = (i, k) => Math.abs(re[i][k]) + Math.abs(im[i][k]);
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) if (size(i, k) > size(pivot, k)) pivot = i;
      [re[k], re[pivot], im[k], im[pivot]] = [re[pivot], re[k], im[pivot], im[k]];
      for (let i = 0; i < n; i++) {
        if (i === k || size(i, k) === 0) continue;
        const [x, y] = div([re[i][k], im[i][k]], [re[k][k], im[k][k]]);
        for (let j = k; j <= n; j++) {
          re[i][j] -= x * re[k][j] - y * im[k][j];
          im[i][j] -= x * im[k][j] + y * re[k][j];
        }
      }
    }
    return c.reduce(
      (sum, weight, i) =>
        div([re[i][n], im[i][n]], [re[i][i], im[i][i]]).map((part, k) => sum[k] + weight * part),
      [d, 0],
    );
  };
}

export const product = (first, second) => (frequency) => mul(first(frequency), second(frequency));

/**
 * @param L The loop gain of a stable loop with negative feedback.
 * @param sharp Frequencies around which the sweep is made finer.
 */
export function bruteMargins(L, [low, high], sharp) {
  const spread = Array.from({ length: POINTS }, (_, k) => low * (high / low) ** (k / (POINTS - 1)));
  const near = sharp.flatMap((centre) =>
    Array.from({ length: 600 }, (_, k) => centre * (1 + 1e-5 * Math.sinh((k - 300) / 30))),
  );
  const grid = [...spread, ...near.filter((w) => w > low && w < high)].sort((a, b) => a - b);
  const values = grid.map(L);
  const roots = (f) =>
    grid.slice(1).flatMap((end, k) => {
      if (f(values[k]) * f(values[k + 1]) >= 0) return [];
      let [from, to] = [grid[k], end];
      for (let step = 0; step < 40; step++) {
        const middle = (from + to) / 2;
        [from, to] = f(L(middle)) * f(values[k]) > 0 ? [middle, to] : [from, middle];
      }
      return from;
    });
  const gains = [low, high, ...roots(([, im]) => im)]
    .map(L)
    .filter(([re, im]) => re < 0 && Math.abs(im) < -1e-3 * re)
    .map(([re]) => -1 / re);
  const crossovers = roots(([re, im]) => Math.hypot(re, im) - 1).map((frequency) => {
    const [re, im] = L(frequency);
    return { frequency, lag: Math.PI + Math.atan2(im, re) };
  });
  const halves = values.map(([re, im]) => Math.hypot(re - 1, im) / Math.hypot(re + 1, im) / 2);
  return {
    lowGain: Math.max(0, ...gains.filter((gain) => gain < 1)),
    highGain: Math.min(...gains.filter((gain) => gain > 1)),
    phase: Math.min(
      ...crossovers.map(({ lag }) => (Math.min(lag, 2 * Math.PI - lag) * 180) / Math.PI),
    ),
    delay: Math.min(...crossovers.map(({ lag, frequency }) => lag / frequency)),
    disk: 1 / Math.max(...halves),
  };
}
