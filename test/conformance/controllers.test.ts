/**
 * Designs as the command line exports them, checked by Octave's control package and the C compiler.
 */
import { afterAll, beforeAll, expect, test } from "vitest";
import { buildExample } from "../../src-core/examples/index.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { subsystem } from "../../src-core/systems/state-space.ts";
import { simulate } from "../../src-core/systems/time-response.ts";
import { closedLoopOf, designed } from "../core/designs/helpers.ts";
import { errorOf, relativeGap } from "../core/helpers.ts";
import { scratch } from "../main/processes.ts";
import { octave, run } from "./peers.ts";
import { shared } from "./shared.ts";

const space = scratch();
beforeAll(() => {
  space.cli("example", "aircraft", "--out", "aircraft.mat");
  space.cli("example", "cart-pendulum", "--out", "cart.mat");
});
afterAll(space.remove);

const rowsIn = (text) =>
  Matrix.fromRows(
    text
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number)),
  );
const inOctave = (source, result) =>
  rowsIn(
    octave(
      space.folder,
      `pkg load control; ${source}; M = ${result}; ` +
        `printf([repmat("%.17g ", 1, columns(M)) "\\n"], M.');`,
    ),
  );

test("the command line gives the building its gain", () => {
  const { json } = space.cli(
    "solve",
    "care",
    shared("plants", "slicot", "building.mat"),
    "--ignore",
    "R,S",
    "--json",
  );
  expect(Matrix.fromRows(json.K).norm()).toBeCloseTo(0.00995146, 8);
  expect(json.lapack).toBe(process.env.GAINSMITH_LAPACK);
});

const DRIVER = `#include <stdio.h>
#include "law.c"
int main(void) {
    double input[GAINSMITH_INPUTS], output[GAINSMITH_OUTPUTS];
#if GAINSMITH_STATES > 0
    double state[GAINSMITH_STATES] = {0};
#endif
    for (int k = 0; k < 200; k++) {
        for (int j = 0; j < GAINSMITH_INPUTS; j++) input[j] = (k * (j + 2)) % 7 - 3;
#if GAINSMITH_STATES > 0
        gainsmith_step(state, input, output);
#else
        gainsmith_step(input, output);
#endif
        for (int i = 0; i < GAINSMITH_OUTPUTS; i++) printf("%.17g ", output[i]);
        puts("");
    }
    return 0;
}`;

test.each([
  ["lqr", [], "ss([], zeros(0, 4), zeros(2, 0), -K, 0.02)"],
  ["lqg", ["--discretization", "zoh"], 'c2d(ss(Ak, Bk, Ck, Dk), 0.02, "zoh")'],
  ["lqg", ["--set", "sampleTime=0.02"], "ss(Ak, Bk, Ck, Dk, Ts)"],
  ["hinf-output", ["--set", "gamma=5"], 'c2d(ss(Ak, Bk, Ck, Dk), 0.02, "tustin")'],
  ["kalman", [], 'c2d(ss(A - L * C, [B2 L], eye(4)), 0.02, "tustin")'],
  [
    "lqi",
    [],
    "c2d(ss(zeros(2), [zeros(2, 4) -eye(2) eye(2)], -K(:, 5:6), " +
      '[-K(:, 1:4) zeros(2, 4)]), 0.02, "tustin")',
  ],
])("the C of %s %j compiles cleanly, and steps as Octave simulates it", (id, flags, system) => {
  for (const out of ["law.c", "law.mat"]) {
    const { status, stderr } = space.cli(
      "design",
      id,
      "aircraft.mat",
      ...flags,
      "--plant",
      "*/ #error ??/",
      "--sample-time",
      "0.02",
      "--out",
      out,
    );
    expect(status, stderr).toBe(0);
  }
  space.write("driver.c", DRIVER);
  run(
    space.folder,
    "gcc",
    "-std=c99",
    "-Wall",
    "-Wextra",
    "-Wpedantic",
    "-Wconversion",
    "-Wmissing-prototypes",
    "-Werror",
    "driver.c",
    "-o",
    "driver",
  );
  const simulated = inOctave(
    `load aircraft.mat; load law.mat; [a, b, c, d] = ssdata(${system});
     u = mod((0:199)' * (2:columns(d) + 1), 7) - 3; x = zeros(rows(a), 1); y = [];
     for k = 1:200, y(k, :) = c * x + d * u(k, :)'; x = a * x + b * u(k, :)'; end`,
    "y",
  );
  expect(errorOf(rowsIn(run(space.folder, space.path("driver"))), simulated)).toBeLessThan(1e-11);
});

test("the margins, norms and step response of an LQG loop are Octave's", () => {
  space.cli("design", "lqg", "cart.mat", "--out", "law.mat");
  const model = buildExample("cart-pendulum");
  const result = designed("lqg", model);
  const { hinfNorm, h2Norm, margins } = result.closedLoop;
  const [{ gainRange, phase }] = margins.loops;
  const loop = `load cart.mat; load law.mat; closed = @(k) [A, k * B2 * Ck; Bk * C, Ak];
    T = ss(closed(1), [B1; 0 * B1], blkdiag(C, Ck))`;

  const norms = inOctave(loop, "[norm(T, inf, 1e-12), norm(T, 2)]").data;
  [hinfNorm, h2Norm].forEach((norm, k) => expect(relativeGap(norm, norms[k])).toBeLessThan(1e-8));

  // A margin is the change of the loop gain that puts a pole on the imaginary axis.
  const changes = [...gainRange, `exp(${phase}i * pi / 180)`];
  const abscissae = inOctave(loop, `arrayfun(@(k) max(real(eig(closed(k)))), [${changes}])`);
  expect(abscissae.norm()).toBeLessThan(1e-6);

  const { system, regulated, disturbances } = closedLoopOf("lqg", model, result);
  const { times, values } = simulate(subsystem(system, regulated, disturbances), "step", 10);
  const k = 150;
  const stepped = inOctave(loop, `step(T, linspace(0, ${times[k]}, 11))(end, :)`);
  expect(errorOf(Matrix.fromRows([values.map((line) => line[k])]), stepped)).toBeLessThan(1e-9);
});
