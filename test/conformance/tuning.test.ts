/** Tuned designs meet their requirements when SciPy recomputes them from the printed matrices. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { PHYSICAL_EXAMPLES } from "../../src-core/examples/physical.ts";
import { scratch } from "../main/processes.ts";
import { python } from "./peers.ts";

const space = scratch();
afterAll(space.remove);
const RECOMPUTE = readFileSync(join(import.meta.dirname, "requirements.py"), "utf8");

const CASES = [
  ["cart-pendulum", "lqr", "settlingTime<=2 overshoot<=5 peakControl<=10"],
  ["cart-pendulum", "lqg", "settlingTime<=4 overshoot<=5 phaseMargin>=15"],
  ["cart-pendulum", "place", "settlingTime<=3 overshoot<=5 peakControl<=10"],
  ["mass-spring", "lqr", "settlingTime<=3 overshoot<=2 damping>=0.3"],
  ["mass-spring", "lqg", "settlingTime<=6 overshoot<=5 phaseMargin>=45", "integral=1"],
  ["dc-motor", "lqi", "settlingTime<=0.5 overshoot<=2 peakControl<=24"],
  ["dc-motor", "mixsyn", "settlingTime<=0.25 overshoot<=5 peakControl<=40"],
  ["dc-motor", "loop-shaping", "settlingTime<=1 bandwidth>=20 phaseMargin>=35"],
  ["dc-motor", "h2", "bandwidth>=10 phaseMargin>=45 overshoot<=5"],
  ["dc-motor", "hinf-state", "settlingTime<=0.5 damping>=0.6"],
  ["aircraft", "lqr", "settlingTime<=8 damping>=0.5 overshoot<=5"],
  ["ammonia-reactor", "lqr", "settlingTime<=0.5 overshoot<=5 phaseMargin>=80"],
  ["heated-rod", "lqr", "settlingTime<=4 overshoot<=2 peakControl<=20"],
];

const negated = (M) => M.map((row) => row.map((entry) => -entry));

/** The controller from what it measures and from r, as the manual defines it for each kind. */
function lawOf({ K, Kr, Br, controller, tracked }, { A, C }) {
  if (controller) {
    const { A: Ak, B: Bk, C: Ck, D: Dk } = controller;
    const references = Br
      ? { Br, Dr: Kr ?? Dk.map(() => tracked.map(() => 0)), tracked }
      : { Br: negated(Bk), Dr: negated(Dk), tracked: C.map((_, k) => k) };
    return { Ak, Bk, Ck, Dk, ...references, measuresStates: false };
  }
  const Dk = negated(K).map((row) => row.slice(0, A.length));
  if (Kr) return { Ak: [], Bk: [], Ck: [], Dk, Br: [], Dr: Kr, tracked, measuresStates: true };
  const identity = tracked.map((i) => tracked.map((j) => Number(i === j)));
  return {
    Ak: tracked.map(() => tracked.map(() => 0)),
    Bk: negated(tracked.map((k) => C[k])),
    Ck: negated(K).map((row) => row.slice(A.length)),
    Dk,
    Br: identity,
    Dr: K.map(() => tracked.map(() => 0)),
    tracked,
    measuresStates: true,
  };
}

test("every physical example has a case", () => {
  expect(new Set(CASES.map(([id]) => id))).toEqual(new Set(PHYSICAL_EXAMPLES.map(({ id }) => id)));
});

test.each(CASES)("%s by %s: %s", (example, design, wanted, option) => {
  space.cli("example", example, "--out", "plant.json");
  const flags = wanted.split(" ").flatMap((text) => ["--require", text]);
  const more = typeof option === "string" ? ["--set", option] : [];
  const { status, json, stderr } = space.cli(
    "tune",
    design,
    "plant.json",
    ...flags,
    ...more,
    "--json",
  );
  expect(status, stderr).toBe(0);
  expect(json.tuning.trials).toBeGreaterThan(1);

  const { A, B2: B, C } = JSON.parse(readFileSync(space.path("plant.json"), "utf8"));
  space.write("loop.json", JSON.stringify({ A, B, C, ...lawOf(json, { A, C }) }));
  const truth = JSON.parse(
    python(space.path("."), `import sys; sys.argv.append("loop.json")\n${RECOMPUTE}`),
  );
  for (const { name, relation, limit, value } of json.requirements) {
    expect(relation === "<=" ? truth[name] <= limit : truth[name] >= limit, name).toBe(true);
    expect(Math.abs(value - truth[name]), name).toBeLessThan(0.005 * limit);
  }
  if (json.Kr) expect(truth.steadyError).toBeLessThan(1e-6);
});
