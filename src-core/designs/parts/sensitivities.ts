/** Mixed sensitivity as a generalized plant that measures y − r, as our controllers do. */
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { weightedPlant, type Weights } from "../../systems/weighted-plant.ts";
import type { Objective } from "../design.ts";

/** @param push The size of a further disturbance at the plant input. */
export function sensitivityPlant(G: StateSpace, weights: Weights, push = 0): DensePlant {
  const { rows: p, cols: m } = G.D;
  const { A, B, C, D, sampleTime } = weightedPlant(G, weights);
  const r = C.rows - p;
  const [C2, D21, D22] = [C.block(r, 0, p, C.cols), D.block(r, 0, p, p), D.block(r, p, p, m)].map(
    (M) => M.negated(),
  );
  const plant = {
    A,
    B1: B.columns(0, p),
    B2: B.columns(p, m),
    C1: C.block(0, 0, r, C.cols),
    C2,
    D11: D.block(0, 0, r, p),
    D12: D.block(0, p, r, m),
    D21,
    D22,
    sampleTime,
  };
  if (push === 0) return plant;
  const beside = (M: Matrix, ofControl: Matrix): Matrix => sideBySide([M, ofControl.scaled(push)]);
  return {
    ...plant,
    B1: beside(plant.B1, plant.B2),
    D11: beside(plant.D11, plant.D12),
    D21: beside(D21, D22),
  };
}

export function sensitivityObjective(weights: Weights, core: StateSpace): Objective {
  return {
    plantAround: (G) => sensitivityPlant(G, weights),
    core,
    assemble: (controller) => controller,
  };
}
