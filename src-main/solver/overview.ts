/** A plant at a glance, small and quick enough to follow what is being typed. */
import { unlessBreakdown } from "../../src-core/base/errors.ts";
import type { MatrixData } from "../../src-core/base/matrix-data.ts";
import { formatComplex, formatCount, formatNumber } from "../../src-core/base/wording.ts";
import { eigenvalues } from "../../src-core/linalg/eigen.ts";
import { describePlant } from "../../src-core/models/description.ts";
import { PLANT_ROLES, matricesOf, type Model } from "../../src-core/models/model.ts";
import { toDense } from "../../src-core/sparse/sparse-matrix.ts";
import type { LinearModel } from "../../src-core/systems/linear-model.ts";

/** The eigenvalues of a matrix of this order take some hundredths of a second. */
const MOST_POLES = 100;
/** Rows or columns of a matrix whose entries are shown. */
const MOST_SHOWN = 12;

export interface PlantOverview {
  description: string;
  understood: string[];
  warnings: string[];
  /** The least stable first, and a conjugate pair as one. Missing where they are not cheap. */
  poles?: { text: string; isUnstable: boolean }[];
  matrices: { role: string; meaning: string; rows: number; cols: number; values?: MatrixData }[];
  systems: { name: string; description: string }[];
  /** Where a delay is approximated. */
  padeOrder?: number;
}

/** Such as "1 × 1 transfer function, with a delay". */
export function describeSystem({ dynamics, sampleTime, delays }: LinearModel): string {
  const form =
    dynamics.form === "transfer"
      ? `${dynamics.entries.length} × ${dynamics.entries.at(0)?.length ?? 0} transfer function`
      : `${dynamics.D.rows} × ${dynamics.D.cols} system of ${formatCount(dynamics.A.rows, "state")}`;
  const period = sampleTime > 0 ? `sampled every ${formatNumber(sampleTime)} s` : "discrete";
  return [form, sampleTime !== 0 && period, delays?.flat().some(Boolean) && "with a delay"]
    .filter(Boolean)
    .join(", ");
}

function polesOf(model: Model): PlantOverview["poles"] {
  const { A, E } = matricesOf(model);
  if (!A || E || A.isComplex || A.rows !== A.cols || A.rows > MOST_POLES) return undefined;
  const noise = 10 * A.rows * Number.EPSILON * A.norm();
  return unlessBreakdown(() => eigenvalues(toDense(A)))
    ?.filter(({ im }) => im >= -noise)
    .map((pole) => ({
      text: pole.im > noise ? pairText(pole, noise) : formatComplex(pole, noise),
      growth: model.sampleTime > 0 ? Math.hypot(pole.re, pole.im) - 1 : pole.re,
    }))
    .sort((a, b) => b.growth - a.growth)
    .map(({ text, growth }) => ({ text, isUnstable: growth > noise }));
}

function pairText({ re, im }: { re: number; im: number }, noise: number): string {
  const imaginary = `± ${formatNumber(im, 6)}i`;
  return Math.abs(re) > noise ? `${formatNumber(re, 6)} ${imaginary}` : imaginary;
}

export function overviewOf(model: Model, understood: string[], warnings: string[]): PlantOverview {
  const given = matricesOf(model);
  return {
    description: describePlant(model, {}),
    understood,
    warnings,
    poles: polesOf(model),
    matrices: PLANT_ROLES.flatMap(({ name: role, meaning }) => {
      const M = given[role];
      if (!M) return [];
      const values = Math.max(M.rows, M.cols) <= MOST_SHOWN ? toDense(M) : undefined;
      return { role, meaning, rows: M.rows, cols: M.cols, values };
    }),
    systems: Object.entries(model.systems ?? {}).map(([name, system]) => ({
      name,
      description: describeSystem(system),
    })),
    padeOrder: model.padeOrder,
  };
}
