/**
 * A generalized plant whose optimal controller is more cautious than that of the given one. It has
 * a disturbance d at the plant input, a noise on each sensor, and a further output:
 *
 *   plant input = u + a·d,   y = … + ν·n,   z₂ = b·(u + a·d/2).
 *
 * From d to z₂ the loop is b·(S − T)/2·a at the plant input, so a norm below γ gives a disk margin
 * of at least ab/γ (Seiler, Packard and Gahinet, IEEE Control Syst. Mag. 40, 2020). The weight b
 * also slows the poles of the control half, and ν those of the estimation half.
 */
import { complex, modulus } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest } from "../../linalg/scalars.ts";
import { valueAt } from "../../systems/linear-models/minimal.ts";
import { balancedPlant, type DensePlant } from "../../systems/plant.ts";
import { speedOf } from "./fast-poles.ts";

/** Each is free of units. */
export interface Caution {
  /** At 1, d disturbs z as much as w does. */
  disturbance: number;
  /** At 1, u weighs as much in z₂ as its effect does in z. */
  effort: number;
  /** At 1, the noise drowns the measurement from the given bandwidth on. */
  noise: number;
  /** For each input, a factor on b that a is divided by. */
  balance: readonly number[];
}

/** Poles slower than this share of the fastest count as integrators. */
const AT_REST = 1e-8;
/** A signal that has died out at the typical frequency is measured by this share of its slow gain. */
const LEAST_SHARE = 1e-2;

/** The speeds of the poles in rad/s, in ascending order, without integrators and pure delays. */
export function speedsOf({ A, sampleTime }: DensePlant): number[] {
  const speeds = (A.rows > 0 ? eigenvalues(A) : [])
    .filter((pole) => sampleTime === 0 || modulus(pole) > AT_REST)
    .map((pole) => speedOf(pole, sampleTime));
  const least = AT_REST * largest(speeds);
  return speeds.filter((speed) => speed > least).sort((a, b) => a - b);
}

/** The response near a frequency. Off the axis, the point cannot fall on a resonance. */
function responseNear(plant: DensePlant, B: Matrix, C: Matrix, frequency: number): Matrix {
  const { A, sampleTime } = plant;
  const size = sampleTime > 0 ? Math.min(frequency * sampleTime, 1) : frequency;
  const [re, im] = [size * Math.cos(1), size * Math.sin(1)];
  const point =
    sampleTime > 0
      ? complex(Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im))
      : complex(re, im);
  return valueAt({ A, B, C, D: Matrix.zeros(C.rows, B.cols), sampleTime }, point);
}

/**
 * @param scales.norm The H∞ norm that a good loop has from w to z, or 0 if that is not known.
 * @param scales.bandwidth In rad/s.
 * @param scales.weighsDisk Whether z₂ holds a·d/2, which would make an H2 norm infinite.
 */
export function cautiousPlants(
  given: DensePlant,
  { norm, bandwidth, weighsDisk }: { norm: number; bandwidth: number; weighsDisk: boolean },
): (caution: Caution) => DensePlant {
  const plant = balancedPlant(given);
  const speeds = speedsOf(plant);
  const typicalGains = (B: Matrix, D: Matrix): Float64Array => {
    const [slow, middle] = [0, speeds.length >> 1].map((k) =>
      columnNorms(responseNear(plant, B, plant.C1, Math.min(speeds.at(k) ?? 1, bandwidth))),
    );
    return columnNorms(D).map((direct, k) => Math.max(direct, middle[k], LEAST_SHARE * slow[k]));
  };
  const gains = typicalGains(plant.B2, plant.D12).map((gain) => gain || 1);
  const level = Math.max(norm, LEAST_SHARE * largest(typicalGains(plant.B1, plant.D11))) || 1;
  const [fromW, fromU] = [plant.B1, plant.B2].map((B) =>
    responseNear(plant, B, plant.C2, bandwidth),
  );

  const { B1, B2, C1, D11, D12, D21, D22 } = given;
  const [n, r, q, p, m] = [B1.rows, D11.rows, D11.cols, D22.rows, D22.cols];
  const zeros = (rows: number, cols: number): Matrix => Matrix.zeros(rows, cols);
  return ({ disturbance, effort, noise, balance }) => {
    const a = gains.map((gain, k) => (disturbance * level) / (gain * balance[k]));
    const b = gains.map((gain, k) => effort * gain * balance[k]);
    const [ofW, ofD] = [fromW, fromU.rescaled(undefined, a)].map((G) => columnNorms(G.adjoint()));
    const noises = ofW.map((size, k) => noise * Math.hypot(size, ofD[k]) || 1);
    const half = Matrix.diagonal(a.map((size, k) => (weighsDisk ? (size * b[k]) / 2 : 0)));
    return {
      ...given,
      B1: Matrix.blocks([[B1, B2.rescaled(undefined, a), zeros(n, p)]]),
      C1: Matrix.blocks([[C1], [zeros(m, n)]]),
      D11: Matrix.blocks([
        [D11, zeros(r, m), zeros(r, p)],
        [zeros(m, q), half, zeros(m, p)],
      ]),
      D12: Matrix.blocks([[D12], [Matrix.diagonal(b)]]),
      D21: Matrix.blocks([[D21, D22.rescaled(undefined, a), Matrix.diagonal(noises)]]),
    };
  };
}
