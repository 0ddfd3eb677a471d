import { describe, expect, test, vi } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { plotToSvg } from "../../../src-core/formats/report/svg.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { withDelayStates } from "../../../src-core/systems/linear-models/delays.ts";
import { annotated, fromRatios } from "../../../src-core/systems/linear-models/making.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { draw, plotChoices } from "../../../src-core/views/plots.ts";
import { modelOf } from "../designs/helpers.ts";

vi.mock("../../../src-core/designs/table.ts", async (original) => {
  const { numeric } = await import("../../../src-core/base/options.ts");
  const { CHANNELS, OUTPUT_FEEDBACK } = await import("../../../src-core/designs/design.ts");
  const { staticGain } = await import("../../../src-core/systems/state-space.ts");
  const proportional = {
    id: "proportional",
    title: "Proportional control",
    roles: CHANNELS,
    required: [["A"], ["B2"], ["C"]],
    ...OUTPUT_FEEDBACK,
    formulas: () => [],
    optionsFor: () => ({ k: numeric("The gain", 1, {}) }),
    explain: () => [],
    synthesize: ({ plant, options }) => ({
      matrices: {},
      controller: staticGain(plant.D22.adjoint().shifted(-options.k), plant.sampleTime),
      solves: [],
    }),
  };
  return { DESIGNS: [...(await original()).DESIGNS, proportional] };
});

const ratio = (numerator, denominator) => fromRatios([[{ numerator, denominator }]], 0);

function plantOf(G, systems = {}, padeOrder = 3) {
  const { A, B, C, D } = withDelayStates(G, padeOrder);
  return modelOf({ A, B2: B, C, D22: D }, { systems });
}

function shown(id, model, options = {}) {
  const task = { id, method: "auto", options };
  const result = runTask(task, model);
  expect(result.status, result.message).toBe("solved");
  return { label: id, model, task, result };
}

const plotOf = (runs, kind, input = 0) => draw([runs].flat(), { kind, input, output: -1 }).plots[0];
const labelsIn = (plot) =>
  [...plot.series, ...(plot.below?.series ?? [])].map(({ label }) => label);
const dB = (gain) => 20 * Math.log10(gain);

function expectCurve({ x, y }, f, digits = 6) {
  expect(x.length).toBeGreaterThan(20);
  x.forEach((at, k) => expect(y[k]).toBeCloseTo(f(at), digits));
}

describe("1/(s + 1) under a gain of 4", () => {
  const model = plantOf(ratio([1], [1, 1]), { W1: ratio([0.5, 2], [1, 0.02]) });
  const run = shown("proportional", model, { k: 4 });

  test.each([
    ["S", (w) => Math.hypot(w, 1)],
    ["T", () => 4],
    ["KS", (w) => 4 * Math.hypot(w, 1)],
    ["SG", () => 1],
  ])("%s", (kind, numerator) => {
    expectCurve(plotOf(run, kind).series[0], (w) => dB(numerator(w) / Math.hypot(w, 5)));
  });

  test("1/W1 bounds S, and a weight that does not fit is only remarked on", () => {
    expectCurve(plotOf(run, "S").series[1], (w) => dB(Math.hypot(w, 0.02) / Math.hypot(w / 2, 2)));
    const misfit = {
      ...run,
      model: { ...model, systems: { WI: { ...model.systems.W1, sampleTime: 1 } } },
    };
    expect(plotOf(misfit, "S").note).toMatch(/WI is discrete/);
  });

  test("a reference enters as u = controller(y − r)", () => {
    const input = plotChoices(run)[0].inputs.indexOf("reference for y1");
    const { series, below } = plotOf(run, "step", input);
    expectCurve(series[0], (t) => 0.8 * (1 - Math.exp(-5 * t)));
    expectCurve(below.series[0], (t) => 0.8 + 3.2 * Math.exp(-5 * t));
  });

  test("the controller is drawn from r − y", () => {
    const { series, below } = plotOf(run, "controllerBode");
    expectCurve(series[0], () => dB(4));
    expectCurve(below.series[0], () => 0);
  });
});

test.each(["loopBode", "nyquist", "nichols"])("%s marks the margins of 4/(s + 1)³", (kind) => {
  const run = shown("proportional", plantOf(ratio([1], [1, 3, 3, 1])), { k: 4 });
  const plot = plotOf(run, kind);
  expect(labelsIn(plot)).toEqual(
    expect.arrayContaining([
      "Gain margin 6.02 dB at 1.73 rad/s",
      "Phase margin 27.1° at 1.23 rad/s",
    ]),
  );
  expect(plotToSvg(plot)).not.toMatch(/NaN|Infinity/);
  if (kind !== "loopBode") return;
  expectCurve(plot.below.series[0], (w) => (-3 * 180 * Math.atan(w)) / Math.PI);
  expect(plot.below.y.step % 45).toBe(0);
});

describe("e^(−s)/s", () => {
  const G = annotated(ratio([1], [1, 0]), [[1]]);
  const run = (k) => shown("proportional", plantOf(G, { G }, 1), { k });

  test("frequency plots have the true delay, and the step says that it has not", () => {
    const plot = plotOf(run(1), "loopBode");
    expectCurve(plot.below.series[0], (w) => -90 - (180 * w) / Math.PI);
    expect(labelsIn(plot)).toContain("Gain margin 3.92 dB at 1.57 rad/s");
    const returned = (w) => Math.hypot(Math.cos(w), w - Math.sin(w));
    expectCurve(plotOf(run(1), "S").series[0], (w) => dB(w / returned(w)));
    const input = plotChoices(run(1))[0].inputs.indexOf("reference for y1");
    expectCurve(plotOf(run(1), "bode", input).series[0], (w) => -dB(returned(w)));
    expect(plotOf(run(1), "step").note).toMatch(/Padé/);
  });
});

test("state feedback is broken at the input, and an unstable plant has a margin downwards", () => {
  const one = Matrix.identity(1);
  const run = shown("lqr", modelOf({ A: one, B2: one, Q: one.scaled(3), R: one }));
  expectCurve(plotOf(run, "S").series[0], (w) => dB(Math.hypot(w, 1) / Math.hypot(w, 2)));
  expect(labelsIn(plotOf(run, "nyquist"))).toContain("Gain margin -9.54 dB at 0 rad/s");
});

test.each([0, 0.2])(
  "each loop has the margin of its table, with a sample time of %s",
  (sampleTime) => {
    const run = shown("lqg", buildExample("aircraft"), { sampleTime });
    run.result.closedLoop.margins.loops.forEach(({ phase }, input) => {
      const marked = /Phase margin ([\d.]+)/.exec(labelsIn(plotOf(run, "loopBode", input)).join());
      expect(Number(marked?.[1] ?? Infinity)).toBe(Number(phase.toPrecision(3)));
    });
  },
);

test("poles are crosses and zeros circles, and a fast pole is named instead of drawn", () => {
  const plot = plotOf(shown("analyze", plantOf(ratio([1, 3], [1, 1003, 3002, 2000]))), "poles");
  expect(plot.series.map(({ style }) => style)).toEqual(["crosses", "circles", "guide"]);
  expect(plot.x.range[0]).toBeGreaterThan(-4);
  expect(plot.note).toBe("Outside the plot: -1000 (Poles).");
});

test("a notch is drawn to its depth", () => {
  const run = shown("analyze", plantOf(ratio([1, 0.02, 1.21], [1, 3, 3, 1])));
  expect(
    Math.min(...plotOf(run, "bode").series[0].y.filter((_, k, y) => y[k + 1] > y[k])),
  ).toBeCloseTo(dB(0.022 / 2.21 ** 1.5), 1);
});

test("the handles lie on the bound of S, with the values that were used", () => {
  const options = { bandwidth: 2, peak: 1.5, steadyError: 0.01 };
  const { handles } = plotOf(shown("mixsyn", plantOf(ratio([1], [1, 1])), options), "S");
  expect(Object.fromEntries(handles.map(({ option, value }) => [option, value]))).toEqual(options);
  for (const { x, y } of handles) {
    expect(y).toBeCloseTo(dB(Math.hypot(x, 0.02) / Math.hypot(x / 1.5, 2)), 6);
  }
});

test("μ of a scalar loop is |WI·T|, and |W1·S| more for performance", () => {
  const model = plantOf(ratio([1], [1, 1]), { WI: ratio([0.5], [1]), W1: ratio([0.25], [1]) });
  const [performance, , stability] = plotOf(shown("proportional", model, { k: 4 }), "mu").series;
  expectCurve(stability, (w) => 2 / Math.hypot(w, 5), 4);
  expectCurve(performance, (w) => (2 + Math.hypot(w, 1) / 4) / Math.hypot(w, 5), 3);
});

test("every plot overlays designs of different kinds", () => {
  const model = buildExample("dc-motor");
  const runs = [
    shown("lqi", model),
    shown("lqg", model, { sampleTime: 0.01 }),
    shown("kalman", model),
  ];
  for (const { kind } of runs.flatMap(plotChoices)) {
    expect(plotToSvg(plotOf(runs, kind)), kind).not.toMatch(/NaN|Infinity|undefined/);
  }
  expect(labelsIn(plotOf(runs, "S"))).toEqual(["lqi", "lqg"]);
});
