/** Brackets for the point from which on a test of γ passes. */

/** γ is sought within this factor of the first guess, as a logarithm. */
const REACH = Math.log(1e32);

/** What a test says of one γ. */
export interface Probe {
  passes: boolean;
  /**
   * A measure for each of its conditions that is smooth in 1/γ², positive where the condition holds,
   * and zero at its limit. One that could not be computed at this γ is missing.
   */
  slacks?: (number | undefined)[];
}

interface Probed extends Probe {
  gamma: number;
}

/** Rounding mostly blurs only the last digits. If it blurs more, it may blur decades. */
const growthOf = (stride: number): number => (stride < 1e-7 ? 3 : stride < 0.1 ? 20 : 2);

/** So many predictions may in a row fail to halve the bracket or the step. */
const PATIENCE = 2;

/** The γ at which a slack vanishes, by inverse interpolation through its last two or three values. */
function rootOf(probed: Probed[], condition: number): number {
  const points = probed
    .flatMap(({ gamma, slacks }) => {
      const slack = slacks?.[condition];
      return slack === undefined || !Number.isFinite(slack) ? [] : { at: gamma ** -2, slack };
    })
    .slice(-3);
  const through = (used: typeof points): number =>
    used.reduce(
      (sum, own) =>
        sum +
        used.reduce(
          (term, other) =>
            other === own ? term : (term * other.slack) / (other.slack - own.slack),
          own.at,
        ),
      0,
    );
  if (points.length < 2) return NaN;
  const [linear, last] = [through(points.slice(-2)), points[points.length - 1].at];
  // The curvature is believed only as a correction.
  const curved = through(points);
  return (Math.abs(curved - linear) < Math.abs(linear - last) ? curved : linear) ** -0.5;
}

/** Where the first condition to fail is expected to, if that lies inside the bracket. */
function predicted(probed: Probed[], low: number, high: number): number | undefined {
  const roots = (probed.find(({ slacks }) => slacks)?.slacks ?? []).map((_, k) =>
    rootOf(probed, k),
  );
  const inside = roots.filter((root) => root >= low && root <= high);
  return inside.length > 0 ? Math.max(...inside) : undefined;
}

/**
 * Strides, ever longer, until the verdict changes. The bracket then closes on the roots of the test's
 * slacks, and by bisection of log γ where it has none or they mislead. The lower end is 0 if all pass,
 * and the upper end infinite if none does.
 */
export function bracket(
  test: (gamma: number) => Probe,
  start: number,
  firstStride: number,
  accuracy: () => number,
  onStep?: (width: number) => void,
): [low: number, high: number] {
  const probed: Probed[] = [];
  const passes = (gamma: number): boolean =>
    probed[probed.push({ ...test(gamma), gamma }) - 1].passes;
  const startPasses = passes(start);
  let near: number;
  let far = start;
  for (let stride = firstStride; ; stride *= growthOf(stride)) {
    if (stride > 1.5 * REACH) return startPasses ? [0, far] : [far, Infinity];
    [near, far] = [far, start * Math.exp(startPasses ? -stride : stride)];
    onStep?.(1);
    if (passes(far) !== startPasses) break;
  }
  let [low, high] = startPasses ? [far, near] : [near, far];
  for (let [last, lastStep, idle] = [far, Infinity, 0]; high - low > accuracy() * high;) {
    const root = idle < PATIENCE ? predicted(probed, low, high) : undefined;
    // A root that is found to the accuracy is stepped over, which closes the bracket from its other side.
    const margin = 0.45 * accuracy() * high;
    const next =
      root === undefined
        ? Math.sqrt(low) * Math.sqrt(high)
        : Math.max(
            low + margin,
            Math.min(high - margin, root + (high - root > root - low ? margin : -margin) / 2),
          );
    const [width, step] = [Math.log(high / low), Math.abs(Math.log(next / last))];
    if (passes(next)) high = next;
    else low = next;
    const hasGained = Math.log(high / low) < 0.51 * width || step < 0.3 * lastStep;
    [last, lastStep, idle] = [next, root === undefined ? 0 : step, hasGained ? 0 : idle + 1];
    onStep?.((high - low) / high);
  }
  return [low, high];
}
