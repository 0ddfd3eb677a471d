/**
 * The way in: evaluates a script, and tells what it found. Loops first get only a few steps. If a
 * needed value depends on one that was cut short, the script is evaluated again with that loop in full.
 */
import { InputError } from "../base/errors.ts";
import type { DesignCall, Fault, Language, Parameter } from "./findings.ts";
import { libraryValue } from "./library/index.ts";
import { Exhausted, SCRIPT_LIMITS, meter, resetMeter } from "./limits.ts";
import { parseMatlab } from "./matlab/parser.ts";
import { assign } from "./running/assignment.ts";
import { evaluate } from "./running/expressions.ts";
import { hoist } from "./running/files.ts";
import { holdsPlant } from "./running/functions.ts";
import {
  Machine,
  Raised,
  Scope,
  type Datum,
  type Jump,
  type Setup,
  type Surroundings,
} from "./running/machine.ts";
import { execute } from "./running/statements.ts";
import { designCallIn, runUncalled } from "./running/uncalled.ts";
import { nodesIn, type Expression, type Statement } from "./tree.ts";
import { Struct, Unknown, isArray, whyUnknown, type Value } from "./values/value.ts";
import { dataOf } from "./variables.ts";

const MOST_ROUNDS = 6;
const ROLE_NAME = /(^|\.)([A-EGQRSNVW]\d{0,2}|WI|K|P|sys|plant|Ts|poles)$/;

export interface Findings {
  data: Map<string, Datum>;
  calls: DesignCall[];
  parameters: Parameter[];
  faults: Fault[];
  notes: string[];
  warnings: string[];
  /** The sample times that the script gave matrices when it made systems of them, by their names. */
  periods: Record<string, number>;
}

class Evaluator extends Machine {
  evaluate(node: Expression, scope: Scope): Value {
    return evaluate(this, node, scope);
  }

  execute(statements: readonly Statement[], scope: Scope): Jump | undefined {
    return execute(this, statements, scope);
  }

  assign(target: Expression, value: Value, scope: Scope): void {
    assign(this, target, value, scope);
  }

  builtin(name: string, scope: Scope, line: number, module?: string): Value | undefined {
    return libraryValue(this, name, scope, line, module);
  }
}

/** Text that is only a matrix has no name. */
function bareValue(
  machine: Machine,
  statements: readonly Statement[],
  top: Scope,
): Map<string, Value> {
  const last = statements.findLast(({ type }) => type === "expression");
  const value = last?.type === "expression" ? machine.evaluate(last.value, top) : undefined;
  return new Map(
    value === undefined || (value instanceof Unknown && value.isHarmless) ? [] : [["", value]],
  );
}

function variablesAfter(machine: Machine, statements: readonly Statement[]): Map<string, Value> {
  const top = (machine.top = new Scope({ functions: new Map() }));
  if (machine.isPython) top.variables.set("__name__", "__main__");
  else hoist(machine, statements, top);
  let fields: Map<string, Value> | undefined;
  let isDone = false;
  try {
    for (const statement of statements) {
      machine.line = statement.line;
      if (execute(machine, [statement], top)) break;
    }
    isDone = true;
    if (machine.calls.size === 0) fields = runUncalled(machine, statements, top);
    if (
      !nodesIn(statements).some(({ type }) => /^(assign|function|class)$/.test(type)) &&
      machine.calls.size === 0
    ) {
      const bare = bareValue(machine, statements, top);
      if (
        [...top.variables.values()].every((value) => !isArray(value) && typeof value !== "number")
      ) {
        return bare;
      }
    }
  } catch (error) {
    if (!(error instanceof Raised || error instanceof Exhausted || error instanceof RangeError)) {
      throw error;
    }
    Object.assign(meter, { steps: 0, deadline: Infinity });
    const { steps, seconds } = SCRIPT_LIMITS;
    const reason =
      error instanceof Exhausted
        ? `the script does not end within the limits of ${steps} steps and ${seconds} seconds`
        : "it is nested too deeply";
    const unknown =
      error instanceof Raised ? error.unknown : machine.unknown(reason, top, machine.line);
    if (!isDone) {
      machine.notes.add(
        `Nothing after line ${unknown.fault.line} was carried out: ${unknown.fault.reason}.`,
      );
    }
    // What the lines that were not reached would have set is not known.
    const later =
      isDone || error instanceof Raised
        ? []
        : statements.filter(({ line }) => line >= machine.line);
    for (const node of nodesIn(
      later.map((statement) => (statement.type === "assign" ? statement.targets : statement)),
    )) {
      if (node.type === "name") top.variables.set(node.name, unknown);
    }
  }
  const own = new Map(
    [...top.shared.keys(), ...top.variables.keys()].map((name) => [name, top.find(name) ?? null]),
  );
  const inner = holdsPlant(own) ? undefined : (fields ?? machine.plantScope?.variables);
  const owner = machine.plantScope?.frame?.definition.name;
  if (inner && !fields && machine.calls.size === 0) {
    machine.notes.add(`The variables are those of the function ${owner}.`);
  }
  return new Map([...own, ...(inner ?? [])]);
}

/** The loops that were cut short, and that a design call or a matrix with a role depends on. */
function neededLoops(machine: Machine, variables: Map<string, Value>): object[] {
  const calls = [...machine.calls.values()];
  if (calls.length === 0 && !holdsPlant(variables)) return [...machine.cutLoops];
  const named = [...variables].flatMap(([name, value]): [string, Value][] =>
    value instanceof Struct
      ? [...value.fields].map(([field, inner]) => [`${name}.${field}`, inner])
      : [[name, value]],
  );
  const ofNames = named.flatMap(([name, value]) =>
    ROLE_NAME.test(name) ? (whyUnknown(value) ?? []) : [],
  );
  const withCalls = [...machine.cutLoops].filter(
    (loop) => calls.length === 0 && designCallIn(loop),
  );
  return [
    ...withCalls,
    ...(calls.length > 0 ? calls.map(({ unknown }) => unknown) : ofNames).flatMap(
      (unknown) => unknown?.loop ?? [],
    ),
  ];
}

/** A parser that keeps its trees, so that a loop is the same in each round. */
export async function parserFor(language: Language): Promise<Setup["parse"]> {
  const parse =
    language === "matlab" ? parseMatlab : (await import("./python/parser.ts")).parsePython;
  const trees = new Map<string, Statement[]>();
  return (text) => {
    if (!trees.has(text)) trees.set(text, parse(text));
    return trees.get(text) ?? [];
  };
}

export interface Script {
  text: string;
  language: Language;
  parameters: Record<string, number>;
  parse: Setup["parse"];
}

function findingsOf(
  { text, language, parameters, parse }: Script,
  surroundings: Surroundings,
): Findings {
  const statements = parse(text);
  const granted = new Set<object>();
  const deadline = performance.now() + 1000 * SCRIPT_LIMITS.seconds;
  for (let round = 1; ; round++) {
    resetMeter(deadline);
    const machine = new Evaluator({
      isPython: language === "python",
      surroundings,
      parameters,
      granted,
      parse,
    });
    const variables = variablesAfter(machine, statements);
    const needed = neededLoops(machine, variables);
    if (needed.length > 0 && round < MOST_ROUNDS) {
      for (const loop of round < MOST_ROUNDS - 1 ? needed : machine.cutLoops) granted.add(loop);
      continue;
    }
    resetMeter(Infinity);
    const calls = [...machine.calls.values()].map(({ call }) => call);
    const unreached = calls.length === 0 ? designCallIn(statements) : undefined;
    if (unreached && machine.warnings.size === 0) {
      machine.warnings.add(
        `The design call in line ${unreached.line} was not reached, so names give the roles, and the design may not be the script's.`,
      );
    }
    const periods = [...variables].flatMap(([name, value]) => {
      const period = isArray(value) ? machine.periods.get(value.storage) : undefined;
      return period === undefined ? [] : [[name, period] as const];
    });
    const found = {
      parameters: [...machine.parameters.values()],
      faults: machine.faults,
      notes: [...machine.notes],
      warnings: [...machine.warnings],
    };
    return { data: dataOf(variables), calls, periods: Object.fromEntries(periods), ...found };
  }
}

/** @throws InputError only if the script is too large to be read at all. Its faults are findings. */
export function evaluateScript(script: Script, surroundings: Surroundings): Findings {
  try {
    return findingsOf(script, surroundings);
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof Exhausted)) throw error;
    throw new InputError("The script is nested too deeply, or holds too much, to be read.");
  }
}
