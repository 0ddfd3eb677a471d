import type { Bundle } from "./bundle.ts";
import { writeC } from "./c/files.ts";
import { writeCsv } from "./csv.ts";
import { writeJson } from "./json.ts";
import { writeMat } from "./mat.ts";
import { writeNpz } from "./npz.ts";
import { writeLatex, writeMatlab, writePython } from "./scripts.ts";
import { writeXlsx } from "./xlsx.ts";

/** By extension. */
export const EXPORT_FORMATS = {
  csv: { title: "CSV", write: writeCsv },
  json: { title: "JSON", write: writeJson },
  mat: { title: "MAT-file", write: writeMat },
  npz: { title: "NumPy archive", write: writeNpz },
  xlsx: { title: "Excel workbook", write: writeXlsx },
  m: { title: "MATLAB script", write: writeMatlab },
  py: { title: "Python script", write: writePython },
  tex: { title: "LaTeX", write: writeLatex },
  c: { title: "C source", write: writeC },
};

export type ExportFormat = keyof typeof EXPORT_FORMATS;

export const EXPORT_EXTENSIONS = Object.keys(EXPORT_FORMATS) as ExportFormat[];

export function writeBundle(format: ExportFormat, bundle: Bundle): Uint8Array {
  const written = EXPORT_FORMATS[format].write(bundle);
  return typeof written === "string" ? new TextEncoder().encode(written) : written;
}
