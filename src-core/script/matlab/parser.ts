/** MATLAB's statements. One that cannot be parsed spoils what it sets, and the rest is read on. */
import { InputError } from "../../base/errors.ts";
import {
  unreadableStatement,
  type BinaryOperator,
  type Expression,
  type Statement,
} from "../tree.ts";
import { ExpressionParser } from "./expressions.ts";

const CLOSES_BLOCK = /^(end|else|case|otherwise|catch|function)/;

class Parser extends ExpressionParser {
  /** Whether functions close with `end`. If not, one reaches to the next. */
  private readonly hasClosedFunctions = ((): boolean => {
    const count = (pattern: RegExp): number =>
      this.tokens.filter(({ kind, text }) => kind === "keyword" && pattern.test(text)).length;
    return count(/^end/) >= count(/^(if|for|parfor|while|switch|try|function)$/);
  })();

  file(): Statement[] {
    const statements: Statement[] = [];
    for (;;) {
      statements.push(...this.block(true));
      if (this.take().kind === "eof") return statements;
    }
  }

  private endsStatement(): boolean {
    return this.next.kind === "break" || this.next.kind === "eof" || this.sees(",", ";");
  }

  private acceptKeyword(pattern: RegExp): boolean {
    return this.next.kind === "keyword" && pattern.test(this.next.text) && Boolean(this.take());
  }

  private block(holdsFunctions = false): Statement[] {
    return this.nested(false, () => {
      const statements: Statement[] = [];
      while (this.next.kind !== "eof") {
        const { kind, text } = this.next;
        if (
          kind === "keyword" &&
          CLOSES_BLOCK.test(text) &&
          !(holdsFunctions && text === "function")
        ) {
          break;
        }
        if (this.endsStatement()) this.take();
        else statements.push(...this.recovering());
      }
      return statements;
    });
  }

  private closedBlock(): Statement[] {
    const body = this.block();
    this.acceptKeyword(/^end/);
    return body;
  }

  /** Goes to the end of the statement that began there, and gives the names that it sets. */
  private skipFrom(start: number): string[] {
    const names: string[] = [];
    let [depth, isPastSign] = [0, false];
    for (this.at = start; this.next.kind !== "eof"; this.take()) {
      const { kind, text } = this.next;
      if (this.at > start && depth <= 0 && (this.endsStatement() || kind === "keyword")) break;
      if (kind === "break" && this.ahead(1).kind === "name" && this.ahead(2).text === "=") break;
      if (kind === "symbol") depth += Number("([{".includes(text)) - Number(")]}".includes(text));
      isPastSign ||= kind === "symbol" && /^[-+*/]?=$/.test(text);
      const isTarget = this.at === start || this.tokens[start].text === "[";
      if (kind === "name" && !isPastSign && isTarget) names.push(text);
    }
    return isPastSign ? names : [];
  }

  private recovering(): Statement[] {
    const [start, { line }] = [this.at, this.next];
    try {
      return this.next.kind === "keyword" ? this.compound() : [this.simple()];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const place = this.next.kind === "eof" ? line : this.next.line;
      return [unreadableStatement(place, error.message, this.skipFrom(start))];
    }
  }

  /** The expression after a keyword. If it cannot be parsed, the block still is. */
  private heading(): Expression {
    const [start, { line }] = [this.at, this.next];
    try {
      return this.expression();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.skipFrom(start);
      return { type: "unreadable", reason: error.message, line };
    }
  }

  private simple(): Statement {
    const { line } = this.next;
    const first = this.expression();
    let statement: Statement = { type: "expression", value: first, line };
    if (this.next.kind === "word") {
      const args = [];
      while (this.next.kind === "word") {
        const { text } = this.take();
        args.push({ value: { type: "literal" as const, value: text, line }, text });
      }
      statement.value = { type: "call", target: first, args, line };
    } else if (this.accept("=")) {
      const target: Expression =
        first.type === "matrix" ? { type: "tuple", items: first.rows.flat(), line } : first;
      statement = { type: "assign", targets: [target], value: this.expression(), line };
    } else if (this.sees("+=", "-=", "*=", "/=")) {
      const operator = this.take().text[0] as BinaryOperator;
      const value: Expression = {
        type: "binary",
        operator,
        left: first,
        right: this.expression(),
        line,
      };
      statement = { type: "assign", targets: [first], value, line };
    }
    if (!this.endsStatement() && this.next.kind !== "keyword") throw this.unexpected();
    return statement;
  }

  private compound(): Statement[] {
    const { text, line } = this.take();
    switch (text) {
      case "if":
        return [this.branches(line)];
      case "switch":
        return this.cases(this.heading());
      case "while":
        return [{ type: "while", test: this.heading(), body: this.closedBlock(), after: [], line }];
      case "for":
      case "parfor":
        return [this.loop(line)];
      case "try": {
        const body = this.block();
        if (this.acceptKeyword(/^catch$/) && this.next.kind === "name") this.take();
        return [{ type: "try", body, handler: this.closedBlock(), after: [], line }];
      }
      case "function":
        return [this.definition(line)];
      case "global":
      case "persistent": {
        const names = [];
        while (!this.endsStatement()) names.push(this.name());
        return [{ type: "global", names, line }];
      }
      default:
        return [{ type: text as "break" | "continue" | "return", line }];
    }
  }

  private branches(line: number): Statement {
    const [test, yes] = [this.heading(), this.block()];
    if (this.acceptKeyword(/^elseif$/)) {
      return {
        type: "if",
        test,
        yes,
        no: [this.nested(false, () => this.branches(this.next.line))],
        line,
      };
    }
    this.acceptKeyword(/^else$/);
    return { type: "if", test, yes, no: this.closedBlock(), line };
  }

  private cases(left: Expression): Statement[] {
    this.block();
    const { line } = this.next;
    if (!this.acceptKeyword(/^case$/)) {
      this.acceptKeyword(/^otherwise$/);
      return this.closedBlock();
    }
    const test: Expression = {
      type: "binary",
      operator: "matches",
      left,
      right: this.heading(),
      line,
    };
    return [
      { type: "if", test, yes: this.block(), no: this.nested(false, () => this.cases(left)), line },
    ];
  }

  private loop(line: number): Statement {
    const isBracketed = this.accept("(");
    const target: Expression = { type: "name", name: this.name(), line };
    this.expect("=");
    const over = this.heading();
    if (isBracketed) this.accept(")");
    return { type: "for", target, over, body: this.closedBlock(), after: [], line };
  }

  private definition(line: number): Statement {
    const outputs: string[] = [];
    if (this.accept("[")) {
      while (!this.accept("]")) if (!this.accept(",")) outputs.push(this.name());
      this.expect("=");
    } else if (this.ahead(1).text === "=") {
      outputs.push(this.name());
      this.take();
    }
    const [name, formals] = [this.name(), this.formals()];
    const body = this.block(this.hasClosedFunctions);
    this.acceptKeyword(/^end/);
    return { type: "function", definition: { name, formals, outputs, body }, line };
  }
}

export const parseMatlab = (source: string): Statement[] => new Parser(source).file();
