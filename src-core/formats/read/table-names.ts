/** How people write the name of a matrix into a cell. */

/** How surely a cell names a matrix: "Gains", then "A" or "State matrix A", then "A =". */
export const CERTAINTY = { word: 1, symbol: 2, assignment: 3 };

export interface WrittenName {
  name: string;
  certainty: number;
}

const LONGEST = 200;
const WORD = /^[\p{L}_][\p{L}\d_.]*$/u;
const SYMBOL = /^(?:[A-Z](?:\d{0,2}|[a-z]|_\w+)|x0)$/;

/** Without the "=" or ":" at its end, and without a size or a unit in brackets. */
export const bare = (text: string): string =>
  text
    .slice(0, LONGEST)
    .replace(/\s*[:=]+$/, "")
    .replace(/(?<=\S)\s*(?:\([^()]*\)|\[[^[\]]*\])$/, "");

/** The symbol in "State matrix A", "A matrix", "A: dynamics" or "Input matrix (B)". */
function symbolAmongWords(text: string): string | undefined {
  const leading = /^(\w+)(?::| [-–]) /.exec(text)?.[1];
  if (leading && SYMBOL.test(leading)) return leading;
  if (!/matri|vector|vektor/i.test(text)) return undefined;
  const symbols = text.split(/[\s,:=()[\]-]+/).filter((word) => SYMBOL.test(word));
  return symbols.length === 1 ? symbols[0] : undefined;
}

export function nameIn(text: string): WrittenName | undefined {
  if (text.length > LONGEST) return undefined;
  const word = bare(text);
  const name = SYMBOL.test(word)
    ? word
    : (symbolAmongWords(text) ?? word.replace(/^matrix\s+/i, ""));
  if (!WORD.test(name)) return undefined;
  if (text.endsWith("=")) return { name, certainty: CERTAINTY.assignment };
  return { name, certainty: SYMBOL.test(name) ? CERTAINTY.symbol : CERTAINTY.word };
}

export const namesAMatrix = (text: string): boolean =>
  (nameIn(text)?.certainty ?? 0) >= CERTAINTY.symbol;

/** Other letters, such as F, T or V, are as likely to be the label of a signal. */
export const namesAPlantMatrix = (text: string): boolean =>
  /^[A-E]\d?$/.test(nameIn(text)?.name ?? "");
