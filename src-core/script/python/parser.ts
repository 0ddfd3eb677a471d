/** Python's statements. One that cannot be parsed spoils what it sets, and the rest is read on. */
import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/python";
import { InputError } from "../../base/errors.ts";
import {
  unreadableStatement,
  type BinaryOperator,
  type Imported,
  type Statement,
} from "../tree.ts";
import { ExpressionReader, childrenOf, splitAt } from "./expressions.ts";

/** The first error in a statement, apart from those in the statements of its blocks. */
function errorIn(node: SyntaxNode): number | undefined {
  let place: number | undefined;
  node.cursor().iterate(({ type, from, name }) => {
    if (type.isError) place ??= from;
    return place === undefined && name !== "Body" && name !== "FormatString";
  });
  return place;
}

class Reader extends ExpressionReader {
  block(node: SyntaxNode | null | undefined): Statement[] {
    const parts = node
      ? childrenOf(node).filter(({ name, from, to }) => name !== ":" && name !== ";" && to > from)
      : [];
    return parts.flatMap((part) => {
      const place = part.name === "StatementGroup" ? undefined : errorIn(part);
      try {
        if (place !== undefined) {
          throw new InputError("its syntax is not Python's, or a closing bracket is missing");
        }
        return this.nested(() => this.statement(part, this.lineOf(part)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const assignments = this.textOf(part).matchAll(
          /^[ \t]*([\p{L}_][\w, ]{0,200})(?:[[.][^=\n]{0,200})?[-+*/]?=(?!=)/gmu,
        );
        const names = [...assignments].flatMap(([, targets]) =>
          targets.split(/[, ]+/).filter(Boolean),
        );
        return unreadableStatement(this.lineOf(part), error.message, names);
      }
    });
  }

  private statement(node: SyntaxNode, line: number, decorators: string[] = []): Statement[] {
    const parts = childrenOf(node);
    const bodies = (): Statement[][] => node.getChildren("Body").map((body) => this.block(body));
    const heading = parts.slice(
      1,
      Math.max(
        1,
        parts.findIndex(({ name }) => name === "Body"),
      ),
    );
    switch (node.name) {
      case "StatementGroup":
        return this.block(node);
      case "ExpressionStatement":
        return [{ type: "expression", value: this.sequence(parts), line }];
      case "AssignStatement": {
        const sides = splitAt(
          parts.filter(({ name }) => name !== "TypeDef"),
          "AssignOp",
        ).map((side) => this.sequence(side));
        if (sides.length === 1) return [{ type: "declare", name: this.textOf(parts[0]), line }];
        return [
          { type: "assign", targets: sides.slice(0, -1), value: sides[sides.length - 1], line },
        ];
      }
      case "UpdateStatement": {
        const operator = this.textOf(parts[1])
          .slice(0, -1)
          .replace("^", "xor")
          .replace("**", "^") as BinaryOperator;
        return [
          {
            type: "update",
            target: this.expression(parts[0]),
            operator,
            value: this.sequence(parts.slice(2)),
            line,
          },
        ];
      }
      case "IfStatement":
        return splitAt(parts.slice(1), "elif", "else").reduceRight<Statement[]>((no, branch) => {
          const yes = this.block(branch.at(-1));
          return branch.length === 1
            ? yes
            : [{ type: "if", test: this.expression(branch[0]), yes, no, line }];
        }, []);
      case "ForStatement": {
        const [target, over] = splitAt(heading, "in").map((part) => this.sequence(part));
        const [body, after = []] = bodies();
        return [{ type: "for", target, over, body, after, line }];
      }
      case "WhileStatement": {
        const [body, after = []] = bodies();
        return [{ type: "while", test: this.sequence(heading), body, after, line }];
      }
      case "TryStatement": {
        const after = (keyword: string): Statement[] =>
          this.block(
            splitAt(parts, keyword)
              .at(1)
              ?.find(({ name }) => name === "Body"),
          );
        return [
          {
            type: "try",
            body: [...after("try"), ...after("else")],
            handler: after("except"),
            after: after("finally"),
            line,
          },
        ];
      }
      case "WithStatement": {
        const opened = splitAt(heading, ",").flatMap((item): Statement[] =>
          item.length === 3
            ? [
                {
                  type: "assign",
                  targets: [this.expression(item[2])],
                  value: this.expression(item[0]),
                  line,
                },
              ]
            : [],
        );
        return [...opened, ...bodies().flat()];
      }
      case "DecoratedStatement":
        return this.statement(
          parts[parts.length - 1],
          line,
          parts.slice(0, -1).map((part) => this.textOf(part)),
        );
      case "FunctionDefinition": {
        const [name, formals] = [this.nameOf(node), this.formals(node.getChild("ParamList"))];
        return [
          {
            type: "function",
            definition: { name, formals, body: bodies().flat(), decorators },
            line,
          },
        ];
      }
      case "ClassDefinition": {
        const list = node.getChild("ArgList");
        const bases = list ? this.arguments(list).map(({ value }) => value) : [];
        const isDataclass = /dataclass|NamedTuple/.test(
          [...decorators, list ? this.textOf(list) : ""].join(),
        );
        return [
          {
            type: "class",
            name: this.nameOf(node),
            bases,
            body: bodies().flat(),
            isDataclass,
            line,
          },
        ];
      }
      case "ReturnStatement":
        return [
          {
            type: "return",
            value: parts.length > 1 ? this.sequence(parts.slice(1)) : undefined,
            line,
          },
        ];
      case "BreakStatement":
      case "ContinueStatement":
      case "RaiseStatement":
        return [{ type: parts[0].name as "break" | "continue" | "raise", line }];
      case "ImportStatement":
        return [{ type: "import", items: this.imports(parts), line }];
      case "ScopeStatement": {
        const names = node.getChildren("VariableName").map((name) => this.textOf(name));
        return [{ type: parts[0].name as "global" | "nonlocal", names, line }];
      }
      case "PassStatement":
      case "AssertStatement":
      case "PrintStatement":
        return [];
      case "DeleteStatement":
        return node.getChildren("MemberExpression").map((member) => ({
          type: "assign",
          targets: [this.expression(member)],
          value: { type: "unreadable", reason: "del is not evaluated", line },
          line,
        }));
      default:
        throw new InputError("this kind of statement is not evaluated");
    }
  }

  private nameOf(definition: SyntaxNode): string {
    return this.textOf(definition.getChild("VariableName") ?? { from: 0, to: 0 });
  }

  private imports(parts: SyntaxNode[]): Imported[] {
    const joined = (nodes: SyntaxNode[]): string => nodes.map((node) => this.textOf(node)).join("");
    const [origin, list] = splitAt(
      parts.filter(({ name }) => !"()".includes(name)),
      "import",
    );
    return splitAt(list, ",")
      .filter((item) => item.length > 0)
      .map((item) => {
        const [name, alias] = splitAt(item, "as").map(joined);
        return origin.length > 0
          ? { module: joined(origin.slice(1)), member: name, alias }
          : { module: name, alias };
      });
  }
}

/** Without a console's prompts, a notebook's magics, and the indentation that all lines share. */
function plain(source: string): string {
  const text = source
    .replace(/\r\n?/g, "\n")
    .replace(/^>>> ?|^[%!][a-z].*/gm, "")
    // Lezer does not know a number that ends in its point.
    .replace(/(?<![\w.])\d{1,40}\.(?:(?![\w.])|(?=e[-+]?\d|j\b))/gi, (number) => `${number}0`);
  const indent = /^[ \t]*(?=[^\s#])/m.exec(text)?.[0] ?? "";
  return `${indent ? text.replaceAll(new RegExp(`^${indent}`, "gm"), "") : text}\n`;
}

export function parsePython(source: string): Statement[] {
  // A long row of numbers gets a name in place of a tree, which would take ten times as long.
  const rows = new Map<string, (number | bigint)[]>();
  const text = plain(source).replace(
    /(?<![\w\])] ?)\[([-+\d.eE,\s]{400,})\]/g,
    (whole, inner: string) => {
      const words = inner.replace(/,\s*$/, "").split(",");
      if (words.some((word) => word.trim() === "" || Number.isNaN(Number(word)))) return whole;
      const name = `__row_${rows.size}__`;
      rows.set(
        name,
        words.map((word) => (/^\s*-?\d{1,15}\s*$/.test(word) ? BigInt(word) : Number(word))),
      );
      return `(${name}${inner.replace(/[^\n]+/g, "")})`;
    },
  );
  return new Reader(text, rows).block(parser.parse(text).topNode);
}
