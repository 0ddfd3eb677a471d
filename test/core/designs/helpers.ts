import { expect } from "vitest";
import { runDesign } from "../../../src-core/designs/running/run-design.ts";
import { DESIGNS } from "../../../src-core/designs/table.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { definitionOf } from "../../../src-core/tasks/table.ts";

export const modelOf = (matrices, rest = {}) => ({
  kind: "plant",
  sampleTime: 0,
  signals: {},
  matrices,
  ...rest,
});

export const design = ({ design: id, model, ...request }) =>
  runDesign(
    DESIGNS.find((known) => known.id === id),
    model,
    request,
  );

export const closedLoopOf = (id, model, result) =>
  definitionOf(id).present(result, model).responses.loops(model).closed;

export function designed(id, model, options = {}, method = "auto") {
  const result = design({ design: id, model, options, method });
  expect(result.status, result.message).toBe("solved");
  return result;
}

/** A regular plant in which every feedthrough is full. */
export function generalPlant(seed, n = 4) {
  const random = new RandomSource(seed);
  const sizes = {
    A: [n, n],
    B1: [n, 3],
    B2: [n, 2],
    C1: [3, n],
    C: [2, n],
    D11: [3, 3],
    D12: [3, 2],
    D21: [2, 3],
    D22: [2, 2],
  };
  return modelOf(
    Object.fromEntries(Object.entries(sizes).map(([role, size]) => [role, random.matrix(...size)])),
  );
}
