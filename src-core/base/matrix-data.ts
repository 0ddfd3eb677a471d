/**
 * A dense matrix as plain data, the form in which it is stored and sent between processes. Entries
 * are in column-major order; a complex entry is its real part followed by its imaginary part.
 */
export interface MatrixData {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly data: Float64Array;
}
