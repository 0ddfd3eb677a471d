/** The values of a script, in either language. */
import type { Complex } from "../../linalg/complex.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
import type { Fault } from "../findings.ts";
import type { Formula } from "./entries.ts";
import { NdArray } from "./nd-array.ts";

/** What could not be evaluated. It is returned or thrown alike, and keeps its first cause. */
export class Unknown extends Error {
  readonly fault: Fault;
  /** The loop that was cut short, if it may yet be known with more steps. */
  loop?: object;
  /** Whether it comes from a library, whose functions leave their arguments as they are. */
  isHarmless = false;

  constructor(fault: Fault) {
    super(fault.reason);
    this.fault = fault;
  }
}

export class System {
  readonly model: LinearModel;

  /** Of a generalized plant, how many outputs are measured and how many inputs are controls. */
  readonly partition?: readonly number[];

  constructor(model: LinearModel, partition?: readonly number[]) {
    this.model = model;
    this.partition = partition;
  }
}

/** A list or a tuple of Python. */
export class List {
  readonly items: Value[];
  readonly isTuple: boolean;
  spoiled?: Unknown;

  constructor(items: Value[], isTuple = false) {
    this.items = items;
    this.isTuple = isTuple;
  }
}

export class Dict {
  /** Each key with its value, under the key's text. */
  readonly pairs = new Map<string, [Value, Value]>();
  spoiled?: Unknown;
}

/** A struct of MATLAB, or an object, class or module of Python. */
export class Struct {
  readonly fields: Map<string, Value>;
  /** Where a field that it lacks is looked for: an object's class, or a class's bases. */
  parents: Struct[] = [];
  /** Of a class: the fields that its constructor takes, if it is a dataclass. */
  declared?: string[];
  isClass = false;

  constructor(fields: Iterable<[string, Value]> = []) {
    this.fields = fields instanceof Map ? (fields as Map<string, Value>) : new Map(fields);
  }

  find(name: string): Value | undefined {
    if (this.fields.has(name)) return this.fields.get(name);
    return this.parents.map((parent) => parent.find(name)).find((value) => value !== undefined);
  }
}

/** A module of a Python library, by its dotted name. */
export class Library {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }
}

/** Python's slice, and with no bounds MATLAB's colon. */
export class Slice {
  readonly bounds: readonly [start?: number, stop?: number, step?: number];

  constructor(bounds: Slice["bounds"] = []) {
    this.bounds = bounds;
  }
}

export interface Arguments {
  args: Value[];
  named: Map<string, Value>;
  /** How many results MATLAB asks for. */
  outputs: number;
  /** The text of each positional argument, and of the others by their keywords. */
  written?: Map<number | string, string>;
}

export class Callable {
  readonly name: string;
  /** Several results are a tuple to Python. */
  readonly call: (given: Arguments) => Value | Value[];
  /** How it is found on an object: with that object as its first argument, or called at once. */
  binds?: "object" | "class" | "property";
  /** Whether it can be called with no arguments. */
  needsNothing = false;
  isHarmless = true;

  constructor(name: string, call: Callable["call"]) {
    this.name = name;
    this.call = call;
  }
}

/** Python's integers are bigints, and its None is null. A 1×1 array of MATLAB is its entry. */
export type Value =
  | number
  | bigint
  | boolean
  | string
  | null
  | Complex
  | Formula
  | NdArray<Value>
  | System
  | List
  | Dict
  | Struct
  | Library
  | Slice
  | Callable
  | Unknown;

export const isArray = (value: unknown): value is NdArray<Value> => value instanceof NdArray;

export const isComplex = (value: unknown): value is Complex =>
  typeof value === "object" && value !== null && "im" in value;

export const tuple = (items: Value[]): List => new List(items, true);

export function whyUnknown(value: Value | undefined): Unknown | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof Unknown) return value;
  if (isArray(value)) return value.storage.spoiled as Unknown | undefined;
  return value instanceof List || value instanceof Dict ? value.spoiled : undefined;
}

/** @throws Unknown if it is. */
export function known(value: Value): Value {
  const unknown = whyUnknown(value);
  if (unknown) throw unknown;
  return value;
}
