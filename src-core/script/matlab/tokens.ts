/** Cuts MATLAB and Octave source into tokens. */

export interface Token {
  /** A word is an argument in command syntax, and a break ends a line. */
  kind: "number" | "name" | "keyword" | "symbol" | "text" | "word" | "break" | "eof";
  text: string;
  line: number;
  from: number;
  to: number;
  /** Whether white space comes before it, which inside brackets can start a new element. */
  isSpaced: boolean;
}

const KEYWORD =
  /^(if|elseif|else|for|parfor|while|switch|case|otherwise|try|catch|function|return|break|continue|global|persistent|end(if|for|while|switch|function|_try_catch)?)$/;
// A point that begins an operator, as in 2.*A, is no part of the number.
const NUMBER = /(?:\d+(?:\.(?![*/\\^']|\.\.)\d*)?|\.\d+)(?:[ed][+-]?\d+)?(?:[ij](?!\w))?/iy;
const NAME = /[\p{L}_][\p{L}\d_]*/uy;
const SYMBOL = /\.[*/\\^']|\*\*|&&|\|\||[-+*/=<>~!]=|[^]/y;
const SPACE = /[^\S\n]+/y;
const TEXT = /"(?:[^"\n]|""){0,100000}"|'(?:[^'\n]|''){0,100000}'/y;
const SKIPPED =
  /(?<=(?:^|\n)[ \t]{0,80})[%#]\{[ \t\r]*\n[^]*?(?:\n[ \t]*[%#]\}|$)|[%#][^\n]*|\.\.\.[^\n]*\n?|(?<=^|\n)>>/y;
/** After the first name of a statement, as in `hold on`, `load data.mat` and `clear -all`. */
const COMMAND = /[ \t]+(?=[\p{L}\d_'"]|-\p{L}|\.\.?[/\\])/uy;
const WORD = /[ \t]*('[^'\n]*'|"[^"\n]*"|(?!\.\.\.)[^\s;,%]+)|[ \t]*\.\.\.[^\n]*\n/y;

const endsValue = ({ kind, text }: Token): boolean =>
  kind === "symbol" ? /[)\]}']$/.test(text) : kind !== "keyword" && kind !== "break";

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  const open: string[] = [];
  let [at, from, line, isSpaced, startsStatement] = [0, 0, 1, false, true];
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(source)?.[0];
    if (found) at += found.length;
    return found;
  };
  const push = (kind: Token["kind"], text: string): void => {
    tokens.push({ kind, text, line, from, to: at, isSpaced });
    isSpaced = false;
    startsStatement =
      open.length === 0 &&
      (kind === "break" ||
        (kind === "symbol" && ",;".includes(text)) ||
        (kind === "keyword" && /^(else|try)$/.test(text)));
  };
  const pushName = (name: string): void => {
    const isFirst = startsStatement;
    const isField = tokens.at(-1)?.text === "." && !isSpaced;
    const isKeyword = open.length === 0 && !isField && KEYWORD.test(name);
    push(isKeyword ? "keyword" : "name", name);
    if (isKeyword || !isFirst || !match(COMMAND)) return;
    for (let word = match(WORD); word; word = match(WORD)) {
      if (!word.endsWith("\n")) push("word", word.trim().replace(/^(['"])(.*)\1$/, "$2"));
    }
  };
  const pushSymbol = (symbol: string): void => {
    if ("([{".includes(symbol)) open.push(symbol);
    else if (")]}".includes(symbol)) open.pop();
    if (symbol !== "\n") return push("symbol", symbol);
    // A round bracket does not reach past its line, unless Octave's users go on after a comma.
    if (open.at(-1) === "(" && /^[,(+*-]$/.test(tokens.at(-1)?.text ?? "")) return;
    if (open.at(-1) === "(") open.length = 0;
    push("break", symbol);
  };
  const isTranspose = (): boolean => {
    const last = tokens.at(-1);
    const isInList = open.length > 0 && open.at(-1) !== "(";
    return source[at] === "'" && !!last && endsValue(last) && !(isSpaced && isInList);
  };

  while (at < source.length) {
    from = at;
    let found: string | undefined;
    if (match(SPACE) ?? match(SKIPPED)) isSpaced = true;
    else if ((found = match(NUMBER))) push("number", found);
    else if ((found = match(NAME))) pushName(found);
    else if (!isTranspose() && (found = match(TEXT))) {
      push("text", found.slice(1, -1).replaceAll(found[0].repeat(2), found[0]));
    } else pushSymbol(match(SYMBOL) ?? "");
    for (let k = from; k < at; k++) if (source[k] === "\n") line++;
  }
  from = at;
  push("eof", "");
  return tokens;
}
