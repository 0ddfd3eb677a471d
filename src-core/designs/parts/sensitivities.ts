/** Mixed sensitivity as a generalized plant that measures y − r, as our controllers do. */
import type { DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { weightedPlant, type Weights } from "../../systems/weighted-plant.ts";
import type { Objective } from "../design.ts";

/** @param push The size of a further disturbance at the plant input. */
export function sensitivityPlant(G: StateSpace, weights: Weights, push = 0): DensePlant {
  const { rows: p, cols: m } = G.D;
  const { A, B, C, D, sampleTime } = weightedPlant(G, weights, push);
  const [r, q] = [C.rows - p, B.cols - m];
  const [C2, D21, D22] = [C.block(r, 0, p, C.cols), D.block(r, 0, p, q), D.block(r, q, p, m)].map(
    (M) => M.negated(),
  );
  const regulated = {
    C1: C.block(0, 0, r, C.cols),
    D11: D.block(0, 0, r, q),
    D12: D.block(0, q, r, m),
  };
  return { A, B1: B.columns(0, q), B2: B.columns(q, m), ...regulated, C2, D21, D22, sampleTime };
}

export function sensitivityObjective(weights: Weights, core: StateSpace): Objective {
  return {
    plantAround: (G) => sensitivityPlant(G, weights),
    core,
    assemble: (controller) => controller,
  };
}
