/**
 * A format is recognized by its content, and the file's name only settles doubts.
 */
import { InputError } from "../../base/errors.ts";
import type { Language } from "../../script/findings.ts";
import { startsWith } from "./bytes.ts";
import { isConsoleOutput, readConsoleOutput } from "./console.ts";
import type { Contents, ReadOptions } from "./contents.ts";
import { readDelimited } from "./delimited.ts";
import { readJson } from "./json.ts";
import { Budget, LIMITS, checkBytes } from "./limits.ts";
import { isMat4, readMat4 } from "./mat4.ts";
import { matVersion, readMat5 } from "./mat5.ts";
import { readMat73 } from "./mat73.ts";
import { isMatrixMarket, readMatrixMarket } from "./matrix-market.ts";
import { NPY_MAGIC, readNpy, readNpz } from "./npy.ts";
import { isOctaveText, readOctaveText } from "./octave-text.ts";
import { decodeText } from "./text.ts";
import { WORKBOOK, readXlsx } from "./xlsx.ts";
import { unzip } from "./zip.ts";

const OTHER_FORMATS = [
  [
    "\xd0\xcf\x11\xe0",
    "This is an old Excel workbook, or one with a password.",
    "Save it as .xlsx, without a password.",
  ],
  ["Octave-1-", "This is Octave's own binary format.", "Save with -v7 or -text instead."],
  ["\x89HDF", "This HDF5 file is no MAT-file.", "Save with -v7 or -v7.3 instead."],
  [
    "MATLAB 5.0 MAT",
    "The MAT-file is cut short, or its header is damaged.",
    "Copy it again, in binary mode.",
  ],
];

/** Starts with an assignment or a bracket somewhere, outside comments. */
const CODE =
  /^[ \t>]{0,80}(?:[\p{L}_][\w.]{0,80}[ \t]{0,80}=[ \t]{0,80}[^\s;,]|\[[ \t\n]{0,80}[-+[\d.]|(?:np\.|numpy\.)?array\()/mu;
const NUMBERS_ONLY = /^[ \t]{0,80}[-+]?[\d.][-+\d.eE,; \t]*$/m;
const MATLAB_ROWS = /^[^\n;]*\d,?[ \t]+[-+.\d][^\n;]*;/;

function isCode(text: string, fileName: string): boolean {
  if (/\.(m|py)$/i.test(fileName)) return CODE.test(text) || !NUMBERS_ONLY.test(text);
  // A table may have a title such as "n = 3", but then its numbers stand in no brackets.
  return (
    CODE.test(text) &&
    !/^"?sep=/i.test(text) &&
    (/[[(]/.test(text) && !/\.[ct]sv$/i.test(fileName) ? true : !NUMBERS_ONLY.test(text))
  );
}

type CodeReader = (text: string, language?: Language) => Promise<Contents>;

function readText(
  text: string,
  fileName: string,
  options: ReadOptions,
  budget: Budget,
  readCode: CodeReader,
): Contents | Promise<Contents> {
  if (text.trim() === "") throw new InputError("It is empty.");
  if (isMatrixMarket(text)) return readMatrixMarket(text, budget);
  if (isOctaveText(text)) return readOctaveText(text, budget);
  if (text.trimStart().startsWith("{") || /\.json$/i.test(fileName)) return readJson(text, budget);
  if (/\.(m|py)$/i.test(fileName) && /^\s*(function|import|from|def|clear|clc|%)/m.test(text)) {
    return readCode(text);
  }
  if (isConsoleOutput(text)) return readConsoleOutput(text);
  if (isCode(text, fileName)) return readCode(text);
  if (MATLAB_ROWS.test(text.trimStart().slice(0, 2000)) && !/\p{L}{2}|\d,\d/u.test(text)) {
    return readCode(`[${text}]`, "matlab");
  }
  return readDelimited(text, options);
}

function readArchive(bytes: Uint8Array, options: ReadOptions, budget: Budget): Contents {
  const files = unzip(bytes, (path) => /^xl\/.*\.(xml|rels)$|\.npy$/.test(path), budget);
  if (files.has(WORKBOOK)) return readXlsx(files, options, budget);
  if (files.size > 0) return readNpz(files, budget);
  throw new InputError("This archive is neither an Excel workbook nor NumPy's .npz.", {
    hint: "Unpack it, or save the sheet as .xlsx.",
  });
}

export async function readRecognized(
  given: Uint8Array,
  fileName: string,
  options: ReadOptions,
  readCode: CodeReader,
): Promise<Contents> {
  checkBytes("It", given.length, LIMITS.fileBytes);
  const budget = new Budget();
  const bytes = startsWith(given, "\x1f\x8b") ? budget.inflate(given, "gzip") : given;
  if (matVersion(bytes) === 1) return readMat5(bytes, budget);
  if (matVersion(bytes) === 2) return readMat73(bytes, budget);
  if (startsWith(bytes, NPY_MAGIC)) return readNpy(bytes, "", budget);
  if (startsWith(bytes, "PK\x03\x04")) return readArchive(bytes, options, budget);
  if (isMat4(bytes)) return readMat4(bytes, budget);
  const [, message, hint] = OTHER_FORMATS.find(([magic]) => startsWith(bytes, magic)) ?? [];
  if (message) throw new InputError(message, { hint });
  return readText(decodeText(bytes), fileName.replace(/\.gz$/i, ""), options, budget, readCode);
}
