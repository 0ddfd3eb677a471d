/**
 * Matrices as engineers type them, in MATLAB or Python. Plain assignments are worked out in order.
 * A variable that anything else may have changed is set aside with the reason, and never guessed
 * at.
 */
import { InputError, NumericalError } from "../../../base/errors.ts";
import { Matrix } from "../../../linalg/matrix.ts";
import { emptyContents, type Contents } from "../contents.ts";
import type { Budget } from "../limits.ts";
import { Expression, type Scope } from "./expression.ts";
import { statementsOf, type Dialect, type Statement, type Token } from "./tokens.ts";
import { Arithmetic, asMatrix, isScalar, type Value } from "./values.ts";

const OPENS_BLOCK = /^(for|parfor|while|if|switch|try|do|unwind_protect)$/;
const CLOSES_BLOCK = /^(end(for|while|if|switch|_try_catch|_unwind_protect)?|until)$/;
const PYTHON_BLOCK = /^(for|while|if|elif|else|def|class|with|try|except)$/;
const HIDDEN_EFFECTS = /^(load|run|eval|evalin|assignin|source|exec)$/;
const ASSIGNMENT = /^[-+*/]?=$/;

export function dialectOf(source: string, fileName: string): Dialect {
  if (/\.m$/i.test(fileName)) return "matlab";
  if (/\.py$/i.test(fileName) || /\b(?:np|numpy)\.|\barray\(|^import /m.test(source)) {
    return "python";
  }
  // To MATLAB [[1, 2], [3, 4]] is one row, but nobody writes a row so.
  return /\[\s{0,80}\[/.test(source) && !/[;%']/.test(source.replace(/\];[ \t]{0,80}$/gm, ""))
    ? "python"
    : "matlab";
}

function outsideBrackets(tokens: Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ kind, text }) => {
    if (kind === "symbol") depth += Number("([{".includes(text)) - Number(")]}".includes(text));
    return depth === 0;
  });
}

/**
 * What an assignment sets, given what stands before its sign: a condition on the same line is only
 * read.
 */
function targetsOf(left: Token[]): Token[] {
  const outer = outsideBrackets(left).filter(({ kind }) => kind === "name");
  const isCondition = /^(if|elif|elseif|while)$/.test(left[0].text);
  const setsSeveral =
    left.at(-1)?.text === "]" &&
    left.some(({ text, isSpaced }, k) => text === "[" && (k === 0 || isSpaced));
  if (setsSeveral) return left;
  return isCondition ? outer.slice(-1) : outer;
}

class Script implements Scope {
  readonly dialect: Dialect;
  readonly math: Arithmetic;
  readonly isPrinted: boolean;
  readonly vectors = new WeakSet<Matrix>();
  readonly notes: string[] = [];
  /** A string is the reason why the value is not known. */
  readonly variables = new Map<string, Value | string>();
  private blockDepth = 0;

  constructor(dialect: Dialect, isPrinted: boolean, budget: Budget) {
    this.dialect = dialect;
    this.isPrinted = isPrinted;
    this.math = new Arithmetic(budget);
  }

  lookUp(name: string): Value | undefined {
    const value = this.variables.get(name);
    if (typeof value === "string") {
      throw new InputError(`it needs ${name}. ${value.slice(0, 400).replace(/\.$/, "")}`);
    }
    return value;
  }

  run({ tokens, isIndented }: Statement, isOnlyStatement: boolean): void {
    const [{ text: first, line, kind }] = tokens;
    const isPython = this.dialect === "python";
    if (isPython && PYTHON_BLOCK.test(first)) this.blockDepth = 1;
    else if (isPython && !isIndented) this.blockDepth = 0;
    else if (!isPython) {
      this.blockDepth = Math.max(
        0,
        this.blockDepth + Number(OPENS_BLOCK.test(first)) - Number(CLOSES_BLOCK.test(first)),
      );
    }
    if (/^(function|import|from)$/.test(first)) return;

    const sign = outsideBrackets(tokens).find(({ text }) => ASSIGNMENT.test(text));
    const equals = sign ? tokens.indexOf(sign) : -1;
    if (equals < 0) {
      if (
        isOnlyStatement ||
        (kind !== "name" && kind !== "text") ||
        /^(np\.|numpy\.)?array$/.test(first)
      ) {
        this.assign("", [], "=", tokens);
      } else if (HIDDEN_EFFECTS.test(first)) {
        this.notes.push(
          `Line ${line} was not carried out, so what "${first}" would define is missing.`,
        );
      } else if (isPython && first !== "print" && !first.startsWith("plt.")) {
        this.setAside(tokens, `Line ${line} may change it`, true);
      }
    } else if (this.blockDepth > 0) {
      this.setAside(
        targetsOf(tokens.slice(0, equals)),
        `Line ${line} sets it inside a loop or condition, which is not carried out`,
      );
    } else if (kind === "name" && (equals === 1 || "([".includes(tokens[1].text))) {
      this.assign(first, tokens.slice(1, equals), tokens[equals].text, tokens.slice(equals + 1));
    } else {
      this.setAside(tokens.slice(0, equals), `Line ${line} sets it in a way that is not supported`);
    }
  }

  private setAside(tokens: Token[], cause: string, onlyMatrices = false): void {
    for (const { kind, text } of tokens) {
      const name = this.dialect === "python" ? text.split(".")[0] : text;
      if (
        kind !== "name" ||
        OPENS_BLOCK.test(name) ||
        (onlyMatrices && !(this.variables.get(name) instanceof Matrix))
      ) {
        continue;
      }
      this.variables.set(name, `${name} is not known. ${cause}.`);
    }
  }

  private assign(name: string, indices: Token[], operator: string, right: Token[]): void {
    const symbol = (text: string): Token => ({
      kind: "symbol",
      text,
      line: right.at(0)?.line ?? 0,
      isSpaced: false,
    });
    const quoted = right.length === 1 && right[0].kind === "text" && right[0].text.slice(1, -1);
    if (quoted && /(^|\.)Ts$/.test(name) && Number.isFinite(Number(quoted))) {
      this.variables.set(name, Matrix.fromRows([[Number(quoted)]]));
      return;
    }
    const target = [{ ...symbol(name), kind: "name" as const }, ...indices];
    const expression = new Expression(
      operator === "="
        ? right
        : [...target, symbol(operator[0]), symbol("("), ...right, symbol(")")],
      this,
    );
    const old = this.variables.get(name);
    try {
      const value = expression.evaluate();
      this.variables.set(
        name,
        indices.length === 0 ? value : this.withEntries(name, indices, value),
      );
    } catch (error) {
      if (!(error instanceof InputError || error instanceof NumericalError)) throw error;
      const cause = error.message.replace(/\.$/, "");
      this.variables.set(
        name,
        `${name || "The matrix"} cannot be read in line ` +
          `${expression.line ?? indices.at(0)?.line ?? "?"}: ${cause}.`,
      );
    }
    // In Python a change in place reaches every name of the same array.
    if (
      this.dialect !== "python" ||
      !(old instanceof Matrix) ||
      (indices.length === 0 && operator === "=")
    ) {
      return;
    }
    for (const [other, value] of this.variables) {
      if (value === old) this.variables.set(other, this.variables.get(name) ?? old);
    }
  }

  private withEntries(name: string, indices: Token[], value: Value): Matrix {
    const known = this.lookUp(name);
    if (known === undefined) {
      throw new InputError("an entry is set before the matrix has a size; start with zeros");
    }
    const M = asMatrix(known);
    const entries = asMatrix(value);
    const [rows, cols] = new Expression(indices, this).selection(M);
    if (
      indices.findIndex(({ text }) => text === (this.dialect === "python" ? "]" : ")")) <
      indices.length - 1
    ) {
      throw new InputError("this kind of index is not supported");
    }
    const isList =
      Math.min(rows.length, cols.length) === 1 && Math.min(entries.rows, entries.cols) === 1;
    const fits = isList
      ? entries.rows * entries.cols === rows.length * cols.length
      : entries.rows === rows.length && entries.cols === cols.length;
    if (!fits && !isScalar(entries)) {
      throw new InputError(
        `${entries.rows}×${entries.cols} values do not fit ${rows.length}×${cols.length} places`,
      );
    }
    this.math.reserve(M.rows + rows.length, M.cols + cols.length);
    const result = (entries.isComplex ? M.toComplex() : M).copy();
    const list = new Matrix(entries.rows * entries.cols, 1, entries.isComplex, entries.data);
    cols.forEach((col, j) =>
      rows.forEach((row, i) =>
        result.set(row, col, list.entry((i + j * rows.length) % list.rows, 0)),
      ),
    );
    return result;
  }
}

export function readScript(given: string, dialect: Dialect, budget: Budget): Contents {
  const isPrinted = dialect === "python" && !/[,(]/.test(given);
  // NumPy pads the real part of a printed complex number.
  const source = isPrinted
    ? given.replace(/(?<=[\d.]) {1,20}(?=[+-][\d.]{1,40}(?:e[+-]\d+)?j)/g, "")
    : given;
  const script = new Script(dialect, isPrinted, budget);
  const statements = statementsOf(source, dialect);
  for (const statement of statements) script.run(statement, statements.length === 1);
  const contents = { ...emptyContents(), notes: script.notes };
  for (const [name, value] of script.variables) {
    if (typeof value === "string") contents.skipped.push({ name, reason: value });
    else {
      contents.variables.push({
        name,
        matrix: asMatrix(value),
        isVector: value instanceof Matrix && script.vectors.has(value),
      });
    }
  }
  return contents;
}
