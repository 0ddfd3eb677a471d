/** NumPy's .npy files, and the .npz archives of them. */
import { InputError } from "../../base/errors.ts";
import { columnsFromStarts, denseFrom, sparseFrom, transposeOf } from "./arrays.ts";
import { ByteReader, isNumberType, latin1, startsWith } from "./bytes.ts";
import { emptyContents, manyDimensions, notAMatrix, type Contents } from "./contents.ts";
import { checkSize, type Budget } from "./limits.ts";

export const NPY_MAGIC = "\x93NUMPY";

/**
 * Adds the array to the contents. Its header is a Python dictionary, which is matched and not
 * evaluated.
 */
export function readNpy(
  bytes: Uint8Array,
  name: string,
  budget: Budget,
  contents = emptyContents(),
): Contents {
  if (!startsWith(bytes, NPY_MAGIC)) throw new InputError(`${name} is no NumPy array.`);
  const reader = new ByteReader(bytes, true);
  const version = reader.take(8)[6];
  const header = latin1(reader.take(reader.number(version === 1 ? "u2" : "u4")).subarray(0, 4096));
  const shape = /'shape':\s*\(([\d\sL,]*)\)/.exec(header)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  if (shape === undefined || !order) {
    throw new InputError("The header of the NumPy array is damaged.");
  }
  const sizes = (shape.match(/\d+/g) ?? []).map(Number);
  const [, byteOrder, letter = "", size] =
    /'descr':\s*'([<>|=])([a-zA-Z])(\d*)'/.exec(header) ?? [];
  const isComplex = letter === "c";
  const type = isComplex ? `f${Number(size) / 2}` : `${letter.replace("b", "u")}${size}`;
  if (sizes.length > 2) contents.skipped.push(manyDimensions(name, sizes));
  else if (!isNumberType(type)) {
    contents.skipped.push(
      notAMatrix(
        name || "The array",
        /[US]/.test(letter) ? "text" : "an array of objects, records or long doubles",
      ),
    );
  } else {
    const [rows, cols] = [1, 1, ...sizes].slice(-2);
    checkSize(name, rows, cols);
    budget.spend(8 * rows * cols);
    const values = new ByteReader(reader.take(reader.remaining), byteOrder !== ">").numbers(
      type,
      rows * cols * (isComplex ? 2 : 1),
    );
    const parts = isComplex
      ? { re: values.filter((_, k) => k % 2 === 0), im: values.filter((_, k) => k % 2 === 1) }
      : { re: values };
    const matrix =
      order === "True"
        ? denseFrom(name, [rows, cols], parts)
        : transposeOf(denseFrom(name, [cols, rows], parts));
    contents.variables.push({ name, matrix, isVector: sizes.length === 1 });
  }
  return contents;
}

/** The one matrix of an archive from `scipy.sparse.save_npz`, in its CSR or CSC form. */
function scipySparse(
  { variables }: Contents,
  isByRows: boolean,
  budget: Budget,
): Contents | undefined {
  const [data, indices, starts, shape] = ["data", "indices", "indptr", "shape"].map(
    (key) => variables.find(({ name }) => name === key)?.matrix,
  );
  if (!data || !indices || !starts || !shape) return undefined;
  const lines = columnsFromStarts("the matrix", starts.data, indices.data.length);
  const row = data.block(0, 0, 1, data.cols);
  const values = { re: row.real().data, im: row.isComplex ? row.imaginary().data : undefined };
  const across = indices.data.subarray(0, lines.length);
  const matrix = sparseFrom(
    "",
    [shape.data[0], shape.data[1]],
    isByRows ? lines : across,
    isByRows ? across : lines,
    values,
    budget,
  );
  return { ...emptyContents(), variables: [{ name: "", matrix }] };
}

export function readNpz(files: Map<string, Uint8Array>, budget: Budget): Contents {
  const contents = emptyContents();
  for (const [path, bytes] of files) readNpy(bytes, path.replace(/\.npy$/, ""), budget, contents);
  const format = latin1(
    files.get("format.npy")?.slice(-12).filter(Boolean) ?? new Uint8Array(0),
  ).slice(-3);
  return (/^cs[rc]$/.test(format) && scipySparse(contents, format === "csr", budget)) || contents;
}
