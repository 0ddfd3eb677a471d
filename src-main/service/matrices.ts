/**
 * The page asks for the part of a matrix that it shows, so a large one never crosses over whole.
 */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import type { MatrixData } from "../../src-core/base/matrix-data.ts";
import { MOST_GRID_ENTRIES } from "../../src-core/base/page.ts";
import { total } from "../../src-core/linalg/scalars.ts";
import { countByTile } from "../../src-core/sparse/pattern.ts";
import { revive, type AnyMatrix } from "../../src-core/sparse/sparse-matrix.ts";
import { matricesIn } from "../../src-core/tasks/presentation.ts";
import type { Context } from "./context.ts";
import { ID, query } from "./handler.ts";

const PATTERN_TILES = 300;

const ADDRESS = z.object({
  owner: z.enum(["revision", "run", "import"]),
  id: ID,
  name: z.string().max(1000),
});
const index = z.int().min(0);

export type MatrixAddress = z.output<typeof ADDRESS>;

function matrixAt(context: Context, { owner, id, name }: MatrixAddress): AnyMatrix {
  const ofImport = (): [string, MatrixData][] =>
    context.imports
      .require(id, "import")
      .variables.map((variable) => [variable.name, variable.matrix]);
  const entries =
    owner === "import"
      ? ofImport()
      : Object.entries(
          owner === "run"
            ? matricesIn(context.result(id) ?? { matrices: {} })
            : context.model(id).matrices,
        );
  const found = entries.find(([key]) => key === name);
  if (!found) throw new InputError(`There is no matrix "${name}" here.`);
  return revive(found[1]);
}

export const matrixHandlers = {
  "matrix.window": query(
    ADDRESS.extend({ top: index, left: index, rows: index, cols: index }),
    (context, { top, left, rows, cols, ...address }): MatrixData => {
      const M = matrixAt(context, address);
      const height = Math.max(0, Math.min(rows, M.rows - top));
      const width = Math.max(0, Math.min(cols, M.cols - left));
      if (height * width > MOST_GRID_ENTRIES) {
        throw new InputError(
          `At most ${MOST_GRID_ENTRIES} entries can be shown or copied at once.`,
        );
      }
      return M.block(top, left, height, width);
    },
  ),

  "matrix.pattern": query(ADDRESS, (context, address): { tiles: MatrixData; nonzeros: number } => {
    const tiles = countByTile(matrixAt(context, address), PATTERN_TILES);
    return { tiles, nonzeros: total(tiles.data) };
  }),
};
