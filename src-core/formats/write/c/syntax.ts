/** Comments, numbers, tables and names in C99 that is also C++. */
import { InputError } from "../../../base/errors.ts";
import type { Matrix } from "../../../linalg/matrix.ts";
import { range } from "../../../linalg/scalars.ts";
import { floatText, oneLine, rowsOf } from "../bundle.ts";

export const PLAIN_PREFIX = "gainsmith";

/** C99 tells external names apart by 31 characters, and the longest ending has 10. */
const LONGEST_PREFIX = 21;
/** Every float is told from its neighbours by this many digits. */
const FLOAT_DIGITS = 9;

/** @throws InputError unless names that begin with it are allowed in C and in C++. */
export function checkPrefix(prefix: string): void {
  if (/^[A-Za-z](_?[A-Za-z0-9])*$/.test(prefix) && prefix.length <= LONGEST_PREFIX) return;
  throw new InputError(`"${oneLine(prefix)}" cannot begin a name in C.`, {
    subject: "prefix",
    hint:
      `A prefix has up to ${LONGEST_PREFIX} ASCII letters and digits, with single underscores ` +
      "between them, and starts with a letter.",
  });
}

/** Nothing in it can end the comment, open another, form a trigraph or splice a line. */
export function comment(lines: string[]): string {
  const harmless = (line: string): string =>
    oneLine(line)
      .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
      .replaceAll("\\", "∖");
  return `/*\n${lines.map((line) => ` * ${harmless(line)}`.trimEnd()).join("\n")}\n */\n`;
}

export const withCLinkage = (declarations: string): string =>
  `#ifdef __cplusplus\nextern "C" {\n#endif\n\n${declarations}\n#ifdef __cplusplus\n}\n#endif\n`;

/** The words of one export: its prefix, and its type of number. */
export class Dialect {
  readonly real: "float" | "double";
  private readonly prefix: string;

  constructor(prefix: string, isSingle = false) {
    this.prefix = prefix;
    this.real = isSingle ? "float" : "double";
  }

  name(ending: string): string {
    return `${this.prefix}_${ending}`;
  }

  macro(ending: string): string {
    return this.name(ending).toUpperCase();
  }

  number(value: number): string {
    if (this.real === "double") return floatText(value);
    const float = Math.fround(value);
    const shortest = range(FLOAT_DIGITS)
      .map((k) => Number(float.toPrecision(k + 1)))
      .find((decimal) => Math.fround(decimal) === float);
    return `${floatText(shortest ?? float)}f`;
  }

  table(ending: string, M: Matrix): string {
    if (M.isComplex) {
      return this.table(`${ending}_re`, M.real()) + this.table(`${ending}_im`, M.imaginary());
    }
    if (!Number.isFinite(M.norm())) {
      throw new InputError(`${ending} has entries that are not finite.`, {
        hint: "Choose a shorter sample time, or Tustin's rule.",
      });
    }
    const rows = rowsOf(M, (i, j) => this.number(M.get(i, j))).map(
      (row) => `    {${row.join(", ")}},\n`,
    );
    return `const ${this.real} ${this.name(ending)}[${M.rows}][${M.cols}] = {\n${rows.join("")}};\n\n`;
  }
}
