/**
 * A fixed controller over the ranges of a script's parameters. It is judged at the corners, at points
 * that fill the range evenly, and by local searches from the worst of those, since the worst case may
 * lie inside. This is sampling: it can find a bad case, and cannot prove that there is none.
 */
import type { Monitor } from "../../base/monitor.ts";
import { minimizer } from "../../linalg/scalars.ts";
import { climb, corners, distanceBetween, evenPoints, type Point } from "../../linalg/unit-cube.ts";
import { describeRequirement, type Requirement } from "../../models/requirements.ts";
import type { MeasuredLoop } from "./measured-loop.ts";
import { shortfallOf } from "./shortfall.ts";
import type { Variant, Variants } from "./variants.ts";

export interface Sample {
  point: Point;
  variant: Variant;
  loop: MeasuredLoop;
}

export interface Survey {
  /** The corners first, and then the even points. */
  samples: Sample[];
  leastStable: Sample;
  /** For each requirement, unless the loop is unstable somewhere. */
  worst?: Sample[];
}

type Badness = (loop: MeasuredLoop) => number;

const MOST_CORNERS = 64;
const EVEN_POINTS = 64;
/** The requirements cost more than the poles, and are measured at so many of the even points. */
const MEASURED_POINTS = 24;
/** As a share of each range. A window of instability can be narrow, and a figure is flat at its worst. */
const LAST_STEP = { stability: 1e-5, figures: 1e-3 };

/** A slow pole can hide from the first measure a fast one that nears the axis; the second sees it. */
const INSTABILITIES: Badness[] = [(loop) => loop.growth, (loop) => -(loop.figure("damping") ?? 1)];

export function surveyRange(
  variants: Variants,
  loopAround: (variant: Variant) => MeasuredLoop,
  requirements: readonly Requirement[],
  monitor: Monitor,
): Survey {
  const dimensions = variants.names.length;
  const taken = new Map<Variant, Sample>();
  const sampleAt = (point: Point): Sample => {
    const variant = variants.at(point);
    const sample = taken.get(variant) ?? { point, variant, loop: loopAround(variant) };
    taken.set(variant, sample);
    return sample;
  };
  const ends = corners(dimensions, MOST_CORNERS);
  const starts = dimensions <= 2 ? 3 : 1;

  /** Climbs from the worst few points that are not each other's neighbours. */
  const worstBy = (
    badness: Badness,
    count: number,
    lastStep: number,
    others: Sample[] = [],
  ): Sample => {
    const spacing = Math.min(0.3, count ** (-1 / dimensions));
    const ranked = [...[...ends, ...evenPoints(dimensions, count)].map(sampleAt), ...others].sort(
      (a, b) => badness(b.loop) - badness(a.loop) || 0,
    );
    const summits = ranked.filter(({ point }, k) =>
      ranked.slice(0, k).every((higher) => distanceBetween(higher.point, point) > 1.5 * spacing),
    );
    const tops = summits
      .slice(0, starts)
      .map(({ point }) =>
        climb((at) => badness(sampleAt(at).loop), point, [spacing / 2, lastStep]),
      );
    return minimizer(tops.map(sampleAt), ({ loop }) => -badness(loop));
  };
  const unstable = (): Sample[] => [...taken.values()].filter(({ loop }) => !loop.stability.stable);

  monitor.begin("Searching the range for an unstable loop");
  const critical = INSTABILITIES.map((badness) =>
    worstBy(badness, EVEN_POINTS, LAST_STEP.stability),
  );
  const worst = requirements.flatMap((requirement) => {
    if (unstable().length > 0) return [];
    monitor.begin(`Searching the range for the worst case of ${describeRequirement(requirement)}`);
    const badness: Badness = (loop) =>
      loop.stability.stable ? shortfallOf(requirement, loop.figure(requirement.name)) : Infinity;
    return worstBy(badness, MEASURED_POINTS, LAST_STEP.figures, critical);
  });
  const [samples, failing] = [[...taken.values()], unstable()];
  return {
    samples,
    leastStable: minimizer(failing.length > 0 ? failing : samples, ({ loop }) => -loop.growth),
    worst: failing.length > 0 ? undefined : worst,
  };
}
