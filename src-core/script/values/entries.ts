/** Arithmetic on one entry of an array: a real or complex number, or a formula in symbols. */
import { InputError } from "../../base/errors.ts";
import {
  add,
  complex,
  divide,
  modulus,
  multiply,
  subtract,
  toComplex,
  type Complex,
} from "../../linalg/complex.ts";
import { spend } from "../limits.ts";
import type { EntryOperator } from "../tree.ts";

/** A symbol, or an operator or a function with its operands. Parts are shared, and never changed. */
export class Formula {
  readonly name: string;
  readonly operands: readonly Entry[];
  /** Of a symbol such as x(t), the symbol that it is a function of. */
  readonly variable?: string;

  constructor(name: string, operands: readonly Entry[] = [], variable?: string) {
    spend(1);
    this.name = name;
    this.operands = operands;
    this.variable = variable;
  }
}

export type Entry = number | Complex | Formula;

const plainest = (z: Complex): Entry => (z.im === 0 ? z.re : z);

const OF_REALS: Record<EntryOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  ".*": (a, b) => a * b,
  "./": (a, b) => a / b,
  ".^": (a, b) => a ** b,
  "//": (a, b) => Math.floor(a / b),
  "%": (a, b) => (b === 0 ? a : a - b * Math.floor(a / b)),
  "&": (a, b) => Number(a !== 0 && b !== 0),
  "|": (a, b) => Number(a !== 0 || b !== 0),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
};

export const isEntryOperator = (operator: string): operator is EntryOperator =>
  Object.hasOwn(OF_REALS, operator);

export const givesTruth = (operator: EntryOperator): boolean => /[=<>&|]/.test(operator);

const exp = ({ re, im }: Complex): Complex =>
  complex(Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im));
const log = (z: Complex): Complex => complex(Math.log(modulus(z)), Math.atan2(z.im, z.re));

function sqrt(z: Complex): Complex {
  const larger = Math.sqrt((modulus(z) + Math.abs(z.re)) / 2);
  const smaller = Math.abs(z.im) / (2 * larger) || 0;
  const sign = z.im < 0 ? -1 : 1;
  return z.re >= 0 ? complex(larger, sign * smaller) : complex(smaller, sign * larger);
}

function power(base: Complex, exponent: Complex): Complex {
  const { re, im } = exponent;
  if (im === 0 && re === 0.5) return sqrt(base);
  if (im !== 0 || !Number.isInteger(re) || Math.abs(re) > 64) {
    return exp(multiply(exponent, log(base)));
  }
  const product = new Array<Complex>(Math.abs(re)).fill(base).reduce(multiply, complex(1));
  return re < 0 ? divide(complex(1), product) : product;
}

const OF_COMPLEX: Partial<Record<EntryOperator, (a: Complex, b: Complex) => Complex>> = {
  "+": add,
  "-": subtract,
  ".*": multiply,
  "./": divide,
  ".^": power,
  "==": (a, b) => complex(Number(a.re === b.re && a.im === b.im)),
  "!=": (a, b) => complex(Number(a.re !== b.re || a.im !== b.im)),
};

/** An equation is kept as the difference of its sides. */
function ofFormulas(operator: EntryOperator, a: Entry, b: Entry): Entry {
  if (operator === "==") return ofFormulas("-", a, b);
  if (!OF_COMPLEX[operator] || operator === "!=") {
    throw new InputError(`${operator} needs numbers, not symbols`);
  }
  if (operator === "+" && (a === 0 || b === 0)) return a === 0 ? b : a;
  if (operator === ".*" && (a === 0 || b === 0)) return 0;
  if (operator === ".*" && a === 1) return b;
  if (operator === "./" && a === 0) return 0;
  if (operator === ".^" && b === 0) return 1;
  return b === (operator === "+" || operator === "-" ? 0 : 1) ? a : new Formula(operator, [a, b]);
}

export function combine(operator: EntryOperator, a: Entry, b: Entry): Entry {
  if (typeof a === "number" && typeof b === "number" && !(operator === ".^" && a < 0 && b % 1)) {
    return OF_REALS[operator](a, b);
  }
  if (a instanceof Formula || b instanceof Formula) return ofFormulas(operator, a, b);
  const [x, y] = [toComplex(a), toComplex(b)];
  const operation = OF_COMPLEX[operator];
  return operation ? plainest(operation(x, y)) : OF_REALS[operator](x.re, y.re);
}

export const plus = (a: Entry, b: Entry): Entry => combine("+", a, b);
export const minus = (a: Entry, b: Entry): Entry => combine("-", a, b);
export const times = (a: Entry, b: Entry): Entry => combine(".*", a, b);
export const over = (a: Entry, b: Entry): Entry => combine("./", a, b);
const square = (a: Entry): Entry => times(a, a);

interface Elementary {
  real(x: number): number;
  complex?(z: Complex): Complex;
  derivative?(x: Entry): Entry;
}

const ofArcs = (x: Entry): Entry => over(1, elementary("sqrt", minus(1, square(x))));

export const ELEMENTARY: Record<string, Elementary> = {
  sin: { real: Math.sin, derivative: (x) => elementary("cos", x) },
  cos: { real: Math.cos, derivative: (x) => minus(0, elementary("sin", x)) },
  tan: { real: Math.tan, derivative: (x) => plus(1, square(elementary("tan", x))) },
  asin: { real: Math.asin, derivative: ofArcs },
  acos: { real: Math.acos, derivative: (x) => minus(0, ofArcs(x)) },
  atan: { real: Math.atan, derivative: (x) => over(1, plus(1, square(x))) },
  sinh: { real: Math.sinh, derivative: (x) => elementary("cosh", x) },
  cosh: { real: Math.cosh, derivative: (x) => elementary("sinh", x) },
  tanh: { real: Math.tanh, derivative: (x) => minus(1, square(elementary("tanh", x))) },
  exp: { real: Math.exp, complex: exp, derivative: (x) => elementary("exp", x) },
  log: { real: Math.log, complex: log, derivative: (x) => over(1, x) },
  log10: { real: Math.log10, derivative: (x) => over(Math.LOG10E, x) },
  log2: { real: Math.log2, derivative: (x) => over(Math.LOG2E, x) },
  sqrt: { real: Math.sqrt, complex: sqrt, derivative: (x) => over(0.5, elementary("sqrt", x)) },
  abs: {
    real: Math.abs,
    complex: (z) => complex(modulus(z)),
    derivative: (x) => elementary("sign", x),
  },
  sign: { real: Math.sign, derivative: () => 0 },
  real: { real: (x) => x, complex: ({ re }) => complex(re), derivative: () => 1 },
  imag: { real: () => 0, complex: ({ im }) => complex(im), derivative: () => 0 },
  conj: { real: (x) => x, complex: ({ re, im }) => complex(re, -im), derivative: () => 1 },
  angle: { real: (x) => (x < 0 ? Math.PI : 0), complex: (z) => complex(log(z).im) },
  floor: { real: Math.floor },
  ceil: { real: Math.ceil },
  fix: { real: Math.trunc },
  round: { real: (x) => Math.sign(x) * Math.round(Math.abs(x)) },
  rint: { real: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)) },
};

/** Symbols stand for real numbers. */
export function elementary(name: string, x: Entry): Entry {
  if (x instanceof Formula) return name === "conj" ? x : new Formula(name, [x]);
  const { real, complex: ofComplex } = ELEMENTARY[name];
  if (typeof x === "number" && (!Number.isNaN(real(x)) || !Number.isFinite(x))) return real(x);
  if (!ofComplex) throw new InputError(`${name} is evaluated only where it is real`);
  return plainest(ofComplex(toComplex(x)));
}

export function arcTangent(y: Entry, x: Entry): Entry {
  return typeof y === "number" && typeof x === "number"
    ? Math.atan2(y, x)
    : new Formula("atan2", [y, x]);
}
