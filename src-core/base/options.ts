/** Options are declared once, and the forms, the help and the validation all follow from that. */
import { InputError } from "./errors.ts";
import { formatList, formatNumber } from "./wording.ts";

export type OptionValue = number | string | boolean;
export type OptionValues = Record<string, OptionValue>;

export interface NumberRange {
  above?: number;
  atLeast?: number;
  below?: number;
  atMost?: number;
  integer?: boolean;
}

/** An option takes a number in `range`, one of `words`, or true or false if it has neither. */
export interface Option<Value extends OptionValue = OptionValue> {
  description: string;
  default: Value;
  /** What a form starts with in place of the default. A run records it like a typed value. */
  suggested?: Value;
  range?: NumberRange;
  words?: readonly string[];
  /** What a form calls it, if not by its key. */
  label?: string;
  /** The part of a form that it is folded away in. */
  section?: Section;
  /** The decades on each side that a slider for it spans. Without this it has none. */
  slider?: number;
}

export interface Section {
  title: string;
  note?: string;
  /** Whether its options are alike, one for each signal, and need no description of their own. */
  isList?: boolean;
}

export type OptionTable = Record<string, Option>;

export type ValuesOf<Table extends OptionTable> = { [Key in keyof Table]: Table[Key]["default"] };

export function numeric(description: string, value: number, range: NumberRange): Option<number> {
  return { description, default: value, range };
}

/** A number that the method picks by itself unless it is given. */
export function automatic(description: string, range: NumberRange): Option<number | "auto"> {
  return { description, default: "auto", range, words: ["auto"] };
}

/** The first word is the default. */
export function choice<const Word extends string>(
  description: string,
  words: readonly Word[],
): Option<Word> {
  return { description, default: words[0], words };
}

export function flag(description: string, value = false): Option<boolean> {
  return { description, default: value };
}

/** The two options of every iteration. */
export function stoppingRule(
  measure: string,
  tol: number,
  maxIterations: number,
): { tol: Option<number>; maxIterations: Option<number> } {
  const stepRange = { atLeast: 1, atMost: 1_000_000, integer: true };
  return {
    tol: numeric(`Stop when ${measure} is at most this`, tol, { above: 0, below: 1 }),
    maxIterations: numeric("Give up after this many steps", maxIterations, stepRange),
  };
}

/** The values that an option accepts, in words. */
export function describeValues({ range, words }: Option): string {
  if (!range) return formatList(words ?? ["true", "false"], "or");
  const bounds: [string, number | undefined][] = [
    [">", range.above],
    ["≥", range.atLeast],
    ["<", range.below],
    ["≤", range.atMost],
  ];
  const limits = bounds.flatMap(([sign, at]) =>
    at === undefined ? [] : `${sign} ${formatNumber(at)}`,
  );
  const number = `${range.integer ? "a whole number" : "a number"} ${limits.join(" and ")}`.trim();
  return [number, ...(words ?? [])].join(", or ");
}

function isInRange(value: number, range: NumberRange): boolean {
  const { above = -Infinity, below = Infinity, atLeast = -Infinity, atMost = Infinity } = range;
  const inside = value > above && value < below && value >= atLeast && value <= atMost;
  return inside && (!range.integer || Number.isInteger(value));
}

function parseValue(key: string, option: Option, given: OptionValue): OptionValue {
  const text = String(given).trim();
  if (option.words?.includes(text)) return text;
  if (option.range && text !== "" && isInRange(Number(text), option.range)) return Number(text);
  if (typeof option.default === "boolean" && /^(true|false|1|0)$/.test(text)) {
    return text === "true" || text === "1";
  }
  throw new InputError(`${key} must be ${describeValues(option)}, not "${text}".`, {
    subject: key,
  });
}

/**
 * The given values, checked and completed by the defaults. Values may be given as text.
 *
 * @param owner Who has these options, for messages.
 */
export function resolveOptions<Table extends OptionTable>(
  table: Table,
  given: OptionValues,
  owner: string,
): ValuesOf<Table> {
  const keys = Object.keys(table);
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    const hint = keys.length > 0 ? `Its options are ${formatList(keys)}.` : "It takes no options.";
    throw new InputError(`${owner} has no option "${unknown}".`, { subject: unknown, hint });
  }
  const entries = Object.entries(table).map(([key, option]) => [
    key,
    key in given ? parseValue(key, option, given[key]) : option.default,
  ]);
  return Object.fromEntries(entries) as ValuesOf<Table>;
}

const MORE: Section = { title: "More options" };

/** An option that is worth trying live. */
export const tunable = <Value extends OptionValue>(
  option: Option<Value>,
  slider = 3,
): Option<Value> => ({
  ...option,
  slider,
});

/** An option that few users need. */
export const rare = <Value extends OptionValue>(option: Option<Value>): Option<Value> => ({
  ...option,
  section: MORE,
});
