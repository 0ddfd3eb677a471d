/** Exported C, compiled and closed around the plant, which is integrated with its input held. */
import { existsSync, rmSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { buildExample } from "../../src-core/examples/index.ts";
import { scratch } from "../main/processes.ts";
import { rowsOf } from "../planted/exact.ts";
import { run } from "./peers.ts";

const space = scratch();
beforeAll(() => space.cli("example", "cart-pendulum", "--out", "cart.json"));
afterAll(space.remove);

const { A, B2, C } = buildExample("cart-pendulum").matrices;
const table = (M) => `{${rowsOf(M).map((row) => `{${row.join(", ")}}`)}}`;

/** Prints the size of the state after 200 s from a tilt of 0.1, by Runge and Kutta's rule. */
const driver = (measure) => `#include <math.h>
#include <stdio.h>
#include "law.c"
static const double A[4][4] = ${table(A)}, B[4][1] = ${table(B2)}, C[2][4] = ${table(C)};
static void rate(const double x[], const double k[], double h, double u, double out[]) {
    for (int i = 0; i < 4; i++) {
        out[i] = B[i][0] * u;
        for (int j = 0; j < 4; j++) out[i] += A[i][j] * (x[j] + h * k[j]);
    }
}
int main(void) {
    double x[4] = {0, 0, 0.1, 0}, state[GAINSMITH_STATES + 1] = {0}, y[2], u;
    const double period = GAINSMITH_SAMPLE_TIME;
    const int parts = 1 + (int)(period / 0.002);
    const double h = period / parts;
    for (double t = 0; t < 200; t += period) {
        for (int i = 0; i < 2; i++) y[i] = C[i][0] * x[0] + C[i][1] * x[1] + C[i][2] * x[2] + C[i][3] * x[3];
        ${measure};
        for (int part = 0; part < parts; part++) {
            double a[4], b[4], c[4], d[4];
            rate(x, x, 0, u, a); rate(x, a, h / 2, u, b); rate(x, b, h / 2, u, c); rate(x, c, h, u, d);
            for (int i = 0; i < 4; i++) x[i] += h / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
        }
    }
    printf("%g", fabs(x[0]) + fabs(x[1]) + fabs(x[2]) + fabs(x[3]));
}`;

const CALLS = {
  states: "gainsmith_step(x, &u)",
  outputs: "gainsmith_step(state, y, &u)",
  integral: "gainsmith_step(state, (double[]){x[0], x[1], x[2], x[3], y[0], y[1], 0}, &u)",
};

function exported(design, sampling) {
  rmSync(space.path("law.c"), { force: true });
  return space.cli("design", ...design, "cart.json", ...sampling, "--out", "law.c", "--json");
}

function finalSize(measures) {
  space.write("driver.c", driver(CALLS[measures]));
  run(space.folder, "gcc", "-std=c99", "-O1", "driver.c", "-o", "driver", "-lm");
  return Number(run(space.folder, space.path("driver")));
}

const onExport = (period) => ["--sample-time", String(period)];
const byTustin = (period) => ["--set", `sampleTime=${period}`, "--set", "discretization=tustin"];

test.each([
  [["hinf-output"], "outputs", onExport, 0.01],
  [["lqr"], "states", onExport, 0.4],
  [["hinf-state", "--set", "gamma=8"], "states", onExport, 0.4],
  [["lqg", "--discretization", "zoh"], "outputs", onExport, 0.2],
  [["lqi", "--set", "track.position=true"], "integral", onExport, 0.4],
  [["lqr"], "states", byTustin, 0.4],
  [["lqg"], "outputs", byTustin, 0.4],
])(
  "%j is refused, and works at the sample time that it names (%#)",
  (design, measures, sampling, period) => {
    const refused = exported(design, sampling(period));
    expect([refused.status > 0, existsSync(space.path("law.c"))]).toEqual([true, false]);
    const longest = Number(/loop stable is (\S+) s/.exec(refused.json.message)[1]);
    expect(exported(design, sampling(1.02 * longest)).status).toBeGreaterThan(0);
    const { status, json } = exported(design, sampling(0.97 * longest));
    expect([status, json.sampledLoop.stable]).toEqual([0, true]);
    expect(json.warnings.join()).toMatch(/much worse/);
    const { spectralRadius, sampleTime } = json.sampledLoop;
    const predicted = spectralRadius ** (200 / sampleTime);
    expect(predicted).toBeLessThan(1e-3);
    expect(finalSize(measures)).toBeLessThan(100 * predicted + 1e-12);
  },
);

test("a design for a held input works at a sample time that no continuous gain tolerates", () => {
  expect(exported(["lqr"], ["--set", "sampleTime=0.4"]).status).toBe(0);
  expect(finalSize("states")).toBeLessThan(1e-6);
});
