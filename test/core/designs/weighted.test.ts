/** Mixed sensitivity, loop shaping and the check of a given controller, from scripts. */
import { describe, expect, test } from "vitest";
import { complex, divide, modulus, multiply, subtract } from "../../../src-core/linalg/complex.ts";
import { FrequencyResponse } from "../../../src-core/systems/frequency-response.ts";
import { reviveSystem } from "../../../src-core/systems/state-space.ts";
import { chosenOptions } from "../../../src-core/tasks/forms.ts";
import { readFor } from "../../../src-core/tasks/reading.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { readFiles } from "../script/helpers.ts";

async function run(id, text, options = {}, choices = {}) {
  const { model, warnings } = readFor(id, await readFiles({ "a.m": text }), choices);
  const task = { id, method: "auto", options };
  const result = runTask({ ...task, options: chosenOptions(task, model) }, model);
  return { ...result, said: [...warnings, ...result.warnings].join(" ") };
}

const SWEEP = Array.from({ length: 20001 }, (_, k) => 10 ** (k / 2000 - 6));

/** |S| and |KS| over frequency, for a plant that is given by its formula. */
function sensitivities({ controller }, plantAt) {
  const response = new FrequencyResponse(reviveSystem(controller));
  return SWEEP.map((w) => {
    const K = response.at(w).entry(0, 0);
    const S = 1 / modulus(subtract(complex(1), multiply(plantAt(w), K)));
    return { w, S, KS: S * modulus(K) };
  });
}

describe("mixsyn", () => {
  test.each([
    ["1/(s + 1)", (w) => divide(complex(1), complex(1, w))],
    ["1/s", (w) => complex(0, -1 / w)],
    ["1/(s^2 + 0.5)", (w) => complex(1 / (0.5 - w * w))],
  ])("meets its specifications on %s", async (plant, plantAt) => {
    const result = await run("mixsyn", `G = ${plant};`, {
      bandwidth: 1,
      peak: 2,
      steadyError: 0.01,
      maxControl: 50,
    });
    expect(result.gamma).toBeLessThan(1);
    const weighted = sensitivities(result, plantAt).map(({ w, S, KS }) =>
      Math.hypot((S * Math.hypot(w / 2, 1)) / Math.hypot(w, 0.01), KS / 50),
    );
    expect(Math.max(...weighted)).toBeCloseTo(result.closedLoop.hinfNorm, 3);
    expect(result.closedLoop.poles).toHaveLength(
      result.controllerOrder + (plant.includes("^") ? 2 : 1),
    );
  });

  test("a zero on the right sets the least γ, and is named as the cause", async () => {
    // With S alone weighted, the least γ is |W1| at the zero.
    const result = await run(
      "mixsyn",
      "G = (1 - s)/(s + 2); W1 = (s/2 + 3)/(s + 0.001); K = mixsyn(G, W1, 1e-5, []);",
    );
    expect(result.gammaOptimal).toBeCloseTo(3.5 / 1.001, 3);
    expect(result.said).toMatch(
      /bound on S is missed by a factor of 3\.5.*zero at 1, .* below 3\.5/,
    );
  });

  test("an unstable pole is named where it forbids the bound on T", async () => {
    const { said } = await run("mixsyn", "G = 1/(s - 4);", {
      bandwidth: 0.1,
      rollOff: 1,
      maxControl: 1000,
    });
    expect(said).toMatch(/unstable pole at 4 forbids the bound on T/);
  });

  test("the norm is that with the true delay", async () => {
    const result = await run(
      "mixsyn",
      "G = exp(-s)/(s + 1);",
      { bandwidth: 0.3, maxControl: 3 },
      { padeOrder: 2 },
    );
    const plantAt = (w) => divide(complex(Math.cos(w), -Math.sin(w)), complex(1, w));
    const weighted = sensitivities(result, plantAt).map(({ w, S, KS }) =>
      Math.hypot((S * Math.hypot(w / 2, 0.3)) / Math.hypot(w, 3e-4), KS / 3),
    );
    expect(result.closedLoop.hinfNorm).toBeCloseTo(Math.max(...weighted), 3);
    expect(result.said).toMatch(/With the true delay/);
  });

  test("weights are made stable and proper with a word, or refused", async () => {
    const { status, said } = await run(
      "mixsyn",
      "G = 1/(s + 1); W1 = (s/2 + 1)/s; W2 = 0.1; W3 = s/50 + 0.5;",
    );
    expect(status).toBe("solved");
    expect(said).toMatch(/W1 has a pole on the stability boundary.*W3 is improper/);
    await expect(run("mixsyn", "G = 1/(s + 1); W1 = 1/(s - 1);")).rejects.toThrow(/must be stable/);
    await expect(run("mixsyn", "G = 1/(s + 1); W1 = eye(2);")).rejects.toThrow(/W1 is 2×2/);
    await expect(run("mixsyn", "G = 1/(s + 1); W1 = guess();")).rejects.toThrow(
      /W1 cannot be read in line 1/,
    );
    expect((await run("mixsyn", "G = 1/(s + 1); Wp = 1/(s + 2);")).said).toMatch(/--use W1=Wp/);
  });

  test("each channel has its own bandwidth", async () => {
    const at = async (options) =>
      (await run("mixsyn", "G = eye(2)/(s + 1);", { maxControl: 5, ...options })).gammaOptimal;
    expect(await at({ bandwidth: 0.1, "bandwidth.y2": 3 })).toBeCloseTo(
      await at({ bandwidth: 3 }),
      4,
    );
  });
});

describe("loop shaping", () => {
  test("an integrator has the least γ √2", async () => {
    const result = await run("loop-shaping", "G = 1/s; K = ncfsyn(G, 3);");
    expect(result.gammaOptimal).toBeCloseTo(Math.SQRT2, 10);
    expect(result.closedLoop.hinfNorm).toBeLessThan(result.gamma);
    expect(result.closedLoop.hinfNorm).toBeGreaterThanOrEqual(Math.SQRT2);
  });

  test("the bilinear image of a plant with a feedthrough has the same least γ", async () => {
    const continuous = await run("loop-shaping", "G = (s + 3)/(s - 1); W1 = 1;");
    const discrete = await run("loop-shaping", "G = c2d((s + 3)/(s - 1), 0.1, 'tustin'); W1 = 1;");
    expect(discrete.gammaOptimal).toBeCloseTo(continuous.gammaOptimal, 9);
    expect(discrete.closedLoop.hinfNorm).toBeCloseTo(continuous.closedLoop.hinfNorm, 6);
  });

  test("a wanted crossover is about met, with no steady error", async () => {
    const result = await run("loop-shaping", "G = 1/(s + 1);", { crossover: 10 });
    const curve = sensitivities(result, (w) => divide(complex(1), complex(1, w)));
    expect(curve[0].S).toBeLessThan(1e-5);
    expect(Math.abs(Math.log2(curve.find(({ S }) => S > Math.SQRT1_2).w / 10))).toBeLessThan(1);
  });
});

describe("check", () => {
  test("beside a system K acts on the error, and beside matrices on the states", async () => {
    const poleOf = async (text) => (await run("check", text)).closedLoop.poles[0].re;
    expect(await poleOf("G = ss(1, 1, 2, 0); K = 3;")).toBeCloseTo(-5, 12);
    expect(await poleOf("A = 1; B = 1; C = 2; K = 3;")).toBeCloseTo(-2, 12);
    expect(await poleOf("A = 1; B = 1; C = 2; Ak = -9; Bk = 0; Ck = 0; Dk = -3;")).toBeCloseTo(
      -5,
      12,
    );
  });

  test("gives margins and μ in closed form", async () => {
    // L = 2/s with a delay of 0.25 s crosses over at 2 rad/s.
    const { closedLoop } = await run("check", "G = exp(-0.25*s)/s; K = 2;");
    expect(closedLoop.margins.loops[0].phase).toBeCloseTo(90 - (0.5 * 180) / Math.PI, 6);
    expect((await run("check", "G = 1/s; K = 2; WI = 0.3;")).mu.robustStability).toBeCloseTo(
      0.3,
      6,
    );
  });

  test("a discrete K samples its plant, and an unstable loop is no result", async () => {
    const { closedLoop, sampleTime } = await run("check", "G = 1/s; K = tf([2 0], [1 0], 0.1);");
    expect([sampleTime, closedLoop.poles[0].re]).toEqual([0.1, expect.closeTo(0.8, 12)]);
    expect(await run("check", "G = 1/(s - 2); K = 1;")).toMatchObject({
      status: "failed",
      reason: "not-stabilizing",
    });
    await expect(run("check", "G = 1/s;")).rejects.toThrow(/no controller K/);
  });
});
