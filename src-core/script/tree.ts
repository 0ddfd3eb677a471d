/** The tree that both languages are parsed to. */

/** Operators on entries. In MATLAB they are written with a point. */
export type EntryOperator =
  "+" | "-" | ".*" | "./" | ".^" | "//" | "%" | "&" | "|" | "==" | "!=" | "<" | "<=" | ">" | ">=";

/** What `*`, `/` and `^` mean depends on the language and the operands. */
export type BinaryOperator =
  EntryOperator | "*" | "/" | "\\" | ".\\" | "^" | "@" | "in" | "is" | "matches";

export type UnaryOperator = "-" | "+" | "not" | "~" | "'" | ".'";

export interface Argument {
  value: Expression;
  /** The keyword that it is passed by. */
  name?: string;
  spread?: "*" | "**";
  /** As the script has it. */
  text: string;
}

export interface Formal {
  name: string;
  fallback?: Expression;
  spread?: "*" | "**";
}

export interface Definition {
  name: string;
  formals: Formal[];
  /** MATLAB's output variables. */
  outputs?: string[];
  body: Statement[] | Expression;
  decorators?: string[];
}

export type Clause = { target: Expression; over: Expression } | { test: Expression };

export type Node =
  | { type: "literal"; value: number | bigint | string | boolean | null }
  | { type: "imaginary"; value: number }
  | { type: "name"; name: string }
  | { type: "unary"; operator: UnaryOperator; operand: Expression }
  | { type: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { type: "logical"; operator: "and" | "or"; left: Expression; right: Expression }
  | { type: "conditional"; test: Expression; yes: Expression; no: Expression }
  | { type: "range"; start: Expression; step?: Expression; stop: Expression }
  | { type: "slice"; start?: Expression; stop?: Expression; step?: Expression }
  /** MATLAB's last index. */
  | { type: "end" }
  | { type: "matrix" | "cell"; rows: Expression[][] }
  | { type: "list" | "tuple"; items: Expression[] }
  | { type: "starred"; operand: Expression }
  | { type: "dict"; entries: [key: Expression | undefined, value: Expression][] }
  | { type: "comprehension"; key?: Expression; element: Expression; clauses: Clause[] }
  /** In MATLAB also an index in round brackets. */
  | { type: "call"; target: Expression; args: Argument[] }
  /** Python's square brackets, and MATLAB's braces. */
  | { type: "index"; target: Expression; args: Expression[] }
  | { type: "member"; target: Expression; name: string | Expression }
  | { type: "lambda"; definition: Definition }
  | { type: "handle"; name: string }
  | { type: "unreadable"; reason: string };

export type Expression = Node & { line: number };

export interface Imported {
  /** Dotted, with leading points if it is relative. */
  module: string;
  /** What is taken from it, or `*`. */
  member?: string;
  alias?: string;
}

export type Command =
  | { type: "expression"; value: Expression }
  | { type: "assign"; targets: Expression[]; value: Expression }
  | { type: "update"; target: Expression; operator: BinaryOperator; value: Expression }
  /** A field of a dataclass that has no default. */
  | { type: "declare"; name: string }
  | { type: "if"; test: Expression; yes: Statement[]; no: Statement[] }
  | { type: "for"; target: Expression; over: Expression; body: Statement[]; after: Statement[] }
  | { type: "while"; test: Expression; body: Statement[]; after: Statement[] }
  | { type: "try"; body: Statement[]; handler: Statement[]; after: Statement[] }
  | { type: "break" | "continue" | "raise" }
  | { type: "return"; value?: Expression }
  | { type: "function"; definition: Definition }
  | { type: "class"; name: string; bases: Expression[]; body: Statement[]; isDataclass: boolean }
  | { type: "import"; items: Imported[] }
  | { type: "global" | "nonlocal"; names: string[] };

export type Statement = Command & { line: number };

export type Of<Tree extends { type: string }, Type> = Tree extends { type: infer Own }
  ? Type extends Own
    ? Tree
    : never
  : never;

/** Every node but the literals in or below these, except in the bodies of named functions and classes. */
export function nodesIn(
  root: unknown,
  found: (Expression | Statement)[] = [],
): (Expression | Statement)[] {
  if (typeof root !== "object" || root === null) return found;
  const { type } = root as { type?: string };
  if (type === "literal") return found;
  if (type) found.push(root as Expression | Statement);
  if (type === "function" || type === "class") return found;
  for (const child of Object.values(root)) nodesIn(child, found);
  return found;
}

/** Such as `p.mass`, if that is all that the expression is. */
export function dottedName(node: Expression): string | undefined {
  if (node.type === "name") return node.name;
  if (node.type !== "member" || typeof node.name !== "string") return undefined;
  const owner = dottedName(node.target);
  return owner && `${owner}.${node.name}`;
}

/** What stands for a statement that cannot be parsed: it spoils the names that it seems to set. */
export function unreadableStatement(line: number, reason: string, names: string[]): Statement {
  const value: Expression = { type: "unreadable", reason, line };
  const targets = names.map((name): Expression => ({ type: "name", name, line }));
  return names.length > 0
    ? { type: "assign", targets, value, line }
    : { type: "expression", value, line };
}
