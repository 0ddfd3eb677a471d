/** Numbers and lists as they appear in messages. */

export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6) || !Number.isFinite(size);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** An eigenvalue, without the parts that are below `noise`. */
export function formatComplex({ re, im }: { re: number; im: number }, noise = 0): string {
  const [real, imaginary] = [re, im].map((part) => (Math.abs(part) <= noise ? 0 : part));
  if (imaginary === 0) return formatNumber(real, 6);
  if (real === 0) return `${formatNumber(imaginary, 6)}i`;
  return `${formatNumber(real, 6)} ${im < 0 ? "-" : "+"} ${formatNumber(Math.abs(im), 6)}i`;
}

export const formatShape = ({ rows, cols }: { rows: number; cols: number }): string =>
  `${rows}×${cols}`;

/** A zero-based position, as a person counts. */
export const formatPlace = ([row, col]: [number, number]): string =>
  `row ${row + 1}, column ${col + 1}`;

export function formatList(items: readonly string[], conjunction = "and"): string {
  if (items.length <= 1) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items[items.length - 1]}`;
}

export const formatCount = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

export const formatBytes = (bytes: number): string =>
  bytes >= 1e9 ? `${formatNumber(bytes / 1e9, 2)} GB` : `${formatNumber(bytes / 1e6, 2)} MB`;
