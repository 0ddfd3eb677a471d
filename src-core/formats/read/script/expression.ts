/** Evaluates one expression by recursive descent. Nothing is ever executed. */
import { InputError } from "../../../base/errors.ts";
import { complex } from "../../../linalg/complex.ts";
import { Matrix } from "../../../linalg/matrix.ts";
import { range } from "../../../linalg/scalars.ts";
import { transposeOf } from "../arrays.ts";
import { checkNesting } from "../limits.ts";
import { parseReal } from "../numbers.ts";
import { quote } from "../text.ts";
import { CONSTANTS, callFunction } from "./functions.ts";
import type { Dialect, Token } from "./tokens.ts";
import { asMatrix, asNumber, entryOf, isScalar, type Arithmetic, type Value } from "./values.ts";

export interface Scope {
  dialect: Dialect;
  math: Arithmetic;
  /** Whether Python's lists are printed ones, with spaces where source has commas. */
  isPrinted: boolean;
  /** The matrices that NumPy holds with one dimension. */
  vectors: WeakSet<Matrix>;
  /** @throws InputError if the variable could not be worked out. */
  lookUp(name: string): Value | undefined;
}

/** A Python list or tuple, until it is known how to join it. */
type Nested = Value | Nested[];

const MODULE = /^(?:np|numpy|math|scipy|sp|la)\.(?:linalg\.)?/;

export class Expression {
  private readonly tokens: Token[];
  private readonly scope: Scope;
  private readonly isPython: boolean;
  private at = 0;
  private depth = 0;
  /** Whether a space can end an element here. */
  private isInRow = false;

  constructor(tokens: Token[], scope: Scope) {
    this.tokens = tokens;
    this.scope = scope;
    this.isPython = scope.dialect === "python";
  }

  /** The line that the reading has reached. */
  get line(): number | undefined {
    return (this.tokens[this.at - 1] ?? this.tokens.at(0))?.line;
  }

  evaluate(): Value {
    const value = this.expression();
    if (this.at < this.tokens.length) throw this.unexpected();
    return value;
  }

  /** The zero-based rows and columns that the tokens, such as (2, :), select in M. */
  selection(M: Matrix): [number[], number[]] {
    const close = this.isPython ? "]" : ")";
    this.at++;
    const indicesIn = (size: number): number[] => {
      if (this.accept(":")) return range(size);
      const value = asMatrix(this.nested(false, () => this.expression()));
      const indices = Array.from(value.data, (index) => index - Number(!this.isPython));
      if (
        !value.isComplex &&
        indices.every((index) => Number.isInteger(index) && index >= 0 && index < size)
      ) {
        return indices;
      }
      throw new InputError(`an index lies outside the ${M.rows}×${M.cols} matrix`);
    };
    const rows = indicesIn(M.rows);
    this.expect(",");
    const cols = indicesIn(M.cols);
    this.expect(close);
    return [rows, cols];
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.at + ahead);
  }

  private accept(...symbols: string[]): string | undefined {
    const token = this.peek();
    return token?.kind === "symbol" && symbols.includes(token.text)
      ? this.tokens[this.at++].text
      : undefined;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected();
  }

  private unexpected(): InputError {
    const text = this.tokens.at(this.at++)?.text;
    if (text === "...") return new InputError("the array was printed with entries left out");
    return new InputError(
      text === undefined
        ? "it ends too early, perhaps without a closing bracket"
        : `${quote(text)} is not expected here`,
    );
  }

  private nested<Result>(isInRow: boolean, read: () => Result): Result {
    const outer = this.isInRow;
    checkNesting(++this.depth);
    this.isInRow = isInRow;
    const result = read();
    this.isInRow = outer;
    this.depth = this.depth - 1;
    return result;
  }

  private expression(): Value {
    const first = this.sum();
    if (this.isPython || !this.accept(":")) return first;
    const second = asNumber(this.sum());
    const [step, last] = this.accept(":") ? [second, asNumber(this.sum())] : [1, second];
    return this.scope.math.range(asNumber(first), step, last);
  }

  /** In a row, [a -b] has two elements and [a - b] has one. */
  private sum(): Value {
    let value = this.product();
    while (!(this.isInRow && this.peek()?.isSpaced && !this.peek(1)?.isSpaced)) {
      const sign = this.accept("+", "-") as "+" | "-" | undefined;
      if (!sign) break;
      value = this.entrywise(sign, value, this.product());
    }
    return value;
  }

  private entrywise(operator: "+" | "-" | "*" | "/" | "^", left: Value, right: Value): Value {
    const result = this.scope.math.entrywise(operator, left, right);
    const isFlat = (value: Value): boolean =>
      typeof value === "number" || isScalar(value) || this.scope.vectors.has(value);
    if (
      this.isPython &&
      typeof result !== "number" &&
      !isScalar(result) &&
      isFlat(left) &&
      isFlat(right)
    ) {
      this.scope.vectors.add(result);
    }
    return result;
  }

  private product(): Value {
    const { math } = this.scope;
    const adjoint = (value: Value): Matrix => asMatrix(value).adjoint();
    for (let value = this.signed(); ;) {
      const operator = this.accept(
        ...(this.isPython ? ["*", "/", "@"] : ["*", "/", "\\", ".*", "./"]),
      );
      if (!operator) return value;
      const other = this.signed();
      if (operator === "@" || (operator === "*" && !this.isPython)) {
        value = math.times(value, other);
      } else if (operator === "\\") value = math.solve(value, other);
      else if (operator === "/" && !this.isPython && !isScalar(other)) {
        value = adjoint(math.solve(adjoint(other), adjoint(value)));
      } else value = this.entrywise(operator.endsWith("*") ? "*" : "/", value, other);
    }
  }

  private signed(operand = (): Value => this.power()): Value {
    const sign = this.accept("+", "-");
    if (!sign) return operand();
    const value = this.nested(this.isInRow, () => this.signed(operand));
    return sign === "+" ? value : this.entrywise("*", -1, value);
  }

  /** Powers and transposes. MATLAB groups powers from the left, and Python from the right. */
  private power(): Value {
    for (let value = this.primary(); ;) {
      if (this.isPython && this.accept("**")) {
        return this.entrywise(
          "^",
          value,
          this.nested(this.isInRow, () => this.signed()),
        );
      }
      const operator = this.isPython
        ? this.peek(1)?.text === "T" && this.accept(".")
        : this.accept("'", ".'", "^", ".^");
      if (!operator) return value;
      if (operator === ".") this.at++;
      if (operator.endsWith("^")) {
        const exponent = this.signed(() => this.primary());
        value =
          operator === "^"
            ? this.scope.math.power(value, exponent)
            : this.entrywise("^", value, exponent);
      } else value = this.transposed(value, operator === "'");
    }
  }

  private transposed(value: Value, conjugates: boolean): Value {
    if (typeof value === "number" || this.scope.vectors.has(value)) return value;
    this.scope.math.reserve(value.rows, value.cols);
    return conjugates ? value.adjoint() : transposeOf(value);
  }

  private primary(): Value {
    const token = this.peek();
    if (token?.kind === "number") {
      this.at++;
      const value = parseReal(token.text.replace(/_|[ij]$/gi, "")) ?? NaN;
      return /[ij]$/i.test(token.text) ? Matrix.fromRows([[complex(0, value)]]) : value;
    }
    if (token?.kind === "name") return this.named();
    if (this.isPython && (token?.text === "[" || token?.text === "(")) {
      return this.arrayOf(this.list());
    }
    if (this.accept("[")) return this.nested(true, () => this.rows());
    this.expect("(");
    const value = this.nested(false, () => this.expression());
    this.expect(")");
    return value;
  }

  private rows(): Matrix {
    const grid: Value[][] = [[]];
    for (let needsSeparator = false; !this.accept("]");) {
      const separator = this.accept(",", ";", "\n");
      if (separator && separator !== ",") grid.push([]);
      else if (!separator && needsSeparator && !this.peek()?.isSpaced) throw this.unexpected();
      else if (!separator) grid[grid.length - 1].push(this.expression());
      else if (!needsSeparator && grid[grid.length - 1].length > 0) {
        throw new InputError("there is no entry between two commas");
      }
      needsSeparator = !separator;
    }
    return this.scope.math.concatenate(grid);
  }

  /** Parentheses around one item without a comma only group it. */
  private list(): Nested {
    const close = this.accept("[", "(") === "[" ? "]" : ")";
    return this.nested(this.scope.isPrinted, () => {
      const items: Nested[] = [];
      let hasComma = false;
      while (!this.accept(close)) {
        items.push(this.peek()?.text === "[" ? this.list() : this.expression());
        if (this.accept(",")) hasComma = true;
        else if (!this.scope.isPrinted && this.peek()?.text !== close) throw this.unexpected();
      }
      return close === ")" && items.length === 1 && !hasComma ? items[0] : items;
    });
  }

  private arrayOf(items: Nested): Value {
    if (!Array.isArray(items)) return items;
    const { math, vectors } = this.scope;
    const values = items.map((item) => this.arrayOf(item));
    const isRow = (value: Value): boolean => typeof value !== "number" && vectors.has(value);
    if (values.length > 0 && values.every(isRow)) {
      return math.concatenate(values.map((row) => [row]));
    }
    if (!values.every((value) => isScalar(value) && !isRow(value))) {
      throw new InputError("it is ragged, or has more than two dimensions");
    }
    const vector = math.concatenate([values]);
    vectors.add(vector);
    return vector;
  }

  /** `block`, `hstack` and `vstack`, which join blocks where `array` would add a dimension. */
  private stacked(name: string): Value {
    this.expect("(");
    const items = this.list();
    this.expect(")");
    const bands = (Array.isArray(items) ? items : [items]).map((item) =>
      (name === "block" && Array.isArray(item) ? item : [item]).map((part) => this.arrayOf(part)),
    );
    const isOneBand =
      name === "hstack" || (name === "block" && Array.isArray(items) && !items.some(Array.isArray));
    return this.scope.math.concatenate(isOneBand ? [bands.flat()] : bands);
  }

  private argumentList(): Value[] {
    const args: Value[] = [];
    for (this.expect("("); !this.accept(")"); this.accept(",")) {
      if (this.peek()?.text !== "dtype") args.push(this.expression());
      else if (
        /^(?:np\.|numpy\.)?(?:float(?:64)?|double|complex(?:128)?)$/.test(this.peek(2)?.text ?? "")
      ) {
        this.at += 3;
      } else throw new InputError("only the dtypes float and complex are supported");
    }
    return args;
  }

  private named(): Value {
    const { math, dialect, vectors } = this.scope;
    const { text } = this.tokens[this.at++];
    const isTransposed = this.isPython && text.endsWith(".T");
    const variable = this.scope.lookUp(isTransposed ? text.slice(0, -2) : text);
    const opens = (bracket: string): boolean =>
      this.peek()?.text === bracket && !(this.isInRow && this.peek()?.isSpaced);
    if (variable !== undefined) {
      if (isTransposed || !opens(this.isPython ? "[" : "(")) {
        return isTransposed ? this.transposed(variable, false) : variable;
      }
      const M = asMatrix(variable);
      const [rows, cols] = this.selection(M);
      return math.build(rows.length, cols.length, (i, j) => entryOf(M, rows[i], cols[j]));
    }
    const name = text.replace(MODULE, "");
    if (!opens("(")) {
      const constant = CONSTANTS.get(name);
      if (constant === undefined) throw new InputError(`${text} is not defined before it`);
      return constant;
    }
    if (this.isPython && /^(block|hstack|vstack)$/.test(name)) return this.stacked(name);
    const args = this.nested(false, () => this.argumentList());
    const value = callFunction(name, args, math, dialect);
    if (this.isPython && typeof value !== "number") {
      if (/^(zeros|ones)$/.test(name) && isScalar(args[0])) vectors.add(value);
      if (/^mat(rix)?$/.test(name)) {
        throw new InputError("np.matrix gives * another meaning; use np.array");
      }
    }
    return value;
  }
}
