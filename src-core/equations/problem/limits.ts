import { InputError } from "../../base/errors.ts";
import { formatBytes } from "../../base/wording.ts";

/**
 * The largest dimension of a dense problem. The QZ form of a Riccati pencil holds four matrices of
 * order 2n at once, and the embedded LAPACK can address 2 GiB.
 */
const DENSE_LIMIT = { real: 3000, complex: 2000 };

/** Matrices of order n that a dense Riccati solve and its checks hold at their peak. */
const MATRICES_AT_PEAK = 60;

export const fitsDense = (order: number, isComplex: boolean): boolean =>
  order <= DENSE_LIMIT[isComplex ? "complex" : "real"];

/** @throws InputError, before anything of that size is allocated. */
export function checkDenseSize(order: number, isComplex: boolean): void {
  const kind = isComplex ? "complex" : "real";
  if (fitsDense(order, isComplex)) return;
  const need = formatBytes(MATRICES_AT_PEAK * order ** 2 * (isComplex ? 16 : 8));
  throw new InputError(
    `A dense solve of order ${order} would need about ${need}; ` +
      `the limit for ${kind} problems is order ${DENSE_LIMIT[kind]}.`,
    {
      subject: "A",
      hint:
        "A sparse plant with few inputs and outputs can take the low-rank path of auto. " +
        "Otherwise reduce the model first.",
    },
  );
}
