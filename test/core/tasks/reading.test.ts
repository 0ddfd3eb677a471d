/** From a user's text to the problem that is solved, and to what is said of it. */
import { describe, expect, test } from "vitest";
import { gather } from "../../../src-core/formats/read/gather.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { unavailableTasks } from "../../../src-core/tasks/forms.ts";
import { readFor } from "../../../src-core/tasks/reading.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { presentationOf } from "../../../src-core/views/shown.ts";
import { designed, modelOf } from "../designs/helpers.ts";
import { errorOf, rows, scalar } from "../helpers.ts";

async function run(id, text, { options = {}, choices = {}, fileName = "plant.m" } = {}) {
  const contents = await gather([{ fileName, bytes: new TextEncoder().encode(text) }]);
  const { model, understood, warnings } = readFor(id, contents, choices);
  const task = { id, method: "auto", options };
  const result = runTask(task, model);
  return {
    ...result,
    model,
    task,
    gain: (result.matrices.K ?? result.matrices.L)?.data[0],
    said: [...result.understood, ...understood].join(" "),
    warned: [...warnings, ...result.warnings].join(" "),
  };
}

const UNIT = "A = 1; B = 1; C = 1;";
const GOLDEN = (Math.sqrt(5) - 1) / 2;

describe("the time base", () => {
  test.each([
    ["plant.m", `${UNIT} Ts = -1;`],
    ["plant.m", `${UNIT} Ts = '0.1';`],
    ["plant.json", '{"A": 1, "B": 1, "C": 1, "Ts": " 1e-1"}'],
  ])("is discrete in %s %s", async (fileName, text) => {
    const { gain, said } = await run("lqr", text, { fileName });
    expect(gain).toBeCloseTo(GOLDEN, 14);
    expect(said).toMatch(/in discrete time.*Ts = /);
  });

  test.each(["dt", "T_s", "sample_time"])(
    "is not guessed from %s, which gets a warning",
    async (name) => {
      const text = `${UNIT} ${name} = 0.1;`;
      const plain = await run("lqr", text);
      expect(plain.gain).toBeCloseTo(1 + Math.SQRT2, 14);
      expect(plain.warned).toContain(`--use Ts=${name}`);
      const chosen = await run("lqr", text, { choices: { use: { Ts: name } } });
      expect([chosen.gain, chosen.warned]).toEqual([expect.closeTo(GOLDEN, 14), ""]);
    },
  );

  test.each(["-0.1", "[1 2]", "NaN", "'fast'"])("is refused for Ts = %s", async (value) => {
    await expect(run("lqr", `${UNIT} Ts = ${value};`)).rejects.toThrow(/Ts/);
    expect((await run("care", `${UNIT} Ts = ${value};`)).status).toBe("solved");
  });

  test("cannot be discretized twice, and the continuous equation says so of a discrete plant", async () => {
    const options = { sampleTime: 0.1, discretization: "zoh" };
    await expect(run("lqr", `${UNIT} Ts = 0.1;`, { options })).rejects.toThrow(/discrete already/);
    expect((await run("care", `${UNIT} Ts = 0.1;`)).warned).toMatch(/The discrete one is dare/);
  });
});

describe("weights", () => {
  test("N is the cross weight if it can be one, and not if it is a count", async () => {
    const text = "A = 0; B = 1; Q = 1; R = 1;";
    const crossed = await run("lqr", "A = -1; B = 1; Q = 1; R = 1; N = 0.5;");
    expect(crossed.gain).toBeCloseTo(Math.sqrt(3) - 1, 14);
    expect(crossed.said).toContain("N is read as S");
    expect((await run("lqr", `${text} N = 100;`)).gain).toBeCloseTo(1, 14);
  });

  test("a weighted output brings its feedthrough", async () => {
    // The cost (x + u)² + u² of ẋ = −x + u has the gain 2K² + 4K − 3 = 0.
    const { gain } = await run("lqr", "A = -1; B = 1; C = 1; D = 1;");
    expect(gain).toBeCloseTo(Math.sqrt(2.5) - 1, 14);
  });

  test.each([
    ["kalman", "Q = 2; R = 3;", /Q was not used.*--use W=Q.*R was not used.*--use V=R/],
    ["lqg", "Qn = 2; Q = 1; R = 1;", /Qn was not used.*--use W=Qn/],
    ["lqr", "Qx = 2;", /Qx was not used.*--use Q=Qx/],
    ["lqr", "Ad = 2;", /Ad was not used/],
    ["hinf-output", "Q = 2;", /Q was not used: H2 and H∞/],
    ["care", "D = 2;", /D was not used/],
  ])("%s warns of %s", async (id, rest, words) => {
    expect((await run(id, UNIT + rest)).warned).toMatch(words);
  });

  test("what is ignored on purpose, or is no weight, gets no warning", async () => {
    expect(
      (await run("kalman", `${UNIT} Q = 2; m = 3;`, { choices: { ignore: ["Q"] } })).warned,
    ).toBe("");
  });
});

describe("a filter", () => {
  const integrators = "A = [0 1; 0 0]; B = [0; 1]; C = [1 0];";

  test("takes a covariance of the states", async () => {
    const { matrices, estimationRms } = await run("kalman", `${integrators} W = eye(2);`);
    expect(errorOf(matrices.L, rows([Math.sqrt(3)], [1]))).toBeLessThan(1e-15);
    expect(estimationRms).toBeCloseTo(3 ** 0.25, 14);
  });

  test("in discrete time has both gains, and calls its noises variances", async () => {
    const { matrices, said } = await run("kalman", "A = 2; B = 1; C = 1; Ts = 1;");
    const Y = 2 + Math.sqrt(5);
    expect([matrices.M.data[0], matrices.L.data[0]]).toEqual(
      [Y / (Y + 1), (2 * Y) / (Y + 1)].map((gain) => expect.closeTo(gain, 14)),
    );
    expect(said).toMatch(/variance per sample/);
  });

  test("is stated with its mass matrix", async () => {
    const result = await run("kalman", `${UNIT} E = 2;`);
    expect(presentationOf({ ...result, result }).convention).toContain("E xe' = A xe");
  });
});

describe("LQI", () => {
  const lag = { A: scalar(-1), B2: scalar(1), C: scalar(1) };

  test("takes one weight over states and integrators, or one for the integrators", async () => {
    const right = designed("lqi", modelOf({ ...lag, Q: scalar(3) }), { integral: 16 }).matrices.K;
    expect(errorOf(right, rows([Math.sqrt(12) - 1, -4]))).toBeLessThan(1e-15);
    for (const weights of ["Q = diag([3 16]);", "Q = 3; Qi = 16;"]) {
      const { matrices } = await run("lqi", `A = -1; B = 1; C = 1; ${weights}`);
      expect(errorOf(matrices.K, Matrix.from(right))).toBeLessThan(1e-15);
    }
  });

  test("tracks the outputs that are chosen", () => {
    const model = modelOf({ ...lag, C: rows([5], [1]), Q: scalar(3) });
    expect(() => designed("lqi", model)).toThrow(/2 tracked outputs and 1 input/);
    for (const choice of [{ "track.y2": true }, { "track.y1": false }]) {
      const { matrices } = designed("lqi", model, { ...choice, integral: 16 });
      expect(errorOf(matrices.K, rows([Math.sqrt(12) - 1, -4]))).toBeLessThan(1e-15);
    }
  });
});

test("a task that does not apply is listed with its reason", () => {
  const reasons = (model) =>
    Object.fromEntries(unavailableTasks(model).map(({ id, reason }) => [id, reason]));
  const model = modelOf({ A: scalar(1), B2: scalar(1) });
  expect(reasons(model)).toMatchObject({ kalman: "needs C or C1", h2: "needs C or C1" });
  expect(reasons(model)["hinf-state"]).toBeUndefined();
  expect(reasons({ ...model, sampleTime: 1 })["hinf-state"]).toBeUndefined();
});
