/** The parts of a matrix that have nothing to do with each other, as those of a modal model have not. */
import { distance } from "./complex.ts";
import { eigenvalues } from "./eigen.ts";
import type { Matrix } from "./matrix.ts";
import { EPSILON, range } from "./scalars.ts";
import { principalBlock } from "./subspaces.ts";

/** The classes of 0, …, count − 1 under the links, each in ascending order. */
function connectedParts(count: number, areLinked: (i: number, j: number) => boolean): number[][] {
  const isTaken = new Uint8Array(count);
  return range(count).flatMap((first) => {
    if (isTaken[first]) return [];
    const part = [first];
    isTaken[first] = 1;
    for (const i of part) {
      for (let j = first + 1; j < count; j++) {
        if (isTaken[j] || !areLinked(i, j)) continue;
        isTaken[j] = 1;
        part.push(j);
      }
    }
    return [part.sort((a, b) => a - b)];
  });
}

/**
 * Sets of indices such that every eigenvector of A lies within one: no entry links two of them, and
 * they share no eigenvalue, however far rounding may have moved those of a Jordan block.
 */
export function spectralParts(A: Matrix): number[][] {
  const { data, rows: n, width } = A;
  const isSet = (i: number, j: number): boolean =>
    data[(i + j * n) * width] !== 0 || data[(i + j * n + 1) * width - 1] !== 0;
  const blocks = connectedParts(n, (i, j) => isSet(i, j) || isSet(j, i));
  if (blocks.length === 1) return blocks;
  const spectra = blocks.map((indices) => {
    const block = principalBlock(A, indices);
    const scatter = 2 * (1000 * EPSILON) ** (1 / indices.length) * block.norm();
    return { values: eigenvalues(block), scatter };
  });
  const overlap = (i: number, j: number): boolean => {
    const [one, other] = [spectra[i], spectra[j]];
    const reach = one.scatter + other.scatter;
    return one.values.some((value) => other.values.some((near) => distance(value, near) <= reach));
  };
  return connectedParts(blocks.length, overlap).map((joined) =>
    joined.flatMap((k) => blocks[k]).sort((a, b) => a - b),
  );
}
