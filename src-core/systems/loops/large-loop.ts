/** Small stand-ins for the loops of a large sparse plant. */
import type { Monitor } from "../../base/monitor.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Plant } from "../plant.ts";
import { Balancing, type LargeSystem } from "../reduction/balancing.ts";
import { truncated } from "../reduction/compact.ts";
import { pencilOf } from "../reduction/large-plant.ts";
import { projectedBalancing } from "../reduction/projected-balancing.ts";
import { layoutOf, type Loop } from "./loop.ts";

/** By projection where that suits and converges. ADI is slower on a mesh, but surer. */
function balancingOf(system: LargeSystem, monitor: Monitor): Balancing {
  return projectedBalancing(system, monitor) ?? Balancing.lowRank(system, monitor);
}

/**
 * A stand-in for the loop of a large sparse plant under u = −Kx.
 *
 * @throws Unsolved if that is unstable.
 */
export function largeLoop(plant: Plant, K: Matrix, monitor: Monitor): Loop {
  const { B1, B2, C1, C2, D11, D12, D21, D22 } = plant;
  const system = {
    pencil: pencilOf(plant).minus(B2, K.adjoint()),
    B: sideBySide([B1, B2]),
    C: Matrix.blocks([[C1.minus(D12.times(K))], [C2.minus(D22.times(K))], [K.negated()]]),
    D: Matrix.blocks([[D11, D12], [D21, D22], [Matrix.zeros(B2.cols, B1.cols + B2.cols)]]),
    sampleTime: 0,
  };
  return {
    system: truncated(system, (scaled) => balancingOf(scaled, monitor)),
    ...layoutOf(plant),
  };
}
