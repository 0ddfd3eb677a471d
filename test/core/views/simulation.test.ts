import { describe, expect, test } from "vitest";
import { modalForm } from "../../../src-core/firmware/modal-form.ts";
import { stepLawOf } from "../../../src-core/firmware/step-law.ts";
import { answerOf, stateAtRest } from "../../../src-core/firmware/stepping.ts";
import { writeBundle } from "../../../src-core/formats/write/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { range } from "../../../src-core/linalg/scalars.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { resultBundle } from "../../../src-core/views/bundles.ts";
import { checkSampling } from "../../../src-core/views/sampling-check.ts";
import { simulateRun } from "../../../src-core/views/simulated-run.ts";
import { simulationDrawing, suggestedScenario } from "../../../src-core/views/simulation.ts";
import { modelOf } from "../designs/helpers.ts";

const M = Matrix.fromRows;

function runOf(id, rows, options = {}) {
  const entries = Object.entries(rows).map(([role, value]) => [role, M(value)]);
  const [model, task] = [modelOf(Object.fromEntries(entries)), { id, method: "auto", options }];
  return { label: id, model, task, result: runTask(task, model) };
}

const scenarioOf = (rest) => ({
  name: "Test",
  duration: 1,
  sampleTime: 0.1,
  limits: {},
  references: [],
  disturbances: [],
  initial: {},
  noise: {},
  seed: 1,
  ...rest,
});

const step = (signal, value = 1, time = 0) => [{ signal, value, time }];
const INTEGRATOR = { A: [[0]], B2: [[1]], C: [[1]] };
/** Its gain is K = 1. */
const regulated = runOf("lqr", INTEGRATOR);
const finalOf = (run, rest) => simulateRun(run, scenarioOf(rest)).outputs.at(-1)[0];

describe("a simulation", () => {
  test.each([
    ["holds the control", { initial: { x1: 1 } }, 0.9 ** 10],
    ["ends between samples", { initial: { x1: 1 }, duration: 0.13 }, 0.9 * 0.97],
    ["sees a reference at the next sample", { references: step("y1", 1, 0.25) }, 1 - 0.9 ** 7],
    ["feels a disturbance at once", { disturbances: step("u1", 1, 0.93) }, 0.07],
    ["keeps the limits", { initial: { x1: 5 }, limits: { u1: [-2, 1] } }, 3],
    ["acts late", { initial: { x1: 1 }, hasComputingDelay: true, duration: 0.3 }, 0.8],
  ])("%s", (_, rest, final) => expect(finalOf(regulated, rest)).toBeCloseTo(final, 12));

  test("runs a discrete design against the continuous plant, with its mass matrix", () => {
    const run = runOf("lqr", { ...INTEGRATOR, E: [[2]] }, { sampleTime: 0.5 });
    const { time, outputs, controls } = simulateRun(run, scenarioOf({ initial: { x1: 1 } }));
    const k = time.findIndex((at) => at > 0.2);
    expect(outputs[k][0]).toBeCloseTo(1 + (time[k] * controls[0][0]) / 2, 12);
    expect(time).toEqual(expect.arrayContaining([0, 0.5, 1]));
  });

  test("has noise of the given size, which its seed repeats", () => {
    const noisy = (seed) =>
      simulateRun(regulated, scenarioOf({ noise: { x1: 3 }, seed, sampleTime: 1, duration: 1500 }));
    // At this sample time the loop is deadbeat, and x is the last sample of the noise.
    const { time, outputs } = noisy(7);
    const squares = outputs.filter((_, k) => Number.isInteger(time[k])).map(([y]) => y ** 2);
    expect(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length) / 3).toBeCloseTo(1, 1);
    expect(noisy(7).outputs.at(-1)).toEqual(outputs.at(-1));
    expect(noisy(8).outputs.at(-1)).not.toEqual(outputs.at(-1));
  });

  test("says that a loop diverges, and gives only finite numbers", () => {
    const scenario = { initial: { x1: 1 }, sampleTime: 4, duration: 4000, precision: "single" };
    const { outputs, controls, warnings, stable } = simulateRun(regulated, scenarioOf(scenario));
    expect([stable, [...outputs, ...controls].flat().every(Number.isFinite)]).toEqual([
      false,
      true,
    ]);
    expect(warnings.join()).toMatch(/unstable.*diverges/);
  });

  test.each([
    [{ initial: { x: 1 } }, /no state "x". It has "x1"/],
    [{ limits: { u1: [1, 1] } }, /leave it no range/],
    [{ noise: { y1: -1 } }, /standard deviation/],
    [{ duration: 1e7 }, /1e8 samples/],
  ])("refuses %j", (rest, message) => expect(() => finalOf(regulated, rest)).toThrow(message));

  test("names the option for an output that is not tracked", () => {
    const run = runOf("lqr", { ...INTEGRATOR, C: [[1], [2]] });
    expect(() => finalOf(run, { references: step("y2") })).toThrow(
      expect.objectContaining({
        explanation: expect.objectContaining({ hint: expect.stringContaining("track.y2") }),
      }),
    );
  });

  test("overlays runs on a suggested scenario, and leaves out a filter", () => {
    const runs = [regulated, runOf("kalman", INTEGRATOR), runOf("lqg", INTEGRATOR)];
    const { plots, table, summary, warnings } = simulationDrawing(
      runs,
      suggestedScenario(regulated),
    );
    expect(plots[0].series.map(({ colour }) => colour)).toEqual([0, 2, -1]);
    expect(parseFloat(table.rows[0][4]) / Math.log(50)).toBeCloseTo(1, 1);
    expect(summary).toMatch(/chosen to suit/);
    expect(warnings).toEqual([expect.stringMatching(/kalman closes no loop/)]);
  });
});

describe("an exported law", () => {
  const lawOf = (A, settings) => {
    const system = { A: M([[A]]), B: M([[1]]), C: M([[1]]), D: M([[0]]), sampleTime: 0 };
    return stepLawOf({ system, inputs: ["e"], outputs: ["u"] }, settings, 1);
  };
  const after = (law, steps, input, state = stateAtRest(law)) =>
    range(steps).reduce((last) => answerOf(law, { ...last, input: [input], reference: [] }), {
      state,
    });

  test.each([0, 0.5])("stays bounded in saturation, with its pole at %d", (pole) => {
    const law = lawOf(pole, { sampleTime: 0.1, limits: { u: [-1, 1] } });
    const saturated = after(law, 500, 1);
    expect(saturated.output).toEqual([1]);
    expect(after(law, 500, 1, saturated.state).wanted[0]).toBeCloseTo(saturated.wanted[0], 9);
    expect(after(law, 30, -1, saturated.state).output[0]).toBeLessThan(1);
  });

  test("integrates in floats what is too small to change a float", () => {
    const law = lawOf(0, { sampleTime: 1e-4, precision: "single" });
    const [before, later] = [1, 10_001].map((steps) => after(law, steps, 1e-5, [1, 0]).output[0]);
    expect((later - before) / 1e-5).toBeCloseTo(1, 2);
  });

  test("does not pass a limit that is no float", () => {
    const law = lawOf(0, { sampleTime: 1, precision: "single", limits: { u: [-0.05, 0.05] } });
    expect(law.limits[0].map((limit) => Math.abs(limit) <= 0.05)).toEqual([true, true]);
  });

  test("keeps a double pole in one block, and parts the others from it", () => {
    const A = M([
      [-1, 1, 1],
      [0, -1, 1],
      [0, 0, -5],
    ]);
    const system = { A, B: M([[0], [0], [1]]), C: M([[1, 0, 0]]), D: M([[0]]), sampleTime: 0 };
    const modal = modalForm(system, Matrix.zeros(3, 0));
    expect(modal.A.data.filter((entry) => entry !== 0)).toHaveLength(4);
    const markov = ({ A: own, B, C }) => C.times(own).times(own).times(B).get(0, 0);
    expect(markov(modal)).toBeCloseTo(markov(system), 12);
  });

  test("warns if the design has solved for y and u together", () => {
    const rows = { A: [[0.5]], B1: [[1, 0]], B2: [[1]], C: [[1]], D21: [[0, 1]], D22: [[20]] };
    const run = runOf("h2", rows, { sampleTime: 1, discretization: "none" });
    const { stable } = simulateRun(run, scenarioOf({ duration: 10, sampleTime: 1 }));
    if (stable) expect(checkSampling(run, {}).warnings.join()).toMatch(/stable too/);
    else expect(() => checkSampling(run, {})).toThrow(/another loop, which is unstable/);
  });

  test("has only the step function, unless more is asked for", () => {
    const namesIn = (options) => {
      const text = new TextDecoder().decode(writeBundle("c", resultBundle(regulated, [], options)));
      return [...new Set(text.replace(/\/\*[^]*?\*\//g, "").match(/(?<=gainsmith_)\w+/gi))];
    };
    expect(namesIn({})).toEqual(["INPUTS", "OUTPUTS", "STATES", "D", "step"]);
    expect(namesIn({ hasHeader: true })).toContain("track");
    expect(() => namesIn({ prefix: "a;b" })).toThrow(/cannot begin a name/);
  });
});
