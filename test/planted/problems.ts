/**
 * Design problems whose right answer is known by construction or by another route. Each takes a seed,
 * and gives "right" or "failed". It throws if the answer is wrong.
 */
import assert from "node:assert/strict";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { runTask } from "../../src-core/tasks/table.ts";
import { bruteMargins, product, responseOf } from "./brute-force.ts";
import { closedLoop, gainAt, isControllable, isHurwitz, wide } from "./exact.ts";

function dice(seed) {
  let state = BigInt(seed) * 0x9e3779b97f4a7c15n;
  const uniform = () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(BigInt.asUintN(32, (state >> 32n) ^ (state >> 13n))) / 2 ** 32;
  };
  const whole = (low, high) => low + Math.floor(uniform() * (high - low + 1));
  return {
    uniform,
    whole,
    decades: (reach) => 10 ** (reach * (2 * uniform() - 1)),
    integers: (rows, cols) => Matrix.build(rows, cols, () => whole(-3, 3)),
    reals: (rows, cols) => Matrix.build(rows, cols, () => 2 * uniform() - 1),
  };
}

const run = (id, matrices, options = {}, sampleTime = 0) =>
  runTask({ id, method: "auto", options }, { kind: "plant", matrices, sampleTime, signals: {} });

const { zeros, blocks } = Matrix;
const scalar = (value) => Matrix.fromRows([[value]]);

function assertNear(found, right, tolerance, what) {
  const isNear = found === right || Math.abs(found - right) <= tolerance * Math.abs(right);
  assert.ok(
    isNear && !(right === Infinity && found !== right),
    `${what} is ${found}, not ${right}`,
  );
}

/** Controllable and observable, with an eigenvalue to the right of 1/8. */
function unstablePlant(draw) {
  for (const n = draw.whole(2, 4); ;) {
    const [A, B, C] = [draw.integers(n, n), draw.integers(n, 1), draw.integers(1, n)];
    const isMinimal =
      isControllable(wide(A), wide(B)) && isControllable(wide(A.adjoint()), wide(C.adjoint()));
    if (isMinimal && !isHurwitz(wide(A.shifted(-0.13)))) return { n, A, B, C };
  }
}

/** In exact arithmetic, the loop is stable and has the norm that was printed, which is below γ. */
function assertAsClaimed(matrices, result) {
  const { hinfNorm, peakFrequency, poles, errorEstimate } = result.closedLoop;
  const loop = closedLoop(matrices, result);
  const tolerance = Math.max(1e-6, 10 * errorEstimate);
  assert.ok(isHurwitz(loop.A), "the loop is unstable");
  assertNear(hinfNorm, gainAt(loop, peakFrequency), tolerance, "the norm");
  for (const frequency of new Set([0, ...poles.map((pole) => pole.frequency)])) {
    const gain = gainAt(loop, frequency);
    assert.ok(gain <= (1 + tolerance) * hinfNorm, `the gain ${gain} is above the norm ${hinfNorm}`);
    assert.ok(gain <= (1 + 1e-6) * (result.gamma ?? Infinity), `the gain ${gain} is above γ`);
  }
  assert.ok(!(result.gammaOptimal > hinfNorm), "the least γ is above the norm");
}

/**
 * With B1 = B2 and z = (Cx, ρu), the least γ of an unstable plant is ρ: a high gain cancels the
 * disturbance, and stabilizing takes at least that much control.
 */
function stateFeedbackGamma(seed) {
  const draw = dice(seed);
  const { n, A, B, C } = unstablePlant(draw);
  const [B2, rho] = [B.scaled(draw.decades(2)), draw.decades(2) / 100];
  const outputs = C.scaled(draw.decades(2));
  const general = {
    A,
    B1: B2,
    B2,
    C1: blocks([[outputs], [zeros(1, n)]]),
    D11: zeros(2, 1),
    D12: Matrix.fromRows([[0], [rho]]),
  };
  const factor = [0.01, 0.9, 1.1, 1000, undefined][draw.whole(0, 4)];
  const gamma = factor ? factor * rho : "optimal";
  const result =
    seed % 2
      ? run("hinf-state", general, { gamma })
      : run("hinf-state", { A, B2, C: outputs }, { gamma, r: rho ** 2 });
  if (result.gammaOptimal !== undefined) {
    assertNear(result.gammaOptimal, rho, Math.max(1e-6, 2 * result.gammaAccuracy), "the least γ");
  }
  if (result.status === "failed") return "failed";
  assert.equal(result.status, factor < 1 ? "no-solution" : "solved", result.message);
  if (result.status === "solved") assertAsClaimed(general, result);
  return "right";
}

/** The norm that one checked controller reaches is a planted feasible γ for the next design. */
function outputFeedbackGamma(seed) {
  const draw = dice(seed);
  const { n, A, B, C } = unstablePlant(draw);
  const [B2, C2] = [B.scaled(draw.decades(1.5) * 30), C.scaled(draw.decades(1.5))];
  const matrices = {
    A,
    B1: blocks([[B2, zeros(n, 1)]]),
    B2,
    C1: blocks([[C2], [zeros(1, n)]]),
    C: C2,
    D11: zeros(2, 2),
    D12: Matrix.fromRows([[0], [draw.decades(1.5) / 10]]),
    D21: Matrix.fromRows([[0, draw.decades(1.5) / 100]]),
  };
  const first = run(seed % 3 ? "hinf-output" : "h2", matrices);
  if (first.status === "failed") return "failed";
  assert.equal(first.status, "solved", first.message);
  assertAsClaimed(matrices, first);
  const second = run("hinf-output", matrices, { gamma: 1.02 * first.closedLoop.hinfNorm });
  if (second.status === "failed") return "failed";
  assert.equal(second.status, "solved", second.message);
  assertAsClaimed(matrices, second);
  return "right";
}

/** Lags with rates over 12 decades in series into an integrator. Every fourth has a link cut. */
function chainOfLags(seed) {
  const draw = dice(seed);
  const n = draw.whole(3, 7);
  const rates = Array.from({ length: n }, (_, k) => (k === 0 ? 0 : draw.decades(6)));
  const cut = seed % 4 === 0 ? draw.whole(0, n - 2) : -1;
  const A = Matrix.build(n, n, (i, j) =>
    j === i ? -rates[i] : j === i + 1 && i !== cut ? rates[i] || 1 : 0,
  );
  const B2 = Matrix.build(n, 1, (i) => (i === n - 1 ? rates[i] : 0));
  const C = Matrix.build(1, n, (_, j) => Number(j === 0));
  const analysis = run("analyze", { A, B2, C });
  assert.deepEqual([analysis.stabilizable, analysis.detectable], [cut < 0, true]);
  const result = run("lqr", { A, B2, C });
  if (result.status === "failed") return "failed";
  assert.equal(result.status, cut < 0 ? "solved" : "no-solution", result.message);
  const cost = {
    C1: blocks([[C], [zeros(1, n)]]),
    D11: zeros(2, 1),
    D12: blocks([[scalar(0)], [scalar(1)]]),
  };
  if (cut < 0) assertAsClaimed({ A, B1: B2, B2, ...cost }, result);
  return "right";
}

/** A mode that no input reaches, mixed into all states, which are then in units over 12 decades. */
function hiddenMode(seed) {
  const draw = dice(seed);
  const n = draw.whole(2, 6);
  const [A, B] = [draw.integers(n, n), draw.integers(n, 1)];
  A.setBlock(
    n - 1,
    0,
    Matrix.build(1, n, (_, j) => (j === n - 1 ? draw.whole(1, 3) : 0)),
  );
  B.set(n - 1, 0, 0);
  const v = Matrix.build(n, n, (i, j) => (i === n - 1 && j < n - 1 ? draw.whole(-2, 2) : 0));
  const units = Float64Array.from({ length: n }, () => 2 ** draw.whole(-20, 20));
  const mixed = v.shifted(1).times(A).times(v.negated().shifted(1));
  const inverses = units.map((unit) => 1 / unit);
  const result = run("lqr", {
    A: mixed.rescaled(units, inverses),
    B2: v.shifted(1).times(B).rescaled(units),
    C: Matrix.diagonal(inverses),
  });
  if (result.status === "failed") return "failed";
  assert.equal(result.status, "no-solution");
  return "right";
}

/** The same problem with states, inputs, outputs and time in other units gives the same figures. */
function otherUnits(seed) {
  const draw = dice(seed);
  const n = draw.whole(2, 6);
  const id = ["lqg", "h2", "hinf-output", "hinf-state", "lqr"][seed % 5];
  const m = draw.whole(1, 3);
  const plain = {
    A: draw.reals(n, n),
    B1: blocks([[draw.reals(n, 2), zeros(n, 2)]]),
    B2: draw.reals(n, m),
    C1: blocks([[draw.reals(2, n)], [zeros(m, n)]]),
    C: draw.reals(2, n),
    D12: blocks([[zeros(2, m)], [Matrix.identity(m)]]),
    D21: blocks([[zeros(2), Matrix.identity(2)]]),
  };
  const [x, u, y] = [n, m, 2].map((count) =>
    Float64Array.from({ length: count }, () => draw.decades(3)),
  );
  const [perX, rate] = [x.map((unit) => 1 / unit), draw.decades(3)];
  const weights = (perState, perInput) =>
    id.startsWith("lq") && {
      Q: Matrix.identity(n).rescaled(perState, perState),
      R: Matrix.identity(m).rescaled(perInput, perInput),
    };
  const converted = {
    A: plain.A.rescaled(x, perX).scaled(rate),
    B1: plain.B1.rescaled(x).scaled(rate),
    B2: plain.B2.rescaled(x, u).scaled(rate),
    C1: plain.C1.rescaled(undefined, perX),
    C: plain.C.rescaled(y, perX),
    D12: plain.D12.rescaled(undefined, u),
    D21: plain.D21.rescaled(y),
  };
  const options = id === "hinf-state" ? { gamma: "optimal" } : {};
  const [first, second] = [
    { ...plain, ...weights() },
    { ...converted, ...weights(perX, u) },
  ].map((matrices) => run(id, matrices, options));
  if (first.status === "failed" || second.status === "failed") return "failed";
  assert.deepEqual([first.status, second.status], ["solved", "solved"]);
  const figures = ({ closedLoop: loop, gammaOptimal = 1, longestSampleTime }, time) => ({
    gammaOptimal,
    norm: loop.hinfNorm,
    h2: loop.h2Norm / Math.sqrt(time),
    disk: loop.margins.disk.size,
    ...Object.fromEntries(
      loop.margins.loops.flatMap(({ gainRange, phase, delay }, k) => [
        [`phase ${k}`, phase],
        [`low gain ${k}`, 1 + gainRange[0]],
        [`high gain ${k}`, 1 + 1 / gainRange[1]],
        [`delay ${k}`, delay * time],
      ]),
    ),
    sampleTime: (longestSampleTime ?? 1 / time) * time,
  });
  const [right, found] = [figures(first, 1), figures(second, rate)];
  for (const key of Object.keys(right)) {
    // A sample time has three digits. The others move with γ, which has six and is 1 % off its limit.
    assertNear(found[key], right[key], key === "sampleTime" ? 0.02 : 1e-3, key);
  }
  return "right";
}

/** A lag or an integrator with lightly damped modes, in discrete time behind a long delay. */
function delayedLoop(seed) {
  const draw = dice(seed);
  const sampleTime = seed % 3 ? 0.1 : 0;
  const modes = Array.from({ length: draw.whole(0, 2) }, () => ({
    frequency: 3 * draw.decades(0.7),
    damping: 0.01 * draw.decades(1.3),
  }));
  const pole = [0, -0.3, 0.2][draw.whole(0, 2)];
  const delay = sampleTime ? draw.whole(8, 20) : 0;
  const n = 1 + 2 * modes.length + delay;
  const [A, input, C] = [zeros(n), zeros(n, 1), zeros(1, n)];
  A.set(0, 0, sampleTime ? Math.exp(pole * sampleTime) : pole);
  input.set(0, 0, sampleTime || 1);
  C.set(0, 0, 1);
  modes.forEach(({ frequency, damping }, k) => {
    const radius = Math.exp(-damping * frequency * sampleTime);
    const [re, im] = sampleTime
      ? [radius * Math.cos(frequency * sampleTime), radius * Math.sin(frequency * sampleTime)]
      : [-damping * frequency, frequency];
    A.setBlock(
      1 + 2 * k,
      1 + 2 * k,
      Matrix.fromRows([
        [re, im],
        [-im, re],
      ]),
    );
    input.set(2 + 2 * k, 0, sampleTime || 1);
    C.set(0, 1 + 2 * k, draw.uniform() - 0.5);
  });
  if (delay) A.setBlock(0, n - delay, input);
  for (let k = n - delay; k < n - 1; k++) A.set(k, k + 1, 1);
  const B2 = delay ? Matrix.build(n, 1, (i) => Number(i === n - 1)) : input;
  const result = run(seed % 2 ? "lqr" : "lqg", { A, B2, C }, { r: draw.decades(2) }, sampleTime);
  if (result.status === "failed") return "failed";
  assert.equal(result.status, "solved", result.message);
  const { controller, matrices, closedLoop: loop } = result;
  const plant = { A, B: B2, C: controller ? C.negated() : matrices.K, D: scalar(0), sampleTime };
  const L = controller ? product(responseOf(plant), responseOf(controller)) : responseOf(plant);
  const sharp = modes.map(({ frequency }) => frequency);
  const right = bruteMargins(L, [1e-6, sampleTime ? Math.PI / sampleTime : 1e5], sharp);
  const [{ gainRange, phase, delay: delayMargin }] = loop.margins.loops;
  assertNear(1 + gainRange[0], 1 + right.lowGain, 1e-5, "the least gain");
  assertNear(1 + 1 / gainRange[1], 1 + 1 / right.highGain, 1e-5, "the largest gain");
  assertNear(phase, right.phase, 1e-5, "the phase margin");
  assertNear(delayMargin, right.delay, 1e-5, "the delay margin");
  assertNear(loop.margins.disk.size, right.disk, 2e-3, "the disk margin");
  return "right";
}

/** Each with its share of a long run. */
export const KINDS = {
  "H∞ state feedback with a known least γ": { check: stateFeedbackGamma, share: 0.3 },
  "output feedback at a γ that is known to work": { check: outputFeedbackGamma, share: 0.2 },
  "chains of lags": { check: chainOfLags, share: 0.2 },
  "modes out of reach": { check: hiddenMode, share: 0.1 },
  "other units": { check: otherUnits, share: 0.15 },
  "margins with delays and light damping": { check: delayedLoop, share: 0.05 },
};
