/** A rational Krylov space, and what a pencil looks like from inside it. */
import { conjugate, negate, type Complex } from "../../linalg/complex.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { OrthonormalBasis } from "../../linalg/orthonormal-basis.ts";
import { checkMemory } from "../../sparse/memory.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { sketchingMatrix } from "../../sparse/sketch.ts";
import { SparseMatrix } from "../../sparse/sparse-matrix.ts";

/** A long matrix X as VᵀX, and as the sketch SX from which norms are estimated. */
export interface Image {
  inside: Matrix;
  sketch: Matrix;
}

/** A pencil (F, M) on the space: with x = Vy, Mẋ = Fx + Wu becomes ẏ = Hy + `drive(W)`u. */
export interface ProjectedPencil {
  H: Matrix;
  /** S(FV − MVH), which tells how far the space is from being invariant. */
  defect: Matrix;
  /** SMV. */
  mass: Matrix;
  /** (VᵀMV)⁻¹VᵀW, and the sketch of the part of W that this leaves out. */
  drive(W: Image): { input: Matrix; missed: Matrix };
}

/** A start that a space misses by less than this share needs no space of its own. */
const CONTAINED = 1e-11;
/** Copies of the basis that exist while a factor is formed from it and checked. */
const COPIES = 3;

const lastSpaces = new WeakMap<ShiftedPencil, KrylovSpace>();

/**
 * The span of M⁻¹W, (F − p₁M)⁻¹W, (F − p₂M)⁻¹M(F − p₁M)⁻¹W, … for real data (Ruhe, Linear Algebra
 * Appl. 58, 1984). Feedback through W does not change it, so one space serves a Riccati equation and
 * the Gramians of the open and the closed loop.
 */
export class KrylovSpace {
  readonly pencil: ShiftedPencil;
  readonly basis: OrthonormalBasis;
  /** One for each column that a pole has added. */
  readonly poles: Complex[] = [];
  private readonly sketcher: SparseMatrix;
  /** FV and MV. */
  private images: { F: Image; M: Image };
  /** The columns from which the next step starts. */
  private front: Matrix;

  private constructor(pencil: ShiftedPencil, start: Matrix) {
    this.pencil = pencil;
    this.basis = new OrthonormalBasis(pencil.order);
    this.sketcher = sketchingMatrix(pencil.order);
    const empty = { inside: Matrix.zeros(0), sketch: Matrix.zeros(this.sketcher.rows, 0) };
    this.images = { F: empty, M: empty };
    this.front = this.basis.append(start);
    this.updateImages();
  }

  /** A space for the pencil that is driven by W and by the pencil's update: the last, if that is. */
  static drivenBy({ withoutUpdate: pencil, update }: ShiftedPencil, W: Matrix): KrylovSpace {
    const start = pencil.factorMass().solve(update ? sideBySide([W, update.U]) : W);
    const last = lastSpaces.get(pencil);
    if (last?.basis.missingFrom(start, CONTAINED).cols === 0) return last;
    const space = new KrylovSpace(pencil, start);
    lastSpaces.set(pencil, space);
    return space;
  }

  /** The columns that a step with a real pole adds. There are none once the space is invariant. */
  get width(): number {
    return this.front.cols;
  }

  /** Takes some steps with one pole, and with its conjugate. */
  extend(pole: Complex, steps: number): void {
    const { pencil, basis, width } = this;
    const solver = pencil.keptFactor(negate(pole));
    for (let step = 0; step < steps && this.width > 0; step++) {
      const block = solver.solve(pencil.timesE(this.front));
      checkMemory("The factor of X", COPIES * 8 * basis.rows * (basis.cols + 2 * width));
      this.advance(block.real(), pole);
      if (block.isComplex) this.advance(block.imaginary(), conjugate(pole));
    }
    this.updateImages();
  }

  imageOf(X: Matrix): Image {
    return { inside: this.basis.adjointTimes(X), sketch: this.sketcher.times(X) };
  }

  /** @param pencil The space's own, with or without an update. */
  project({ update }: ShiftedPencil): ProjectedPencil {
    const { M } = this.images;
    let { F } = this.images;
    if (update) {
      const [U, V] = [this.imageOf(update.U), this.basis.adjointTimes(update.V)];
      F = {
        inside: F.inside.minus(U.inside.timesAdjoint(V)),
        sketch: F.sketch.minus(U.sketch.timesAdjoint(V)),
      };
    }
    const lu = this.pencil.E && new LU(M.inside);
    const drive: ProjectedPencil["drive"] = ({ inside, sketch }) => {
      const input = lu ? lu.solve(inside) : inside;
      return { input, missed: sketch.minus(M.sketch.times(input)) };
    };
    const { input: H, missed: defect } = drive(F);
    return { H, defect, mass: M.sketch, drive };
  }

  private advance(block: Matrix, pole: Complex): void {
    this.front = this.basis.append(block);
    this.poles.push(...new Array<Complex>(this.width).fill(pole));
  }

  /** Brings them up to the basis. That takes passes over all of it, so it is done for several steps. */
  private updateImages(): void {
    const { pencil, basis, images } = this;
    const known = images.F.inside.cols;
    const added = basis.columnsFrom(known);
    const bordered = (old: Image, side: "A" | "E"): Image => {
      const times = (of: ShiftedPencil): Matrix =>
        side === "A" ? of.timesA(added) : of.timesE(added);
      const M = pencil[side];
      const right = times(pencil);
      const columns = basis.adjointTimes(right);
      const isSymmetric = M instanceof SparseMatrix && M.isSymmetric();
      const rows = isSymmetric ? columns : basis.adjointTimes(times(pencil.adjoint));
      const inside = Matrix.zeros(basis.cols);
      inside.setBlock(0, 0, old.inside);
      inside.setBlock(known, 0, rows.adjoint());
      inside.setBlock(0, known, columns);
      return { inside, sketch: sideBySide([old.sketch, this.sketcher.times(right)]) };
    };
    this.images = {
      F: bordered(images.F, "A"),
      M: pencil.E
        ? bordered(images.M, "E")
        : {
            inside: Matrix.identity(basis.cols),
            sketch: sideBySide([images.M.sketch, this.sketcher.times(added)]),
          },
    };
  }
}
