/**
 * The generalized plant of mixed sensitivity, from (r, u) to (W1·e, W2·u, W3·y, e) with e = r − Gu.
 * Closed by u = Ke it is [W1·S; W2·KS; W3·T]. G stands in it once, since a copy of an unstable pole
 * could not be stabilized. (Skogestad and Postlethwaite, 2005, section 3.8.)
 */
import { InputError } from "../base/errors.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { append, series } from "./connections.ts";
import type { StateSpace } from "./state-space.ts";

export type Weights = Partial<Record<"W1" | "W2" | "W3", StateSpace>>;

/** W1 weighs S, W2 weighs KS and W3 weighs T. WI is the size of the uncertainty at the plant input. */
export interface LoopWeights extends Partial<Record<"W1" | "W2" | "W3" | "WI", StateSpace>> {
  /** What was changed in them, a sentence each. */
  changes?: string[];
  /**
   * Points on the bound of S by which an option can be dragged. It scales with the frequency, with
   * the bound's height, or inversely with that.
   */
  handles?: { option: string; frequency: number; moves: "sideways" | "up" | "down" }[];
}

/** @throws InputError unless the weight has that many inputs, or stands for a multiple of I. */
export function widened(name: string, weight: StateSpace, signals: number): StateSpace {
  const { rows, cols } = weight.D;
  if (cols === signals) return weight;
  if (rows === 1 && cols === 1) return append(...range(signals).map(() => weight));
  throw new InputError(`${name} is ${rows}×${cols}, but it weighs ${signals} signals.`, {
    subject: name,
  });
}

/** @param push With it, a disturbance d after r enters as y = G(u + push·d). */
export function weightedPlant(G: StateSpace, { W1, W2, W3 }: Weights, push = 0): StateSpace {
  const { identity, zeros, blocks } = Matrix;
  const { rows: p, cols: m } = G.D;
  const pushing = identity(m)
    .scaled(push)
    .columns(0, push === 0 ? 0 : m);
  // From (r, d, u) to (r, u, y).
  const signals = series(
    blocks([
      [identity(p), zeros(p, pushing.cols + m)],
      [zeros(m, p + pushing.cols), identity(m)],
      [zeros(m, p), pushing, identity(m)],
    ]),
    append(identity(p + m), G),
  );
  const error = blocks([[identity(p), zeros(p, m), identity(p).negated()]]);
  const taps: [string, StateSpace | undefined, Matrix][] = [
    ["W1", W1, error],
    ["W2", W2, blocks([[zeros(m, p), identity(m), zeros(m, p)]])],
    ["W3", W3, blocks([[zeros(p, p + m), identity(p)]])],
  ];
  const used = taps.flatMap(([name, W, tap]) => (W ? { W: widened(name, W, tap.rows), tap } : []));
  return series(
    signals,
    blocks([...used.map(({ tap }) => [tap]), [error]]),
    append(...used.map(({ W }) => W), identity(p)),
  );
}
