/** Roles from a script's own design call. The gains are closed forms. */
import { expect, test } from "vitest";
import { readSource } from "../../../src-core/formats/read/script.ts";
import { designFor, plantFrom } from "../../../src-core/tasks/reading.ts";
import { expectClose, readFiles, rowsOf, run } from "./helpers.ts";

const PLANT = "F = [0 1; 0 0]; H = [0; 1]; M = [1 0];\n";
const GOLDEN = (1 + Math.sqrt(5)) / 2;

test.each([
  ["lqr", "K", `${PLANT}R = 99; [K, S, E] = lqr(F, H, eye(2), 1); Q = 7;`, [[1, Math.sqrt(3)]]],
  ["lqr", "K", `${PLANT}K = lqry(ss(F, H, M, 0), 16, 1);`, [[4, Math.sqrt(8)]]],
  ["lqr", "K", `${PLANT}X = care(F, H, M'*M);`, [[1, Math.SQRT2]]],
  ["lqr", "K", "Ts = 0.1; K = dlqr(1, 1, 1, 1);", [[1 / GOLDEN]]],
  // The sampled cost of ẋ = u over 1 s is x² + xu + 4u²/3, whose Riccati solution is √(13/12).
  [
    "lqr",
    "K",
    "K = lqrd(0, 1, 1, 1, 1);",
    [[(Math.sqrt(13 / 12) + 0.5) / (Math.sqrt(13 / 12) + 4 / 3)]],
  ],
  ["lqi", "K", "K = lqi(ss(0, 1, 1, 0), diag([1 1]), 1);", [[Math.sqrt(3), -1]]],
  ["kalman", "L", `${PLANT}L = lqe(F, H, M, 16, 1);`, [[Math.sqrt(8)], [4]]],
  ["kalman", "L", `${PLANT}[~, L] = kalman(ss(F, [2*H H], M, 0), 16, 1);`, [[Math.sqrt(8)], [4]]],
  ["kalman", "L", `${PLANT}L = lqr(F', M', H*H', 1)';`, [[Math.SQRT2], [1]]],
  ["kalman", "L", "L = lqe(0, 1, 1, 4, 1, 1);", [[2]]],
  ["lqg", "K", `${PLANT}L = lqe(F, H, M, 16, 1); K = lqr(F, H, eye(2), 1);`, [[1, Math.sqrt(3)]]],
])("%s %s of %j", async (id, gain, text, wanted) => {
  expectClose(expect, rowsOf((await run(id, { "a.m": text })).matrices[gain]), wanted);
});

test("a call in a function that nothing calls, with keywords", async () => {
  const text =
    "from scipy.linalg import solve_continuous_are as are\ndef gain():\n    return are([[0]], [[1]], r=[[1]], q=[[9]])";
  expectClose(expect, rowsOf((await run("lqr", { "a.py": text })).matrices.K), [[3]]);
});

test("hinfsyn on a weighted plant gives its γ", async () => {
  // With S = 1 at infinity γ is at least W1 = 2, and K = 0 attains that on a stable plant.
  const { gammaOptimal } = await run("hinf-output", {
    "a.m": "K = hinfsyn(augw(tf(1, [1 1]), 2, 1));",
  });
  expect(gammaOptimal).toBeCloseTo(2, 3);
});

test("the first call counts, the others are listed, and choices say that they change the design", async () => {
  const files = {
    "a.m": "q = 4;\nK = lqr(0, 1, q, 1);\nfor k = 3:5, K = lqr(0, 1, k^2, 1); end\nbig = 25;",
  };
  const first = await run("lqr", files);
  expect(first.matrices.K.data[0]).toBeCloseTo(2, 12);
  expect(first.said).toMatch(
    /lqr\(0, 1, q, 1\) in line 2.*--call 2 takes lqr\(0, 1, k\^2, 1\) in line 3\.$/,
  );
  expect((await run("lqr", files, { call: 2 })).matrices.K.data[0]).toBeCloseTo(3, 12);
  await expect(run("lqr", files, { call: 3 })).rejects.toThrow(/no call 3/);
  const chosen = await run("lqr", files, { use: { Q: "big" } });
  expect(chosen.matrices.K.data[0]).toBeCloseTo(5, 12);
  expect(chosen.warnings.join()).toMatch(/not the script's design/);
  expect(
    (await run("hinf-output", { "a.m": "lqr(ss(0, 1, 1, 0), 1, 1)" })).warnings.join(),
  ).toMatch(/another kind of design/);
});

test("an unknown weight is refused by its first line, and does not block what needs only the plant", async () => {
  const files = { "a.m": "r = guess();\nR = 2*r;\nK = lqr(-3, 1, 1, R);" };
  await expect(run("lqr", files)).rejects.toThrow(
    /^Line 1 cannot be evaluated: guess is not defined[^:]*$/,
  );
  expect((await run("analyze", files)).poles[0].re).toBe(-3);
});

test("a long loop runs only if the design needs it", async () => {
  const loop = "q = 0; for k = 1:40000, q = q + 1; end\n";
  expect(
    (await run("lqr", { "a.m": `${loop}K = lqr(0, 1, q, 1);` })).matrices.K.data[0],
  ).toBeCloseTo(200, 9);
  const { skipped } = await readFiles({ "a.m": `${loop}K = lqr(0, 1, 1, 1);` });
  expect(skipped.map(({ name }) => name)).toContain("q");
});

test("states that the program chooses get a warning", async () => {
  const { warnings } = await run("lqr", { "a.m": "K = lqr(ss(tf(1, [1 2 3])), eye(2), 1);" });
  expect(warnings.join()).toMatch(/Line 1 lets the program choose the states/);
});

test("parameters replace scalars, and the stored source gives the same plant again", async () => {
  const files = {
    "a.m": "m = 2; b = 1;\nk = ureal('k', 8, 'Percentage', 25);\nG = 1/(m*s^2 + b*s + k);",
  };
  const { dcGain, whole } = await run("analyze", files, {}, { parameters: { k: 4 } });
  expect(dcGain.data[0]).toBeCloseTo(0.25, 14);
  const again = await readSource(whole.source);
  expect(again.script.parameters.at(-1)).toEqual({
    name: "k",
    value: 4,
    written: 8,
    line: 2,
    range: [6, 10],
  });
  expect(plantFrom(again, {}).model.matrices).toEqual(whole.matrices);
  await expect(readFiles(files, { parameters: { mass: 1 } })).rejects.toThrow(
    /sets no scalar "mass"/,
  );
});

test("a delay is kept, and approximated at the stated order", async () => {
  const files = { "a.m": "s = tf('s'); G = exp(-2*s)/(s + 1);" };
  const { model, said, zeros } = await run("analyze", files, { padeOrder: 1 });
  expect(model.systems.G.delays).toEqual([[2]]);
  expect(said).toMatch(/Padé approximant of order 1/);
  expect(zeros[0].re).toBeCloseTo(1, 12);
});

test("several systems without a usual name need a choice", async () => {
  const files = { "a.m": "one = tf(1, [1 1]); two = tf(1, [1 2]);" };
  await expect(run("analyze", files)).rejects.toThrow(/several systems/);
  expect((await run("analyze", files, { use: { plant: "two" } })).poles[0].re).toBe(-2);
});

test("each call names the design that reproduces it", async () => {
  const { script } = await readFiles({
    "a.m": "lqr(0, 1, 1, 1); lqe(0, 1, 1, 1, 1); hinfsyn(ss(-1, [1 1], [1; 1], [0 1; 1 0]), 1, 1);",
  });
  expect(script.calls.map((call) => designFor(call).id)).toEqual(["lqr", "kalman", "hinf-output"]);
});
