/** The state of an evaluation. The evaluator's parts call each other through it. */
import { InputError, NumericalError } from "../../base/errors.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
import type { DesignCall, Fault, Parameter } from "../findings.ts";
import { spend } from "../limits.ts";
import type { Definition, Expression, Statement } from "../tree.ts";
import { Unknown, type Callable, type Struct, type Value } from "../values/value.ts";

const MOST_FAULTS = 200;
const FAULT_STEPS = 200;

/** A matrix or a system, or why there is none. */
export type Datum =
  | { matrix: Matrix; isVector?: boolean }
  | { system: LinearModel }
  | { reason: string; fault?: Fault };

/** All that a script can reach outside itself. Paths lead down from its folder. */
export interface Surroundings {
  textOf(path: string): string | undefined;
  dataOf(path: string): Map<string, Datum> | undefined;
}

export interface ScriptFile {
  /** Missing for the script itself. */
  path?: string;
  /** MATLAB's local functions. */
  functions: Map<string, Callable>;
}

export class Scope {
  readonly variables = new Map<string, Value>();
  /** Names that live in another scope. */
  readonly shared = new Map<string, Scope>();
  /** What `import *` has opened. */
  readonly opened: Value[] = [];
  readonly parent?: Scope;
  file: ScriptFile;
  /** Why it is not known whether the function has returned already. */
  doubt?: Unknown;
  /** Of a function's call. */
  frame?: { definition: Definition; given: number; outputs: number; owner?: Struct };
  /** The line of a `load` or a script that could not be carried out. */
  missing?: Unknown;

  constructor(file: ScriptFile, parent?: Scope) {
    this.file = file;
    this.parent = parent;
  }

  get outermost(): Scope {
    return this.parent?.outermost ?? this;
  }

  holderOf(name: string): Map<string, Value> {
    return (this.shared.get(name) ?? this).variables;
  }

  find(name: string): Value | undefined {
    const value = this.holderOf(name).get(name);
    return value === undefined ? this.parent?.find(name) : value;
  }
}

/** How a statement ends, if not by going on. */
export type Jump = { kind: "break" | "continue" } | { kind: "return"; value: Value };

/** The script raises an error, or exits. */
export class Raised extends Error {
  readonly unknown: Unknown;

  constructor(unknown: Unknown) {
    super(unknown.message);
    this.unknown = unknown;
  }
}

/** Variables by their holder, and arrays and lists that were changed in place. */
export type Writes = Map<Map<string, Value> | { spoiled?: Error }, Set<string>>;

export interface Setup {
  isPython: boolean;
  surroundings: Surroundings;
  parameters: Record<string, number>;
  /** The loops that may run to their end. */
  granted: ReadonlySet<object>;
  parse(text: string): Statement[];
}

export abstract class Machine {
  readonly setup: Setup;
  readonly isPython: boolean;
  readonly faults: Fault[] = [];
  readonly notes = new Set<string>();
  /** Why a design from the script's names may not be the script's own. */
  readonly warnings = new Set<string>();
  /** By the lines that lead to them, so that a call in a loop counts once. */
  readonly calls = new Map<string, { call: DesignCall; unknown?: Unknown }>();
  /** With their repetitions. */
  callCount = 0;
  readonly parameters = new Map<object, Parameter>();
  readonly cutLoops = new Set<object>();
  readonly modules = new Map<string, Value | undefined>();
  readonly folders = [""];
  /** MATLAB's global variables. */
  readonly globals = new Scope({ functions: new Map() });
  /** The first function of the script that had a plant among its variables. */
  plantScope?: Scope;
  /** Arrays that only one variable holds, and those that are another's transpose. */
  readonly owned = new WeakSet<object>();
  readonly transposes = new WeakSet<object>();
  /** The sample time of the system that an array was made the A of. */
  readonly periods = new WeakMap<object, number>();
  /** The latest sample time that a system was given. */
  sampleTime?: number;
  /** The line that gave a transfer function states of Gainsmith's choice. */
  realizedAt?: number;
  /** The calls that are under way. */
  readonly stack: { definition?: Definition; line: number }[] = [];
  /** The sizes that `end` stands for. */
  readonly ends: (() => number)[] = [];
  /** Of what is being tried out: a loop, or a branch on an unknown. */
  trials: { writes: Writes; condition?: Unknown }[] = [];
  loopDepth = 0;
  /** The script's own variables, and the line of its statement that is running. */
  top?: Scope;
  line = 1;

  constructor(setup: Setup) {
    this.setup = setup;
    this.isPython = setup.isPython;
  }

  /** Never throws for a fault of the script: the value is then an Unknown. */
  abstract evaluate(node: Expression, scope: Scope): Value;
  abstract execute(statements: readonly Statement[], scope: Scope): Jump | undefined;
  abstract assign(target: Expression, value: Value, scope: Scope): void;
  /** The library's function or constant: MATLAB's by its name, and Python's by its module too. */
  abstract builtin(name: string, scope: Scope, line: number, module?: string): Value | undefined;

  /** @param isQuiet Whether it is no fault of the script, as a plot is not. */
  unknown(reason: string, scope: Scope, line: number, isQuiet = false): Unknown {
    spend(FAULT_STEPS);
    const fault = { fileName: scope.file.path, line, reason: reason.replace(/\.$/, "") };
    const isNew = (): boolean =>
      !this.faults.some((old) => old.line === line && old.fileName === fault.fileName);
    if (!isQuiet && this.faults.length < MOST_FAULTS && isNew()) this.faults.push(fault);
    return Object.assign(new Unknown(fault), { isHarmless: isQuiet });
  }

  /** What an error makes of a value. Anything that is no fault of the script is thrown on. */
  fromError(error: unknown, scope: Scope, line: number): Unknown {
    if (error instanceof Unknown) return error;
    if (
      error instanceof InputError ||
      error instanceof NumericalError ||
      error instanceof RangeError
    ) {
      return this.unknown(
        error.message.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase()),
        scope,
        line,
      );
    }
    throw error;
  }

  noteWrite(holder: Map<string, Value> | { spoiled?: Error }, name = ""): void {
    for (const { writes } of this.trials) {
      writes.set(holder, (writes.get(holder) ?? new Set<string>()).add(name));
    }
  }

  store(holder: Map<string, Value>, name: string, value: Value): void {
    holder.set(name, value);
    this.noteWrite(holder, name);
  }
}
