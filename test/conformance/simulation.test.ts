/** The C of each kind of design, compiled strictly, against the simulation and its own test vector. */
import { spawnSync } from "node:child_process";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, describe, expect, test } from "vitest";
import { stepLawOf } from "../../src-core/firmware/step-law.ts";
import { writeBundle } from "../../src-core/formats/write/index.ts";
import { complex } from "../../src-core/linalg/complex.ts";
import { LU } from "../../src-core/linalg/lu.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { range } from "../../src-core/linalg/scalars.ts";
import { resultBundle } from "../../src-core/views/bundles.ts";
import { presentationOf } from "../../src-core/views/shown.ts";
import { simulateRun } from "../../src-core/views/simulated-run.ts";
import { signalFigures } from "../../src-core/views/simulation-figures.ts";
import { pose, solve } from "../../src-main/cli/posing.ts";
import { scratch } from "../main/processes.ts";
import { STRICT, closedLoopProgram, numbersIn } from "./c-harness.ts";
import { run } from "./peers.ts";
import { shared } from "./shared.ts";

const space = scratch();
afterAll(space.remove);

const MATRICES =
  "A = [-0.5 1 0; -2 -0.8 1; 0.3 0 -1.5]; B = [0 0.2; 1 0; 0.3 1]; C = [1 0 0; 0 0.2 1];";
const SYSTEM = `${MATRICES} s = tf('s'); G = ss(A, B, C, 0);`;
const script = (name, text) => space.write(`${name}.m`, text);
const plain = script("plain", `${MATRICES} poles = [-2 + i, -2 - i, -3];`);
const weighted = script(
  "weighted",
  `${SYSTEM} W1 = (s/2 + 1)/(s + 0.01); W2 = 0.1; WI = (s + 2)/(0.5*s + 20);`,
);
const shaped = script("shaped", `${SYSTEM} W1 = 3*(s + 1)/s;`);
const own = script("own", `${SYSTEM} K = [(s + 1)/s 0; 0.1/(s + 2) (2*s + 2)/s];`);

const designed = async (id, file, ...set) => solve(await pose(id, [file], { set }));
const { matrices: PLANT } = (await pose("lqr", [plain], {})).model;

const [PERIOD, SAMPLES, PUSH] = [0.02, 400, 0.3];
const LIMITS = { u1: [-0.5, 1.7], u2: [-0.2, 0.2] };
const scenarioOf = (rest) => ({
  name: "",
  limits: {},
  references: [{ signal: "y1", value: 1, time: 0 }],
  disturbances: [],
  initial: {},
  noise: {},
  seed: 1,
  ...rest,
});
const SCENARIO = scenarioOf({
  duration: PERIOD * SAMPLES,
  sampleTime: PERIOD,
  limits: LIMITS,
  disturbances: [{ signal: "u2", value: PUSH, time: (PERIOD * SAMPLES) / 2 }],
  initial: { x1: 0.2 },
});

function exportFiles(shown, options) {
  const all = { prefix: "law", hasTestVector: true, file: "archive", ...options };
  const files = unzipSync(writeBundle("c", resultBundle(shown, [], all)));
  for (const [name, bytes] of Object.entries(files)) space.write(name, bytes);
  return strFromU8(files["law.c"]);
}

function compiledAndRun(compiler, ...args) {
  run(space.folder, compiler, ...STRICT, ...args, "-o", "program");
  return spawnSync(space.path("program"), { encoding: "utf8" });
}

function inLoop(shape) {
  const loop = { samples: SAMPLES, period: PERIOD, push: PUSH, ...shape };
  space.write("loop.c", closedLoopProgram(PLANT, loop));
  const { status, stdout } = compiledAndRun("gcc", "-std=c99", "loop.c", "law.c", "law_test.c");
  expect(status).toBe(0);
  return numbersIn(stdout);
}

function largestDifference(rows, { time, outputs, controls }) {
  const differences = rows.flatMap((row, sample) => {
    const k = time.indexOf(sample * PERIOD);
    return [...outputs[k], ...controls[k]].map((value, j) => Math.abs(value - row[j]));
  });
  expect(differences).toHaveLength(4 * (SAMPLES + 1));
  return Math.max(...differences);
}

/** In single precision, a measurement that rounds the other way is an error of 6e-8 times the gain. */
const PRECISIONS = [
  ["double", "double", 1e-9],
  ["single", "float", 1e-5],
];

test.each([
  ["lqr", [], plain, "x"],
  ["place", [], plain, "x"],
  ["hinf-state", [], plain, "x"],
  ["lqi", ["integral=10"], plain, "xyr"],
  ["lqg", [], plain, "y"],
  ["lqg", ["integral=10"], plain, "yr"],
  ["lqg", ["integral=10"], plain, "yr", "zoh"],
  ["lqg", ["integral=10", `sampleTime=${PERIOD}`], plain, "yr"],
  ["h2", ["r=0.001"], plain, "y"],
  ["h2", ["r=0.001", `sampleTime=${PERIOD}`], plain, "y"],
  ["hinf-output", ["r=0.001", "maxPole=30"], plain, "y"],
  ["mixsyn", [], weighted, "yr"],
  ["loop-shaping", [], shaped, "yr"],
  ["loop-shaping", [], shaped, "yr", "zoh"],
  ["dk", [], weighted, "yr"],
  ["check", [], own, "yr"],
])(
  "%s %j in C saturates as it does in the simulation (%#)",
  async (id, set, file, layout, rule) => {
    const shown = await designed(id, file, ...set);
    for (const [precision, real, tolerance] of PRECISIONS) {
      const scenario = { ...SCENARIO, precision, discretization: rule };
      const source = exportFiles(shown, scenario);
      const code = source.replace(/\/\*[^]*?\*\//g, "");
      expect(/\bdouble\b/.test(code)).toBe(precision === "double");
      expect(code.includes("law_H[")).toBe(layout !== "x");
      const simulated = simulateRun(shown, scenario);
      expect(Math.max(...simulated.saturation)).toBeGreaterThan(0);
      const rows = inLoop({ real, layout, hasStates: layout !== "x" });
      expect(largestDifference(rows, simulated)).toBeLessThan(tolerance);
    }
  },
);

test("the command line's C matches the command line's simulation", () => {
  const law = ["--sample-time", String(PERIOD), "--limit", "u1=-0.5:1.7", "--limit", "u2=0.2"];
  const code = ["--prefix", "law", "--test-vector", "--out", "law.h"];
  expect(space.cli("design", "mixsyn", weighted, ...law, ...code).status).toBe(0);
  const steps = ["--reference", "y1=1", "--disturbance", `u2=${PUSH}@4`, "--initial", "x1=0.2"];
  const { json } = space.cli(
    "simulate",
    "mixsyn",
    weighted,
    ...law,
    ...steps,
    "--duration",
    "8",
    "--json",
  );
  const rows = inLoop({ real: "double", layout: "yr", hasStates: true });
  expect(largestDifference(rows, json)).toBeLessThan(1e-9);
});

test.each(PRECISIONS)(
  "a Kalman filter in %s precision finds the state",
  async (precision, real) => {
    const [A, B, C] = [PLANT.A, PLANT.B2, PLANT.C].map(Matrix.from);
    const atRest = new LU(A.negated()).solve(B.columns(0, 1));
    const [x, y] = [atRest, C.times(atRest)].map(({ data }) => [...data]);
    exportFiles(await designed("kalman", plain), { sampleTime: PERIOD, precision });
    space.write(
      "filter.c",
      `#include <stdio.h>
#include "law.h"
int main(void) {
    ${real} state[LAW_STATES] = {0}, input[LAW_INPUTS] = {1, 0, ${y.map((value) => `(${real})${value}`)}}, x[LAW_OUTPUTS];
    for (int k = 0; k < 3000; k++) law_step(state, input, x);
    for (int i = 0; i < LAW_OUTPUTS; i++) printf("%.17g ", (double)x[i]);
    return law_self_test();
}
`,
    );
    const { status, stdout } = compiledAndRun("gcc", "-std=c99", "filter.c", "law.c", "law_test.c");
    expect(status).toBe(0);
    const digits = precision === "single" ? 6 : 12;
    expect(numbersIn(stdout)[0]).toEqual(x.map((value) => expect.closeTo(value, digits)));
  },
);

test("two controllers link into one program, from C and from C++", () => {
  const sampled = ["--sample-time", "0.02", "--test-vector"];
  space.cli("design", "lqg", plain, ...sampled, "--prefix", "pitch", "--out", "pitch.c");
  space.cli(
    "design",
    "lqi",
    plain,
    ...sampled,
    "--prefix",
    "Roll2",
    "--precision",
    "single",
    "--out",
    "roll.c",
  );
  const main = `#include "pitch.h"
#include "roll.h"
#include "pitch.h"
int main(void) {
    double a[PITCH_STATES], y[PITCH_INPUTS] = {1}, u[PITCH_OUTPUTS];
    float b[ROLL2_STATES], e[ROLL2_INPUTS] = {1}, v[ROLL2_OUTPUTS];
    pitch_reset(a);
    Roll2_reset(b);
    pitch_step(a, y, u);
    Roll2_step(b, e, v);
    return pitch_self_test() || Roll2_self_test() || u[0] == 0 || v[0] == 0;
}
`;
  space.write("both.c", main);
  space.write("both.cpp", main);
  const stems = ["pitch", "pitch_test", "roll", "roll_test"];
  const [sources, objects] = [".c", ".o"].map((ending) => stems.map((stem) => stem + ending));
  run(space.folder, "gcc", "-std=c99", "-O2", ...STRICT, "-c", ...sources);
  expect(compiledAndRun("gcc", "both.c", ...objects).status).toBe(0);
  expect(compiledAndRun("g++", "both.cpp", ...objects).status).toBe(0);
  expect(compiledAndRun("g++", "both.cpp", "-x", "c++", ...sources).status).toBe(0);
});

test.each(PRECISIONS)("the test vector in %s precision finds what is wrong", async (precision) => {
  const source = exportFiles(await designed("lqg", plain), { ...SCENARIO, precision });
  run(space.folder, "gcc", ...STRICT, "-DLAW_TEST_MAIN", "-c", "law_test.c");
  const statusOf = (text, ...flags) => {
    expect(text === source).toBe(flags.length > 0);
    space.write("changed.c", text);
    return compiledAndRun("gcc", ...flags, "changed.c", "law_test.o").status;
  };
  expect(statusOf(source, "-O3", "-march=native", "-ffast-math")).toBe(0);
  const off = (number) => (Number(number) * 1.0001).toExponential();
  const faults = [
    ...["A", "B", "C", "D", "Br", "Dr", "H"].map((name) =>
      source.replace(new RegExp(`(?<=law_${name}\\[\\d\\]\\[\\d\\] = \\{\\s+\\{)[-+.\\de]+`), off),
    ),
    source.replace(/if \(output\[1\] >.*/, ""),
    ...(precision === "single" ? [source.replace("= added - owed", "= 0 * added")] : []),
  ];
  expect(faults.map((text) => statusOf(text))).toEqual(faults.map(() => 1));
});

describe("on the disturbance process of Skogestad and Postlethwaite", () => {
  const processBy = (id) =>
    designed(id, shared("commands", "robust", `disturbance-${id}`, "plant.m"));

  // Without anti-windup the first settles in 9.9 s, and the second overshoots by 62 %.
  test.each([
    ["mixsyn", "settlingTime", 1.3],
    ["loop-shaping", "overshoot", 10],
  ])("%s with |u| ≤ 0.05 keeps its %s under %d", async (id, figure, bound) => {
    const scenario = scenarioOf({ duration: 15, sampleTime: 0.001, limits: { u1: [-0.05, 0.05] } });
    const simulated = simulateRun(await processBy(id), scenario);
    const { outputs } = signalFigures(simulated, scenario, { outputs: ["y1"], inputs: ["u1"] });
    expect(outputs[0][figure]).toBeLessThan(bound);
  });

  test.each([1e-3, 1e-4, 1e-5])(
    "floats keep the response of mixsyn at %d s",
    async (sampleTime) => {
      const shown = await processBy("mixsyn");
      const step = presentationOf(shown).law.step(shown.model);
      const rounded = stepLawOf(step, { sampleTime, precision: "single" });
      const at = ({ A, B, C, D }, point) =>
        D.toComplex().plus(C.times(new LU(A.negated().toComplex().shifted(point)).solve(B)));
      const errors = range(61).map((k) => {
        const angle = 10 ** (k / 8 - 5) * sampleTime;
        const exact = at(step.system, complex(0, (2 / sampleTime) * Math.tan(angle / 2)));
        const found = at(rounded, complex(-2 * Math.sin(angle / 2) ** 2, Math.sin(angle)));
        return found.minus(exact).norm() / exact.norm();
      });
      expect(Math.max(...errors)).toBeLessThan(1e-6);
    },
  );
});
