/** Exported C around its plant. The harness shares no code with the simulator. */
import { rowsOf } from "../planted/exact.ts";

export const STRICT = ["-Wall", "-Wextra", "-Wdouble-promotion", "-Werror", "-pedantic"];

const table = (name, M) =>
  `static const double ${name}[${M.rows}][${M.cols}] = {${rowsOf(M).map((row) => `{${row.join(", ")}}`)}};`;

/**
 * A program that prints y and u at each sample. Runge and Kutta's rule integrates the plant. The
 * first reference is 1 throughout, and from the middle on `push` is added to the last input.
 *
 * @param layout What the input of the step function holds, as a string of x, y and r.
 */
export function closedLoopProgram(
  { A, B2, C },
  { real, layout, hasStates, samples, period, push },
) {
  const [n, m, p] = [A.rows, B2.cols, C.rows];
  const state = hasStates ? "state, " : "";
  return `#include <stdio.h>
#include "law.h"
${table("A", A)}
${table("B", B2)}
${table("C", C)}
static void rate(const double x[], const double k[], double h, const double u[], double out[]) {
    for (int i = 0; i < ${n}; i++) {
        out[i] = 0;
        for (int j = 0; j < ${m}; j++) out[i] += B[i][j] * u[j];
        for (int j = 0; j < ${n}; j++) out[i] += A[i][j] * (x[j] + h * k[j]);
    }
}
int main(void) {
    double x[${n}] = {0.2}, h = ${period} / 20;
    ${hasStates ? `${real} state[LAW_STATES]; law_reset(state);` : ""}
    if (law_self_test()) return 1;
    for (int sample = 0; sample <= ${samples}; sample++) {
        double y[${p}] = {0}, u[${m}];
        ${real} input[LAW_INPUTS] = {0}, output[LAW_OUTPUTS];
        int filled = 0;
        for (int i = 0; i < ${p}; i++) for (int j = 0; j < ${n}; j++) y[i] += C[i][j] * x[j];
        ${layout.includes("x") ? `for (int i = 0; i < ${n}; i++) input[filled++] = (${real})x[i];` : ""}
        ${layout.includes("y") ? `for (int i = 0; i < ${p}; i++) input[filled++] = (${real})y[i];` : ""}
        ${
          layout.includes("r")
            ? `input[filled] = 1; law_step(${state}input, output);`
            : `const ${real} r[LAW_REFERENCES] = {1}; law_track(${state}input, r, output);`
        }
        for (int i = 0; i < ${p}; i++) printf("%.17g ", y[i]);
        for (int i = 0; i < ${m}; i++) printf("%.17g ", u[i] = (double)output[i]);
        printf("\\n");
        if (2 * sample >= ${samples}) u[${m - 1}] += ${push};
        for (int part = 0; part < 20; part++) {
            double a[${n}], b[${n}], c[${n}], d[${n}];
            rate(x, x, 0, u, a); rate(x, a, h / 2, u, b); rate(x, b, h / 2, u, c); rate(x, c, h, u, d);
            for (int i = 0; i < ${n}; i++) x[i] += h / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
        }
    }
    return 0;
}
`;
}

export const numbersIn = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ").map(Number));
