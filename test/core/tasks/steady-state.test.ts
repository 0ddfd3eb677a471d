import { expect, test } from "vitest";
import { loadVector, makeGrid } from "../../../src-core/equations/grid/mesh.ts";
import { buildExample } from "../../../src-core/examples/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { column } from "../../../src-core/sparse/assembly.ts";
import { ShiftedPencil } from "../../../src-core/sparse/shifted-pencil.ts";
import { steadyState } from "../../../src-core/tasks/analysis/steady-state.ts";
import { errorOf, ones } from "../helpers.ts";

function run(shape, options) {
  const plant = buildExample("thermal-plate", shape);
  const result = steadyState(plant, options);
  expect(result.status, result.message).toBe("solved");
  const { A, B2, C } = plant.matrices;
  const direct = ShiftedPencil.of(A)
    .factor(0)
    .solve(B2.times(ones(B2.cols, 1)))
    .negated();
  expect(errorOf(result.matrices.readings, Matrix.from(C).times(direct))).toBeLessThan(
    1e3 * result.options.tol,
  );
  return result;
}

test.each(["five-point", "cell-centred", "nine-point"])(
  "the %s scheme converges to the series for −Δu = 1",
  (scheme) => {
    const errors = [11, 33].map((unknowns) => {
      const cells = scheme === "cell-centred" ? unknowns : unknowns + 1;
      const widths = new Float64Array(cells).fill(1 / cells);
      const field = new Float64Array(cells ** 2).fill(1);
      const { K, axes } = makeGrid([widths, widths], scheme, field, 0);
      const u = ShiftedPencil.of(K)
        .factor(0)
        .solve(column(loadVector(axes, field)));
      return Math.abs(u.data[u.rows >> 1] - 0.0736713532814);
    });
    expect(errors[1]).toBeLessThan(errors[0] / 7);
    expect(errors[1]).toBeLessThan(1e-4);
  },
);

test.each(
  ["five-point", "cell-centred", "nine-point"].flatMap((scheme) =>
    [2, 3].map((dimensions) => ({ scheme, dimensions })),
  ),
)("every solver agrees with a direct solve: %o", (shape) => {
  for (const solver of ["cg", "chebyshev"]) {
    const { iterations, predictedSteps } = run({ ...shape, cells: 9, loss: 5 }, { solver });
    expect(iterations).toBeLessThan(1.2 * predictedSteps);
  }
  run({ ...shape, cells: 9, materials: "layers" }, { solver: "adi" });
});

test("ADI-preconditioned CG takes a number of steps that does not depend on the mesh", () => {
  const counts = [30, 60, 120].map((cells) => run({ cells, grading: 1 }, { tol: 1e-6 }).iterations);
  expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(3);
  expect(counts[2]).toBeLessThan(30);
});

test("conditioning restores the predicted rate on a graded mesh", () => {
  const shape = { cells: 30, grading: 100, materials: "uniform" };
  const [conditioned, plain] = [true, false].map((conditioning) =>
    run(shape, { solver: "adi", tol: 1e-6, conditioning }),
  );
  expect(conditioned.iterations).toBeLessThanOrEqual(conditioned.predictedSteps + 2);
  expect(plain.iterations).toBeGreaterThan(1.4 * conditioned.iterations);
});

test("extra sweeps along x replace some of those along y", () => {
  const shape = { cells: 30, grading: 1, aspect: 40, materials: "uniform" };
  const [equal, unequal] = [0, 2].map((extraSweeps) => run(shape, { solver: "adi", extraSweeps }));
  expect(unequal.predictedSteps / 3).toBeLessThan(equal.predictedSteps);
  expect(unequal.iterations).toBeLessThanOrEqual(unequal.predictedSteps + 1);
});

test("one shift converges on a checkerboard, and nine-point ADI says that it does not apply", () => {
  const shape = { cells: 12, materials: "checkerboard", contrast: 1000 };
  run(shape, { solver: "adi", shifts: "single" });
  const refusal = steadyState(buildExample("thermal-plate", { ...shape, scheme: "nine-point" }), {
    solver: "adi",
  });
  expect(refusal).toMatchObject({ status: "failed", reason: "not-applicable" });
});
