/** MAT-files of version 7.3, which are HDF5 files. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Dataset, Group } from "h5wasm";
import { InputError, messageOf } from "../../base/errors.ts";
import { columnsFromStarts, denseFrom, sparseFrom, type Values } from "./arrays.ts";
import {
  emptyContents,
  manyDimensions,
  matlabObject,
  notAMatrix,
  type Contents,
} from "./contents.ts";
import { LIMITS, checkNesting, checkSize, type Budget } from "./limits.ts";

const NUMERIC_CLASS = /^(double|single|logical|u?int\d+)$/;

type Entity = Dataset | Group;

const attribute = ({ attrs }: Entity, key: string): unknown =>
  Object.hasOwn(attrs, key) ? attrs[key].value : undefined;

function valuesOf(name: string, entity: unknown, budget: Budget): Values {
  if (!entity) return { re: new Float64Array(0) };
  const dataset = entity as Dataset;
  const count = (dataset.shape ?? []).reduce((product, size) => product * size, 1);
  checkSize(name, 1, 1, count);
  budget.spend(16 * count);
  const values = dataset.value as ArrayLike<number | bigint | number[]>;
  const part = (k: number): Float64Array =>
    Float64Array.from(values, (value) => Number(Array.isArray(value) ? value[k] : value));
  return { re: part(0), im: Array.isArray(values[0]) ? part(1) : undefined };
}

function readEntity(
  entity: Entity,
  name: string,
  depth: number,
  contents: Contents,
  budget: Budget,
): void {
  const { variables, skipped } = contents;
  const className = String(attribute(entity, "MATLAB_class") ?? "unknown");
  const sparseRows = attribute(entity, "MATLAB_sparse");
  checkNesting(depth);
  if (variables.length + skipped.length > LIMITS.variables) {
    throw new InputError(`The file has more than ${LIMITS.variables} variables.`);
  }
  if ("keys" in entity && sparseRows !== undefined) {
    const [values, { re: rowIndices }, { re: starts }] = ["data", "ir", "jc"].map((key) =>
      valuesOf(name, entity.keys().includes(key) && entity.get(key), budget),
    );
    const colIndices = columnsFromStarts(name, starts, rowIndices.length);
    variables.push({
      name,
      matrix: sparseFrom(
        name,
        [Number(sparseRows), starts.length - 1],
        rowIndices,
        colIndices,
        values,
        budget,
      ),
    });
  } else if ("keys" in entity && (depth === 0 || className === "struct")) {
    // Names such as #refs# hold MATLAB's own bookkeeping.
    for (const key of entity.keys().filter((field) => !field.startsWith("#"))) {
      const field = entity.get(key);
      if (field && "attrs" in field) {
        readEntity(
          field as Entity,
          depth > 0 ? `${name}.${key}` : key,
          depth + 1,
          contents,
          budget,
        );
      }
    }
  } else if (className === "char" || className === "cell" || className === "unknown") {
    skipped.push(notAMatrix(name, className === "char" ? "text" : "a cell array or the like"));
  } else if ("keys" in entity || !NUMERIC_CLASS.test(className)) {
    skipped.push(matlabObject(name, className));
  } else if (attribute(entity, "MATLAB_empty")) {
    variables.push({ name, matrix: denseFrom(name, [0, 0], { re: new Float64Array(0) }) });
  } else {
    // HDF5 lists the slowest dimension first.
    const sizes = (entity.shape ?? []).toReversed();
    if (sizes.length > 2) skipped.push(manyDimensions(name, sizes));
    else {
      variables.push({
        name,
        matrix: denseFrom(name, [sizes[0] ?? 1, sizes[1] ?? 1], valuesOf(name, entity, budget)),
      });
    }
  }
}

export async function readMat73(bytes: Uint8Array, budget: Budget): Promise<Contents> {
  const { default: hdf5 } = await import("h5wasm/node");
  (await hdf5.ready).activate_throwing_error_handler();
  // The library reads only from a path.
  const folder = mkdtempSync(join(tmpdir(), "gainsmith-"));
  try {
    writeFileSync(join(folder, "data.mat"), bytes);
    const file = new hdf5.File(join(folder, "data.mat"), "r");
    const contents = emptyContents();
    try {
      readEntity(file, "", 0, contents, budget);
    } finally {
      file.close();
    }
    return contents;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `The HDF5 data are damaged: ${messageOf(error).trim().split("\n").at(-1)?.trim()}.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
