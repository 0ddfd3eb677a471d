/** From Lezer's tree of a Python expression to ours. */
import type { SyntaxNode } from "@lezer/common";
import { InputError } from "../../base/errors.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import type {
  Argument,
  BinaryOperator,
  Clause,
  Expression,
  Formal,
  UnaryOperator,
} from "../tree.ts";

const PRECEDENCE = [
  ["or"],
  ["and"],
  ["not"],
  ["==", "!=", "<", "<=", ">", ">=", "in", "not in", "is", "is not"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "//", "%", "@"],
  ["sign"],
  ["**"],
];
const levelOf = (operator: string): number =>
  PRECEDENCE.findIndex((level) => level.includes(operator));
const COMPARISON = levelOf("==");

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== "Comment") children.push(child);
  }
  return children;
}

export function splitAt(nodes: SyntaxNode[], ...names: string[]): SyntaxNode[][] {
  const groups: SyntaxNode[][] = [[]];
  for (const node of nodes) {
    if (names.includes(node.name)) groups.push([]);
    else groups[groups.length - 1].push(node);
  }
  return groups;
}

const itemsIn = (nodes: SyntaxNode[]): SyntaxNode[][] =>
  splitAt(nodes, ",").filter((item) => item.length > 0);

export function binary(written: string, left: Expression, right: Expression): Expression {
  const { line } = left;
  if (written === "and" || written === "or") {
    return { type: "logical", operator: written, left, right, line };
  }
  if (written === "not in" || written === "is not") {
    return {
      type: "unary",
      operator: "not",
      operand: binary(written === "not in" ? "in" : "is", left, right),
      line,
    };
  }
  if (["^", "<<", ">>"].includes(written)) {
    const advice = written === "^" ? "; a power is written **" : "";
    return {
      type: "unreadable",
      reason: `the operator ${written} on bits is not evaluated${advice}`,
      line,
    };
  }
  return {
    type: "binary",
    operator: (written === "**" ? "^" : written) as BinaryOperator,
    left,
    right,
    line,
  };
}

export class ExpressionReader {
  protected readonly source: string;
  private readonly lineStarts = [0];
  private depth = 0;

  private readonly rows: ReadonlyMap<string, (number | bigint)[]>;

  /** @param rows The lists of numbers that some names stand for. */
  constructor(source: string, rows: ExpressionReader["rows"]) {
    this.rows = rows;
    this.source = source;
    for (const { index } of source.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  protected lineOf({ from }: { from: number }): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= from) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  protected textOf({ from, to }: { from: number; to: number }): string {
    return this.source.slice(from, to);
  }

  protected nested<Result>(read: () => Result): Result {
    if (this.depth >= SCRIPT_LIMITS.nesting) {
      throw new InputError(`it is nested more than ${SCRIPT_LIMITS.nesting} levels deep`);
    }
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  /** One expression, or with commas a tuple. */
  protected sequence(nodes: SyntaxNode[]): Expression {
    const items = this.items(nodes);
    if (items.length === 0) throw new InputError("an expression is missing");
    return nodes.some(({ name }) => name === ",")
      ? { type: "tuple", items, line: items[0].line }
      : items[0];
  }

  protected formals(list: SyntaxNode | null): Formal[] {
    const nodes = list ? childrenOf(list).filter(({ name }) => !"()".includes(name)) : [];
    return itemsIn(nodes).flatMap((parts) => {
      const variable = parts.find(({ name }) => name === "VariableName");
      const fallback = splitAt(parts, "AssignOp").at(1);
      const spread = (["*", "**"] as const).find((stars) => stars === this.textOf(parts[0]));
      return variable
        ? { name: this.textOf(variable), fallback: fallback && this.sequence(fallback), spread }
        : [];
    });
  }

  protected arguments(list: SyntaxNode): Argument[] {
    const inner = childrenOf(list).slice(1, -1);
    if (inner.some(({ name }) => name === "for")) {
      return [{ value: this.comprehension(inner), text: "…" }];
    }
    return itemsIn(inner).map((parts) => {
      const last = parts[parts.length - 1];
      return {
        value: this.expression(last),
        name: parts.length === 3 ? this.textOf(parts[0]) : undefined,
        spread: parts.length === 2 ? (this.textOf(parts[0]) as "*" | "**") : undefined,
        text: this.textOf({ from: last.from, to: Math.min(last.to, last.from + 200) }),
      };
    });
  }

  protected expression(node: SyntaxNode): Expression {
    return this.nested(() => this.converted(node, this.lineOf(node)));
  }

  private items(nodes: SyntaxNode[]): Expression[] {
    return itemsIn(nodes).map((parts) => {
      const operand = this.expression(parts[parts.length - 1]);
      return parts.length > 1 ? { type: "starred", operand, line: operand.line } : operand;
    });
  }

  private converted(node: SyntaxNode, line: number): Expression {
    const parts = childrenOf(node);
    const inner = parts.slice(1, -1);
    switch (node.name) {
      case "VariableName": {
        const items = this.rows
          .get(this.textOf(node))
          ?.map((value): Expression => ({ type: "literal", value, line }));
        return items
          ? { type: "list", items, line }
          : { type: "name", name: this.textOf(node), line };
      }
      case "Number":
        return this.number(this.textOf(node).replaceAll("_", ""), line);
      case "String":
        return {
          type: "literal",
          value: this.textOf(node).replace(/^\w*("""|'''|"|')([^]*)\1$/, "$2"),
          line,
        };
      case "ContinuedString":
        return parts
          .map((part) => this.expression(part))
          .reduce((left, right) => binary("+", left, right));
      case "Boolean":
        return { type: "literal", value: this.textOf(node) === "True", line };
      case "None":
        return { type: "literal", value: null, line };
      case "ParenthesizedExpression":
        return this.sequence(inner);
      case "TupleExpression":
        return { type: "tuple", items: this.items(inner), line };
      case "ArrayExpression":
      case "SetExpression":
        return { type: "list", items: this.items(inner), line };
      case "DictionaryExpression":
        return {
          type: "dict",
          entries: itemsIn(inner).map((entry) => [
            entry.length === 3 ? this.expression(entry[0]) : undefined,
            this.expression(entry[entry.length - 1]),
          ]),
          line,
        };
      case "ComprehensionExpression":
      case "ArrayComprehensionExpression":
      case "DictionaryComprehensionExpression":
        return this.comprehension(inner);
      case "BinaryExpression":
      case "UnaryExpression":
        return this.byPrecedence(this.flattened(node).reverse(), 0);
      case "ConditionalExpression": {
        const [yes, test, no] = splitAt(parts, "if", "else").map((part) => this.sequence(part));
        return { type: "conditional", test, yes, no, line };
      }
      case "LambdaExpression": {
        const [formals, body] = [
          this.formals(node.getChild("ParamList")),
          this.sequence(parts.slice(-1)),
        ];
        return { type: "lambda", definition: { name: "the lambda", formals, body }, line };
      }
      case "CallExpression":
        return {
          type: "call",
          target: this.expression(parts[0]),
          args: this.arguments(parts[1]),
          line,
        };
      case "MemberExpression": {
        const target = this.expression(parts[0]);
        if (parts.length === 3) {
          return { type: "member", target, name: this.textOf(parts[2]), line };
        }
        return {
          type: "index",
          target,
          args: [this.sequence(childrenOf(parts[1]).slice(1, -1))],
          line,
        };
      }
      case "Slice": {
        const [start, stop, step] = splitAt(parts, ":").map((part) =>
          part.length > 0 ? this.sequence(part) : undefined,
        );
        return { type: "slice", start, stop, step, line };
      }
      default:
        return {
          type: "unreadable",
          reason: `${this.textOf(node).slice(0, 30)} is not evaluated`,
          line,
        };
    }
  }

  private number(text: string, line: number): Expression {
    if (/j$/i.test(text)) return { type: "imaginary", value: parseFloat(text), line };
    return { type: "literal", value: /^\d{1,30}$/.test(text) ? BigInt(text) : Number(text), line };
  }

  private comprehension(nodes: SyntaxNode[]): Expression {
    const [head, ...loops] = splitAt(nodes, "for");
    const clauses = loops.flatMap((loop): Clause[] => {
      const [target, over, ...tests] = splitAt(loop, "in", "if").map((part) => this.sequence(part));
      return [{ target, over }, ...tests.map((test) => ({ test }))];
    });
    const element = this.sequence(head.slice(-1));
    const key = head.length === 3 ? this.expression(head[0]) : undefined;
    return { type: "comprehension", key, element, clauses, line: element.line };
  }

  /** Operands and operators in their order. Lezer lets `not` take in a following `or`, so they are grouped anew. */
  private flattened(root: SyntaxNode): (Expression | string)[] {
    const flat: (Expression | string)[] = [];
    for (const pending = [root]; pending.length > 0;) {
      const node = pending.pop() as SyntaxNode;
      if (/^(Binary|Unary)Expression$/.test(node.name)) pending.push(...childrenOf(node).reverse());
      else if (!/Op$|^(and|or|not|in|is)$/.test(node.name)) flat.push(this.expression(node));
      else if (
        (node.name === "in" && flat.at(-1) === "not") ||
        (node.name === "not" && flat.at(-1) === "is")
      ) {
        flat.push(`${flat.pop() as string} ${node.name}`);
      } else flat.push(this.textOf(node));
    }
    return flat;
  }

  /** @param stack With the next operand or operator last. */
  private byPrecedence(stack: (Expression | string)[], loosest: number): Expression {
    const first = stack.pop();
    if (first === undefined) throw new InputError("an operand is missing");
    let left = typeof first === "string" ? this.prefixed(first as UnaryOperator, stack) : first;
    let compared: Expression | undefined;
    while (stack.length > 0 && levelOf(stack.at(-1) as string) >= loosest) {
      const operator = stack.pop() as string;
      const level = levelOf(operator);
      const right = this.nested(() =>
        this.byPrecedence(stack, operator === "**" ? level : level + 1),
      );
      // a < b < c is a < b and b < c.
      left =
        level === COMPARISON && compared
          ? binary("and", left, binary(operator, compared, right))
          : binary(operator, left, right);
      compared = level === COMPARISON ? right : undefined;
    }
    return left;
  }

  private prefixed(operator: UnaryOperator, stack: (Expression | string)[]): Expression {
    const operand = this.nested(() =>
      this.byPrecedence(stack, levelOf(operator === "not" ? "not" : "sign")),
    );
    return { type: "unary", operator, operand, line: operand.line };
  }
}
