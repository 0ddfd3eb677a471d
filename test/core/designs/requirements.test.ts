import { describe, expect, test } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { evolve } from "../../../src-core/linalg/evolution.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { checkRequirements, parseRequirement } from "../../../src-core/models/requirements.ts";
import { familyIn, familyOf } from "../../../src-core/tasks/families.ts";
import { plantFrom, readFor } from "../../../src-core/tasks/reading.ts";
import { figureValues, runTask, tuneTask } from "../../../src-core/tasks/table.ts";
import { verdictsOf } from "../../../src-core/tasks/verdicts.ts";
import { draw } from "../../../src-core/views/plots.ts";
import { reportOf } from "../../../src-core/views/report.ts";
import { errorOf, rows, scalar } from "../helpers.ts";
import { readFiles } from "../script/helpers.ts";
import { designed, modelOf } from "./helpers.ts";

const required = (text) => text.split(" ").filter(Boolean).map(parseRequirement);
const taskOf = (id, options = {}) => ({ id, method: "auto", options });
const doubleIntegrator = modelOf({ A: rows([0, 1], [0, 0]), B2: rows([0], [1]), C: rows([1, 0]) });

describe("a requirement", () => {
  test.each([
    ["settlingTime<=2", { name: "settlingTime", relation: "<=", limit: 2 }],
    [" phase margin ≥ 45 deg", { name: "phaseMargin", relation: ">=", limit: 45 }],
    ["overshoot <= .5e1%", { name: "overshoot", relation: "<=", limit: 5 }],
  ])("%s is read", (text, read) => expect(parseRequirement(text)).toEqual(read));

  test.each([
    ["overshoot<5", /needs <= or >=/],
    ["riseTime<=1", /no requirement "riseTime"/],
    ["overshoot<=five", /needs a number/],
    ["settlingTime<=20ms", /"ms" after its number/],
    ["overshoot<=1,5", /",5" after its number/],
    ["damping>=70", /between 0 and 1/],
    ["overshoot<=5 overshoot<=10", /Keep one/],
    ["bandwidth>=5 bandwidth<=2", /exclude each other/],
  ])("%s is refused with its cause", (text, cause) => {
    expect(() => checkRequirements(required(text))).toThrow(cause);
  });
});

describe("a reference", () => {
  test("of a lag has the figures of its closed form", () => {
    // The loop is 1/(s/p + 1) with p = √(1 + 36/r), and u starts at Kr = p/6.
    const lag = modelOf({ A: scalar(-1), B2: scalar(2), C: scalar(3) });
    const { matrices, tracking, damping } = designed("lqr", lag, { r: 1.5 });
    expect(matrices.Kr.data[0]).toBeCloseTo(5 / 6, 12);
    expect({ ...tracking, damping }).toEqual({
      settlingTime: expect.closeTo(Math.log(50) / 5, 5),
      overshoot: 0,
      peakControl: expect.closeTo(5 / 6, 10),
      steadyError: 0,
      bandwidth: expect.closeTo(5 * Math.sqrt(10 ** 0.3 - 1), 6),
      damping: 1,
    });
  });

  test.each(["lqr", "lqg"])("under %s gives a double integrator Butterworth's overshoot", (id) => {
    const { tracking, matrices } = designed(id, doubleIntegrator, { r: 1 / 16 });
    expect(tracking.overshoot).toBeCloseTo(100 * Math.exp(-Math.PI), 5);
    expect(tracking.bandwidth).toBeCloseTo(2 * (10 ** 0.3 - 1) ** 0.25, 6);
    expect(errorOf(matrices.Kr, scalar(4))).toBeLessThan(1e-12);
  });

  test.each([{}, { sampleTime: 0.05 }, { sampleTime: 0.05, discretization: "tustin" }])(
    "is followed by LQG with integral action as by LQI, with %o",
    (options) => {
      const model = buildExample("dc-motor");
      const [lqg, lqi] = ["lqg", "lqi"].map((id) =>
        designed(id, model, { ...options, integral: 9 }),
      );
      expect([lqg.controllerOrder, lqg.tracking.steadyError]).toEqual([4, 0]);
      // Tustin's observer is no copy of the held plant.
      const digits = options.discretization ? 0 : 4;
      expect(lqg.tracking.settlingTime).toBeCloseTo(lqi.tracking.settlingTime, digits);
      expect(lqg.tracking.peakControl).toBeCloseTo(lqi.tracking.peakControl, digits);
    },
  );

  test("goes to the first output that can be held, or is refused for one that cannot", () => {
    const { A, B2 } = doubleIntegrator.matrices;
    const model = modelOf({ A, B2, C: rows([0, 1], [1, 0]) }, { signals: { outputs: ["v", "x"] } });
    expect(designed("lqr", model).tracked).toEqual([1]);
    expect(designed("lqg", model, { integral: 1 }).tracked).toEqual([1]);
    expect(() => designed("lqr", model, { "track.v": "true" })).toThrow(/v cannot follow/);
  });

  test("that no output can follow leaves a requirement on it unmet, with the cause", () => {
    const model = modelOf({ A: rows([0, 1], [-1, -1]), B2: rows([0], [1]), C: rows([0, 1]) });
    const requirements = required("overshoot<=5");
    const result = runTask(taskOf("lqr"), model, undefined, { requirements });
    expect(verdictsOf(requirements, figureValues("lqr", result))).toMatchObject([{ met: false }]);
    expect(result.warnings.join()).toMatch(/no output follows a reference/);
  });
});

async function overRange(id, text, ranges, wanted = "", work = runTask) {
  const contents = await readFiles({ [text.includes("np.") ? "p.py" : "p.m"]: text });
  const read = (own) => readFor(id, own, { ranges });
  const [{ model }, requirements] = [read(contents), required(wanted)];
  const family = await familyIn(contents, ranges, read);
  const found = work(taskOf(id), model, undefined, { requirements, family });
  const { result = found, task = taskOf(id) } = found;
  const verdicts = verdictsOf(requirements, figureValues(id, result));
  return { label: id, model, task, result, verdicts, goals: { requirements } };
}

describe("a range", () => {
  test("that is stable at its ends and at every even point, and unstable in between, is found", async () => {
    // A fast mode loses its damping within 0.001 of p = 2.3137. A slow pole hides its approach.
    const text =
      "p = 1; d = 1e-4 - 100*(p - 2.3137)^2; A = blkdiag(-0.001, [d 900; -900 d]); B = [1; 0; 0]; C = [0.001 0 0];";
    const { result, verdicts } = await overRange("lqr", text, { p: [1, 5] }, "damping>=0");
    expect(result.robustness.stable).toBe(false);
    expect(Math.abs(result.robustness.worst.parameters.p - 2.3137)).toBeLessThan(1e-3);
    expect([result.status, verdicts[0].met]).toEqual(["solved", false]);
  });

  test("has its worst case inside, where the closed form puts it", async () => {
    // With K = √2 − 1 the pole is at a − K, and a is largest at p = 0.3, q = 7.
    const text = "p = 0; q = 6; A = -1 + exp(-(p - 0.3)^2 - (q - 7)^2) - exp(-1.09); B = 1; C = 1;";
    const run = await overRange("lqr", text, { p: [-1, 1], q: [5, 8] }, "settlingTime<=5");
    const { worst, cases } = run.result.robustness;
    expect(worst.parameters).toEqual({ p: expect.closeTo(0.3, 2), q: expect.closeTo(7, 2) });
    expect(cases[0].value).toBeCloseTo(Math.log(50) / (Math.SQRT2 - 1 + Math.exp(-1.09)), 3);
    expect(run.verdicts[0].met).toBe(false);

    const { series } = draw([run], { kind: "fan", input: 0, output: -1 }).plots[0];
    expect(series.filter(({ style }) => style === "faint")).toHaveLength(23);
    expect(series.find(({ style }) => style === "bound").x[0]).toBe(5);
    const texts = reportOf([{ ...run, plantName: "P", notes: "", provenance: "" }]).blocks;
    expect(texts.map((block) => block.text).join(" ")).toMatch(
      /meets 0 of 1.*sampling, and no proof/,
    );
  });

  test("comes from ureal, and is the same for the stored plant", async () => {
    const text = "k = ureal('k', 2, 'Range', [1 4]); A = [0 1; -k -1]; B = [0; 1]; C = [1 0];";
    const { model } = plantFrom(await readFiles({ "p.m": text }), {});
    const family = await familyOf(model);
    expect(family.ranges).toEqual({ k: [1, 4] });
    expect(Matrix.from(family.modelAt({ k: 3 }).matrices.A).get(1, 0)).toBe(-3);
  });

  test("works on a Python script with a vector for B", async () => {
    const text =
      "import numpy as np\nm = 2\nA = np.array([[0, 1], [0, 0]])\nB = np.array([0, 1/m])";
    const { result } = await overRange("lqr", text, { m: [1, 3] });
    expect(result.robustness).toMatchObject({ stable: true, worst: { parameters: { m: 3 } } });
  });

  test.each([
    [{ n: [1, 2] }, /no scalar "n"/],
    [{ m: [2, 2] }, /range of m is empty/],
    [{ m: [0, 2] }, /With m = 0, /],
  ])("%o is refused with its cause", async (ranges, cause) => {
    await expect(overRange("lqr", "m = 1; A = -1/m; B = 1;", ranges)).rejects.toThrow(cause);
  });

  test("on a weight says that it changes nothing", async () => {
    const { result } = await overRange("lqr", "w = 1; A = -1; B = 1; K = lqr(A, B, w, 1);", {
      w: [1, 2],
    });
    expect(result.warnings.join()).toMatch(/w does not change the plant/);
  });
});

describe("tuning", () => {
  const tuned = (id, model, wanted) => {
    const requirements = required(wanted);
    const found = tuneTask(taskOf(id), model, undefined, { requirements });
    return { ...found, verdicts: verdictsOf(requirements, figureValues(id, found.result)) };
  };

  test("gives the same options each time, and they reproduce its result", () => {
    const wanted = "settlingTime<=2 overshoot<=1 peakControl<=8";
    const [first, second] = [0, 1].map(() => tuned("lqr", doubleIntegrator, wanted));
    expect(first.verdicts.map(({ met }) => met)).toEqual([true, true, true]);
    expect(second.task).toEqual(first.task);
    expect(runTask(first.task, doubleIntegrator).matrices.K).toEqual(first.result.matrices.K);
  });

  test("names the requirements in conflict, and not the others", () => {
    // The loop p/(s + p) settles in ln(50)/p with a control of p.
    const integrator = modelOf({ A: scalar(0), B2: scalar(1), C: scalar(1) });
    const { result, verdicts } = tuned(
      "lqr",
      integrator,
      "overshoot<=5 settlingTime<=1 peakControl<=3",
    );
    expect(result.tuning.conflict.map(({ name }) => name)).toEqual(["settlingTime", "peakControl"]);
    expect([result.status, verdicts.filter(({ met }) => met).length]).toEqual(["solved", 2]);
  });

  test("holds over a range", async () => {
    const text = "b = 1; A = 1; B = b; C = 1;";
    const { result, verdicts } = await overRange(
      "lqr",
      text,
      { b: [0.2, 1] },
      "settlingTime<=1",
      tuneTask,
    );
    // The pole 1 − 0.2·K must lie beyond −ln(50).
    expect(result.matrices.K.data[0]).toBeGreaterThan(5 * (1 + Math.log(50)));
    expect(result.matrices.K.data[0]).toBeLessThan(7 * (1 + Math.log(50)));
    expect(verdicts[0].met).toBe(true);
  });

  test("the evolution strategy follows a narrow valley", () => {
    let [best, count] = [Infinity, 0];
    const valley = ([x, y]) => {
      const value = 100 * (y - x ** 2) ** 2 + (1 - x) ** 2;
      [best, count] = [Math.min(best, value), count + 1];
      return value;
    };
    evolve(valley, [-1, 1], 0.5, new RandomSource(), () => count > 2000);
    expect(best).toBeLessThan(1e-3);
  });
});
