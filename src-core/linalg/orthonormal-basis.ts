import { svd } from "./factorizations.ts";
import { gemm } from "./gemm.ts";
import { columnNorms } from "./entrywise.ts";
import { sideBySide, thinTriangle } from "./low-rank.ts";
import { Matrix } from "./matrix.ts";
import { range, reciprocals } from "./scalars.ts";
import { doubles } from "./storage.ts";

/** The columns that are allocated at a time, so that growing copies nothing. */
const PANEL_COLUMNS = 48;
/** Enough columns for a matrix product to run at speed. */
const IMAGE_COLUMNS = 12;
/** What is left of a unit vector after a projection is rounding if it is shorter than this. */
const DEPENDENT = 1e-13;
/** A direction that loses more than this to a second projection was rounding as well. */
const SURVIVING = 0.5;

/** The left singular vectors of X for these, its largest singular values. */
const normalized = (X: Matrix, V: Matrix, values: Float64Array): Matrix =>
  X.times(V.columns(0, values.length).rescaled(undefined, reciprocals(values)));

/** Nearly orthonormal columns for the directions in which X is longer than `least`. */
function directionsOf(X: Matrix, least: number): Matrix {
  if (X.cols === 0) return X;
  const { values, V } = svd(thinTriangle([X]));
  return normalized(
    X,
    V,
    values.filter((value) => value > least),
  );
}

/** The same for columns that were orthonormal before a projection, for which XᵀX loses nothing. */
function survivorsOf(X: Matrix): Matrix {
  if (X.cols === 0) return X;
  const { values, V } = svd(X.adjointTimes(X));
  return normalized(
    X,
    V,
    values.map(Math.sqrt).filter((value) => value > SURVIVING),
  );
}

/** The real matrix V of a growing set of long orthonormal columns. */
export class OrthonormalBasis {
  readonly rows: number;
  cols = 0;
  private readonly panels: Float64Array[] = [];

  constructor(rows: number) {
    this.rows = rows;
  }

  /** VᵀX. */
  adjointTimes(X: Matrix): Matrix {
    const result = Matrix.zeros(this.cols, X.cols);
    this.parts().forEach((part, k) => result.setBlock(k * PANEL_COLUMNS, 0, part.adjointTimes(X)));
    return result;
  }

  /** VY. */
  times(Y: Matrix): Matrix {
    return this.addProduct(Matrix.zeros(this.rows, Y.cols), 1, Y);
  }

  /** The last columns. They are copied only if they lie in two panels. */
  columnsFrom(first: number): Matrix {
    const { rows } = this;
    const pieces = this.parts().flatMap(({ cols, data }, k) => {
      const skipped = Math.max(0, first - k * PANEL_COLUMNS);
      return skipped < cols
        ? new Matrix(rows, cols - skipped, false, data.subarray(skipped * rows))
        : [];
    });
    return pieces.length > 0 ? sideBySide(pieces) : Matrix.zeros(rows, 0);
  }

  /** VᵀM(W) for another basis W and a linear map M, whose image is never formed in full. */
  adjointTimesImage(map: (X: Matrix) => Matrix, other: OrthonormalBasis): Matrix {
    return sideBySide(other.parts(IMAGE_COLUMNS).map((part) => this.adjointTimes(map(part))));
  }

  /** The directions of X that V lacks, whatever the sizes of X's columns. */
  missingFrom(X: Matrix, least = DEPENDENT): Matrix {
    const units = columnNorms(X).map((norm) => 1 / (norm || 1));
    const scaled = X.rescaled(undefined, units);
    return directionsOf(this.removeFrom(scaled === X ? X.copy() : scaled), least);
  }

  /**
   * Adds those directions, by block Gram–Schmidt with two passes (Barlow and Smoktunowicz, Numer.
   * Math. 123, 2013), and returns the new columns.
   */
  append(X: Matrix): Matrix {
    const added = survivorsOf(this.removeFrom(this.missingFrom(X)));
    const { rows } = this;
    for (let j = 0; j < added.cols; j++, this.cols++) {
      const place = this.cols % PANEL_COLUMNS;
      if (place === 0) this.panels.push(doubles(rows * PANEL_COLUMNS));
      const column = added.data.subarray(j * rows, (j + 1) * rows);
      this.panels[this.panels.length - 1].set(column, place * rows);
    }
    return added;
  }

  /** V in groups of columns, without a copy. Their size divides that of a panel. */
  private parts(size = PANEL_COLUMNS): Matrix[] {
    const { rows, cols, panels } = this;
    return range(Math.ceil(cols / size)).map((k) => {
      const [first, count] = [k * size, Math.min(size, cols - k * size)];
      const data = panels[Math.floor(first / PANEL_COLUMNS)].subarray(
        (first % PANEL_COLUMNS) * rows,
      );
      return new Matrix(rows, count, false, data.subarray(0, count * rows));
    });
  }

  /** Overwrites X with (I − VVᵀ)X. */
  private removeFrom(X: Matrix): Matrix {
    return this.addProduct(X, -1, this.adjointTimes(X));
  }

  private addProduct(sum: Matrix, factor: number, Y: Matrix): Matrix {
    this.parts().forEach((part, k) =>
      gemm(sum, factor, part, "N", Y.block(k * PANEL_COLUMNS, 0, part.cols, Y.cols), "N"),
    );
    return sum;
  }
}
