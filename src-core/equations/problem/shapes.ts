import { InputError } from "../../base/errors.ts";
import { formatCount, formatPlace, formatShape } from "../../base/wording.ts";
import { findNonFinite, type AnyMatrix } from "../../sparse/sparse-matrix.ts";

export type NamedMatrices = Partial<Record<string, AnyMatrix>>;

export interface ShapeRule {
  name: string;
  /** Rules that use the same word must agree in that size. */
  shape: readonly [string, string];
}

export interface ShapeFault {
  name: string;
  message: string;
}

type Sizes = Partial<Record<string, { rows: number; cols: number }>>;

/** Every matrix that is empty or disagrees in size with an earlier one. */
export function findSizeFaults(
  rules: readonly ShapeRule[],
  matrices: Sizes,
  labelOf = (name: string): string => name,
): ShapeFault[] {
  const sizes = new Map<string, { size: number; source: string }>();

  function faultOf(
    label: string,
    matrix: { rows: number; cols: number },
    shape: ShapeRule["shape"],
  ): string | undefined {
    const found = `${label} is ${formatShape(matrix)}`;
    if (matrix.rows === 0 || matrix.cols === 0) return `${label} is empty.`;
    const sides = [
      { noun: "row", dimension: shape[0], size: matrix.rows },
      { noun: "column", dimension: shape[1], size: matrix.cols },
    ];
    for (const { noun, dimension, size } of sides) {
      const known = sizes.get(dimension);
      if (!known || known.size === size) continue;
      const need =
        shape[0] === shape[1]
          ? `be ${known.size}×${known.size}`
          : `have ${formatCount(known.size, noun)}`;
      return `${found}, but must ${need} because ${known.source}.`;
    }
    if (shape[0] === shape[1] && matrix.rows !== matrix.cols) {
      return `${found}, but must be square.`;
    }
    for (const { dimension, size } of sides) {
      if (!sizes.has(dimension)) sizes.set(dimension, { size, source: found });
    }
    return undefined;
  }

  return rules.flatMap(({ name, shape }) => {
    const matrix = matrices[name];
    const message = matrix && faultOf(labelOf(name), matrix, shape);
    return message ? [{ name, message }] : [];
  });
}

/** The same, and every matrix with an entry that is not finite. */
export function findShapeFaults(
  rules: readonly ShapeRule[],
  matrices: NamedMatrices,
  labelOf = (name: string): string => name,
): ShapeFault[] {
  const ofSizes = findSizeFaults(rules, matrices, labelOf);
  return rules.flatMap(({ name }) => {
    const matrix = matrices[name];
    const ofSize = ofSizes.find((fault) => fault.name === name);
    const place = matrix && findNonFinite(matrix);
    if (ofSize || !place) return ofSize ?? [];
    const value = matrix.block(...place, 1, 1).data.some(Number.isNaN)
      ? "NaN"
      : "an infinite value";
    return { name, message: `${labelOf(name)} has ${value} in ${formatPlace(place)}.` };
  });
}

/** @throws InputError for the first fault. */
export function checkShapes(rules: readonly ShapeRule[], matrices: NamedMatrices): void {
  const fault = findShapeFaults(rules, matrices).at(0);
  if (fault) throw new InputError(fault.message, { subject: fault.name });
}
