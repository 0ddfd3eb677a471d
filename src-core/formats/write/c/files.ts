/** C with constant tables and, where the matrices define a law, a step function. */
import { strToU8, zipSync } from "fflate";
import { InputError } from "../../../base/errors.ts";
import { formatList } from "../../../base/wording.ts";
import { commentLines, denseEntries, type Bundle, type CodeForm, type StepLaw } from "../bundle.ts";
import { declarations } from "./interface.ts";
import { selfTestDeclaration, selfTestSource } from "./self-test.ts";
import { fullSource, plainSource } from "./source.ts";
import { Dialect, PLAIN_PREFIX, checkPrefix, comment, withCLinkage } from "./syntax.ts";

/** The first line of the first comment, by which such a file is known again. */
export const C_SIGNATURE = "Written by Gainsmith.";

export const C_ENDINGS = { source: ".c", header: ".h", test: "_test.c" };

export type CFile = keyof typeof C_ENDINGS;

const headed = (bundle: Bundle, body: string): string =>
  `${comment([C_SIGNATURE, "", ...commentLines(bundle)])}\n${body}`;

/** The bundle with a word on where the references of its convention enter this code. */
function withReferences(bundle: Bundle, { references }: StepLaw, c: Dialect): Bundle {
  if (!references) return bundle;
  const track = `${c.name("track")}, which makes ${formatList(references.names)} follow r`;
  const remark = bundle.code
    ? `In this code the references are an argument of ${track}.`
    : `In this code r is zero. Export it with a header (--header) to get ${track}.`;
  return { ...bundle, about: bundle.about.toSpliced(1, 0, remark) };
}

function fileOf(file: CFile, law: StepLaw, c: Dialect, { testVector }: CodeForm): string {
  if (file === "source") return fullSource(c, law);
  if (file === "test") {
    if (!testVector) throw new InputError("No test vector was asked for.");
    return selfTestSource(c, law, testVector(law));
  }
  const guard = c.macro("H_INCLUDED");
  const test = testVector ? `\n${withCLinkage(selfTestDeclaration(c))}` : "";
  return `#ifndef ${guard}\n#define ${guard}\n\n${declarations(c, law)}${test}\n#endif\n`;
}

export function writeC(bundle: Bundle): string | Uint8Array {
  const { code } = bundle;
  const prefix = code?.prefix ?? PLAIN_PREFIX;
  checkPrefix(prefix);
  const law = bundle.law?.();
  const c = new Dialect(prefix, law?.isSingle);
  if (!law) {
    const tables = denseEntries(bundle, "text").map(([name, M]) => c.table(name, M));
    return headed(bundle, tables.join(""));
  }
  const described = withReferences(bundle, law, c);
  if (!code) return headed(described, plainSource(c, law));
  const text = (file: CFile): string => headed(described, fileOf(file, law, c, code));
  if (code.file !== "archive") return text(code.file);
  const files: CFile[] = code.testVector ? ["source", "header", "test"] : ["source", "header"];
  return zipSync(
    Object.fromEntries(files.map((file) => [prefix + C_ENDINGS[file], strToU8(text(file))])),
  );
}
