/** MATLAB's expressions, by recursive descent in the order of its operators' precedence. */
import { InputError } from "../../base/errors.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import type { Argument, BinaryOperator, Expression, Formal, UnaryOperator } from "../tree.ts";
import { tokensOf, type Token } from "./tokens.ts";

/** From the loosest. The range lies between the comparisons and the sums. */
const LEVELS = [
  ["||"],
  ["&&"],
  ["|"],
  ["&"],
  ["==", "~=", "!=", "<", "<=", ">", ">="],
  [":"],
  ["+", "-"],
  ["*", "/", "\\", ".*", "./", ".\\"],
];
const LEVEL_OF = new Map(
  LEVELS.flatMap((symbols, level) => symbols.map((symbol) => [symbol, level])),
);
const SPELLINGS: Partial<Record<string, string>> = { "~=": "!=", "**": "^", "!": "~" };
const PREFIXES = ["-", "+", "~", "!"];

export class ExpressionParser {
  protected readonly tokens: Token[];
  protected at = 0;
  protected depth = 0;
  /** Whether white space separates elements here. */
  protected isInList = false;
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
    this.tokens = tokensOf(source);
  }

  protected get next(): Token {
    return this.ahead(0);
  }

  protected ahead(count: number): Token {
    return this.tokens[Math.min(this.at + count, this.tokens.length - 1)];
  }

  protected sees(...symbols: string[]): boolean {
    return this.next.kind === "symbol" && symbols.includes(this.next.text);
  }

  protected take(): Token {
    const token = this.next;
    if (token.kind !== "eof") this.at++;
    return token;
  }

  protected accept(symbol: string): boolean {
    return this.sees(symbol) && Boolean(this.take());
  }

  protected unexpected(): InputError {
    const { kind, text } = this.next;
    if (kind !== "eof" && kind !== "break") {
      return new InputError(`"${text.slice(0, 40)}" is not expected there`);
    }
    return new InputError("it ends before its closing bracket or its last operand");
  }

  protected expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected();
  }

  protected name(): string {
    if (this.next.kind !== "name") throw this.unexpected();
    return this.take().text;
  }

  protected nested<Result>(isInList: boolean, parse: () => Result): Result {
    if (this.depth >= SCRIPT_LIMITS.nesting) {
      throw new InputError(`it is nested more than ${SCRIPT_LIMITS.nesting} levels deep`);
    }
    const outer = this.isInList;
    [this.isInList, this.depth] = [isInList, this.depth + 1];
    try {
      return parse();
    } finally {
      [this.isInList, this.depth] = [outer, this.depth - 1];
    }
  }

  /** The names in round brackets that a function takes. */
  protected formals(): Formal[] {
    const formals: Formal[] = [];
    if (!this.accept("(")) return formals;
    while (!this.accept(")")) {
      const name = this.accept("~") ? "~" : this.name();
      formals.push({ name, spread: name === "varargin" ? "*" : undefined });
      if (!this.sees(")")) this.expect(",");
    }
    return formals;
  }

  protected expression(loosest = 0): Expression {
    let left = this.prefixed(() => this.power());
    for (let level = this.levelOfNext(); level >= loosest; level = this.levelOfNext()) {
      const { text, line } = this.take();
      const right = this.expression(level + 1);
      if (text === ":") {
        left = this.accept(":")
          ? { type: "range", start: left, step: right, stop: this.expression(level + 1), line }
          : { type: "range", start: left, stop: right, line };
      } else if (text === "&&" || text === "||") {
        left = { type: "logical", operator: text === "&&" ? "and" : "or", left, right, line };
      } else {
        left = {
          type: "binary",
          operator: (SPELLINGS[text] ?? text) as BinaryOperator,
          left,
          right,
          line,
        };
      }
    }
    return left;
  }

  private levelOfNext(): number {
    const { kind, text, isSpaced } = this.next;
    // In [1 -2] the sign begins an element.
    const isSign = this.isInList && isSpaced && this.sees("+", "-") && !this.ahead(1).isSpaced;
    return kind === "symbol" && !isSign ? (LEVEL_OF.get(text) ?? -1) : -1;
  }

  private prefixed(inner: () => Expression): Expression {
    if (!this.sees(...PREFIXES)) return inner();
    const { text, line } = this.take();
    if (text === "~" && this.sees(",", "]")) return { type: "name", name: "~", line };
    const operand = this.nested(this.isInList, () => this.prefixed(inner));
    if (text === "-" && operand.type === "literal" && typeof operand.value === "number") {
      return { ...operand, value: -operand.value };
    }
    return { type: "unary", operator: (SPELLINGS[text] ?? text) as UnaryOperator, operand, line };
  }

  /** Powers and transposes, which bind alike, from the left. */
  private power(): Expression {
    let left = this.indexed();
    while (this.sees("^", ".^", "**", "'", ".'")) {
      const { text, line } = this.take();
      left = text.endsWith("'")
        ? this.indexed({ type: "unary", operator: text as UnaryOperator, operand: left, line })
        : {
            type: "binary",
            operator: (SPELLINGS[text] ?? text) as BinaryOperator,
            left,
            right: this.prefixed(() => this.indexed()),
            line,
          };
    }
    return left;
  }

  private indexed(start = this.primary()): Expression {
    let target = start;
    while (this.sees("(", "{", ".") && !(this.isInList && this.next.isSpaced)) {
      const { text, line } = this.take();
      if (text === "(") target = { type: "call", target, args: this.arguments(")"), line };
      else if (text === "{") {
        target = {
          type: "index",
          target,
          args: this.arguments("}").map(({ value }) => value),
          line,
        };
      } else {
        target = {
          type: "member",
          target,
          name: this.sees("(") ? this.primary() : this.name(),
          line,
        };
      }
    }
    return target;
  }

  private arguments(closing: string): Argument[] {
    return this.nested(false, () => {
      const args: Argument[] = [];
      while (!this.accept(closing)) {
        const { from, line, kind } = this.next;
        // Name=Value is the pair 'Name', Value.
        if (kind === "name" && this.ahead(1).text === "=") {
          const { text } = this.take();
          args.push({ value: { type: "literal", value: text, line }, text });
          this.take();
        }
        const value: Expression = this.accept(":") ? { type: "slice", line } : this.expression();
        args.push({
          value,
          text: this.source.slice(from, Math.min(this.ahead(-1).to, from + 200)),
        });
        if (!this.sees(closing)) this.expect(",");
      }
      return args;
    });
  }

  private rows(closing: string): Expression[][] {
    return this.nested(true, () => {
      const rows: Expression[][] = [[]];
      while (!this.accept(closing)) {
        if (this.next.kind === "break" || this.sees(";")) {
          this.take();
          rows.push([]);
        } else if (this.accept(",")) {
          if (this.sees(",")) throw new InputError("an entry is missing between two commas");
        } else rows[rows.length - 1].push(this.expression());
      }
      return rows.filter((row) => row.length > 0);
    });
  }

  private primary(): Expression {
    const { kind, text, line } = this.next;
    if (!["number", "text", "name"].includes(kind) && !this.sees("(", "[", "{", "@")) {
      throw this.unexpected();
    }
    this.take();
    if (kind === "number") {
      const value = parseFloat(text.replace(/d/i, "e"));
      return /[ij]$/i.test(text)
        ? { type: "imaginary", value, line }
        : { type: "literal", value, line };
    }
    if (kind === "text") return { type: "literal", value: text, line };
    if (kind === "name") {
      return text === "end" ? { type: "end", line } : { type: "name", name: text, line };
    }
    if (text === "[") return { type: "matrix", rows: this.rows("]"), line };
    if (text === "{") return { type: "cell", rows: this.rows("}"), line };
    if (text === "(") {
      const inner = this.nested(false, () => this.expression());
      this.expect(")");
      return inner;
    }
    if (!this.sees("(")) return { type: "handle", name: this.name(), line };
    const formals = this.formals();
    const body = this.nested(this.isInList, () => this.expression());
    return { type: "lambda", definition: { name: "the anonymous function", formals, body }, line };
  }
}
