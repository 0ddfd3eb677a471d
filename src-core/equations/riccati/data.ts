import { Extended } from "../../linalg/extended.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Time } from "../../linalg/stability.ts";

/**
 * The data of `care` and `dare`. A missing E or R is the identity and a missing S is zero. When G
 * is given, B is the identity and G takes the place of R⁻¹, so that both forms share all their
 * code.
 */
export interface RiccatiData {
  time: Time;
  A: Matrix;
  E?: Matrix;
  B: Matrix;
  R?: Extended;
  S?: Matrix;
  G?: Extended;
  Q: Extended;
  /** The factor, if Q was given as CᴴC. */
  C?: Matrix;
}
