/** Carries out statements. */
import { spend } from "../limits.ts";
import { boxed, indexed } from "../matlab/indexing.ts";
import { fill } from "../python/indexing.ts";
import type { Expression, Of, Statement } from "../tree.ts";
import { emptyArray, itemsOf, truthOf } from "../values/coercion.ts";
import { countOf } from "../values/nd-array.ts";
import { binary } from "../values/operators.ts";
import { List, Slice, Unknown, isArray, known, tuple, type Value } from "../values/value.ts";
import { noteTruncation } from "./assignment.ts";
import { resultsOf } from "./expressions.ts";
import { hoist, imported } from "./files.ts";
import { classFrom, functionFrom } from "./functions.ts";
import { Raised, type Jump, type Machine, type Scope } from "./machine.ts";
import { withParameter } from "./parameters.ts";
import { mayJump, runLoop, speculate, spoilInside, spoilTarget } from "./trials.ts";

function attempt<Result>(
  machine: Machine,
  scope: Scope,
  line: number,
  compute: () => Result,
): Result | Unknown {
  try {
    return compute();
  } catch (error) {
    return machine.fromError(error, scope, line);
  }
}

const decided = (machine: Machine, test: Expression, scope: Scope): boolean | Unknown =>
  attempt(machine, scope, test.line, () => truthOf(machine.evaluate(test, scope)));

/** A statement that is there for its effect, which is not known if it could not be evaluated. */
function forEffect(machine: Machine, node: Expression, scope: Scope): void {
  const result = resultsOf(machine, node, scope, 0).at(0);
  if (!(result instanceof Unknown) || result.isHarmless) return;
  if (machine.isPython && node.type === "call") {
    const receiver = node.target.type === "member" ? [node.target.target] : [];
    const isForeign = machine.evaluate(node.target, scope) instanceof Unknown;
    for (const part of [...receiver, ...(isForeign ? node.args.map(({ value }) => value) : [])]) {
      if (part.type === "name" || part.type === "member") {
        spoilInside(machine, machine.evaluate(part, scope), result);
      }
    }
    return;
  }
  const head = node.type === "call" ? node.target : node;
  const name = head.type === "name" && scope.find(head.name) === undefined ? head.name : "";
  if (
    !machine.isPython &&
    name &&
    (head === node || /^(load|run|eval|evalin|assignin)$/.test(name))
  ) {
    const note = `was not carried out, so what "${name}" would define is missing.`;
    if (![...machine.notes].some((old) => old.endsWith(note))) {
      machine.notes.add(`Line ${node.line} ${note}`);
    }
    scope.missing ??= result;
  }
}

function assignAll(
  machine: Machine,
  { targets, value: source }: Of<Statement, "assign">,
  scope: Scope,
): void {
  const [first] = targets;
  const several = first.type === "tuple" ? first.items : [];
  let value: Value;
  if (!machine.isPython && first.type === "tuple") {
    value = tuple(resultsOf(machine, source, scope, several.length));
  } else if (source.type === "tuple" && source.items.length === several.length) {
    value = tuple(
      source.items.map((item, k) =>
        withParameter(machine, several[k], item, machine.evaluate(item, scope), scope),
      ),
    );
  } else value = withParameter(machine, first, source, machine.evaluate(source, scope), scope);
  for (const target of targets) machine.assign(target, value, scope);
}

/** Python's `x += y`, which changes an array or a list in place. */
function update(
  machine: Machine,
  { target, operator, value, line }: Of<Statement, "update">,
  scope: Scope,
): void {
  const old = machine.evaluate(target, scope);
  const change = machine.evaluate(value, scope);
  const result = attempt(machine, scope, line, (): Value => {
    if (old instanceof List && !old.isTuple && operator === "+") {
      spend(itemsOf(change).length);
      for (const item of [...itemsOf(change)]) old.items.push(item);
      machine.noteWrite(old);
      return old;
    }
    const whole = binary(operator, old, change, true);
    if (!isArray(old) || !isArray(whole) || old.size !== whole.size || old.flavour === "sympy") {
      return whole;
    }
    if (fill(old, whole)) noteTruncation(machine, line);
    machine.noteWrite(old.storage);
    return old;
  });
  if (result instanceof Unknown) spoilInside(machine, old, result);
  machine.assign(target, result, scope);
}

function branch(machine: Machine, statement: Of<Statement, "if">, scope: Scope): Jump | undefined {
  const truth = decided(machine, statement.test, scope);
  if (!(truth instanceof Unknown)) {
    return execute(machine, truth ? statement.yes : statement.no, scope);
  }
  speculate(machine, statement.yes, truth, scope);
  speculate(machine, statement.no, truth, scope);
  if (machine.loopDepth > 0 && mayJump([statement])) throw truth;
  return undefined;
}

function* passes(
  machine: Machine,
  loop: Of<Statement, "for" | "while">,
  scope: Scope,
): Generator<undefined> {
  if (loop.type === "while") {
    while (known(decided(machine, loop.test, scope))) yield;
    return;
  }
  const over = machine.evaluate(loop.over, scope);
  const items = machine.isPython ? itemsOf(over) : undefined;
  const count = (): number =>
    items?.length ?? (boxed(over).size && countOf(boxed(over).shape.slice(1)));
  for (let k = 0; k < count(); k++) {
    machine.assign(loop.target, items ? items[k] : indexed(over, [new Slice(), k + 1]), scope);
    yield;
  }
}

function repeat(
  machine: Machine,
  loop: Of<Statement, "for" | "while">,
  scope: Scope,
): Jump | undefined {
  return runLoop(machine, loop, scope, () => {
    const course = passes(machine, loop, scope);
    for (let isFirst = true; ; isFirst = false) {
      spend(1);
      const next = attempt(machine, scope, loop.line, () => course.next());
      if (next instanceof Unknown) {
        if (loop.type === "for") spoilTarget(machine, loop.target, next, scope);
        if (isFirst) speculate(machine, loop.body, next, scope);
        throw next;
      }
      if (next.done) return execute(machine, loop.after, scope);
      const jump = execute(machine, loop.body, scope);
      if (jump && jump.kind !== "continue") return jump.kind === "return" ? jump : undefined;
    }
  });
}

function guarded(
  machine: Machine,
  { body, handler, after }: Of<Statement, "try">,
  scope: Scope,
): Jump | undefined {
  let jump: Jump | undefined;
  try {
    jump = execute(machine, body, scope);
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
    jump = execute(machine, handler, scope);
  }
  return execute(machine, after, scope) ?? jump;
}

function share(
  machine: Machine,
  { type, names }: Of<Statement, "global" | "nonlocal">,
  scope: Scope,
): void {
  const home = !machine.isPython
    ? machine.globals
    : type === "global"
      ? scope.outermost
      : (scope.parent ?? scope);
  for (const name of names) {
    scope.shared.set(name, home);
    if (!machine.isPython && !home.variables.has(name)) {
      home.variables.set(name, scope.variables.get(name) ?? emptyArray());
    }
  }
}

function carryOut(machine: Machine, statement: Statement, scope: Scope): Jump | undefined {
  const { line } = statement;
  const define = (name: string, value: Value): void =>
    machine.store(scope.holderOf(name), name, value);
  switch (statement.type) {
    case "if":
      return branch(machine, statement, scope);
    case "for":
    case "while":
      return repeat(machine, statement, scope);
    case "try":
      return guarded(machine, statement, scope);
    case "break":
    case "continue":
      return { kind: statement.type };
    case "return":
      return {
        kind: "return",
        value: statement.value ? machine.evaluate(statement.value, scope) : null,
      };
    case "raise":
      throw new Raised(machine.unknown("the script raises an error there", scope, line, true));
    case "expression":
      forEffect(machine, statement.value, scope);
      break;
    case "assign":
      assignAll(machine, statement, scope);
      break;
    case "update":
      update(machine, statement, scope);
      break;
    case "function":
      if (machine.isPython) {
        define(statement.definition.name, functionFrom(machine, statement.definition, scope, line));
      }
      break;
    case "class":
      define(statement.name, classFrom(machine, statement, scope));
      break;
    case "import":
      for (const item of statement.items) {
        const value = attempt(machine, scope, line, () => imported(machine, item, scope, line));
        if (item.member === "*") scope.outermost.opened.push(value);
        else define(item.alias ?? item.member ?? item.module.split(".")[0], value);
      }
      break;
    case "global":
    case "nonlocal":
      share(machine, statement, scope);
      break;
    case "declare":
  }
  return undefined;
}

export function execute(
  machine: Machine,
  statements: readonly Statement[],
  scope: Scope,
): Jump | undefined {
  // Only nested functions are left to do here: those of a file are known before it runs.
  if (!machine.isPython && statements === scope.frame?.definition.body) {
    hoist(machine, statements, scope);
  }
  for (const statement of statements) {
    const jump = carryOut(machine, statement, scope);
    if (jump) return jump;
  }
  return undefined;
}
