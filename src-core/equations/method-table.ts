/** Every method, declared once. The forms, the command line and the docs all read this table. */
import { InputError } from "../base/errors.ts";
import { flag, numeric, rare, type Option, type OptionTable } from "../base/options.ts";
import { formatList } from "../base/wording.ts";
import type { EquationId } from "./catalogue.ts";
import { factoredAdiMethod } from "./low-rank/factored-adi.ts";
import { cyclicSmithMethod, lrAdiMethod } from "./low-rank/lr-adi.ts";
import { newtonAdiMethod, newtonRgadiMethod } from "./low-rank/newton.ts";
import { r1AdiMethod, r2AdiMethod, rGadiMethod } from "./low-rank/r-gadi.ts";
import { radiMethod } from "./low-rank/riccati.ts";
import { gadiMethod, smithMethod } from "./lyapunov/gadi.ts";
import { hammarlingMethod } from "./lyapunov/hammarling.ts";
import { admmMethod, newtonAdmmMethod } from "./riccati/admm.ts";
import { doublingMethod } from "./riccati/doubling.ts";
import { newtonMethod } from "./riccati/newton.ts";
import { inexactNewtonGadiMethod, newtonGadiMethod } from "./riccati/newton-gadi.ts";
import { qzMethod } from "./riccati/qz.ts";
import { recursiveMethod } from "./riccati/recursive.ts";
import { schurMethod } from "./riccati/schur.ts";
import { signMethod } from "./riccati/sign.ts";
import { autoMethod } from "./solving/auto.ts";
import type { Method, MethodInfo } from "./solving/method.ts";
import { adiMethod, eadiMethod, inexactAdiMethod, sorAdiMethod } from "./sylvester/adi.ts";
import { andersonMethod } from "./sylvester/anderson.ts";
import { bartelsStewartMethod } from "./sylvester/bartels-stewart.ts";
import { ccomMethod } from "./sylvester/ccom.ts";
import { cgMethod } from "./sylvester/cg.ts";
import { wachspressAdiMethod } from "./sylvester/cyclic-adi.ts";
import { hssMethod, inexactHssMethod } from "./sylvester/hss.ts";
import { bfgsMethod, dfpMethod } from "./sylvester/quasi-newton.ts";

const DENSE_CARE_METHODS = [
  schurMethod,
  qzMethod,
  doublingMethod,
  signMethod,
  newtonMethod,
  newtonGadiMethod,
  inexactNewtonGadiMethod,
  admmMethod,
  newtonAdmmMethod,
];

export const METHODS: readonly Method[] = [
  autoMethod,
  ...DENSE_CARE_METHODS,
  recursiveMethod(DENSE_CARE_METHODS),
  radiMethod,
  newtonAdiMethod,
  newtonRgadiMethod,
  bartelsStewartMethod,
  hammarlingMethod,
  wachspressAdiMethod,
  gadiMethod,
  smithMethod,
  lrAdiMethod,
  cyclicSmithMethod,
  rGadiMethod,
  r1AdiMethod,
  r2AdiMethod,
  adiMethod,
  inexactAdiMethod,
  eadiMethod,
  sorAdiMethod,
  hssMethod,
  inexactHssMethod,
  factoredAdiMethod,
  ccomMethod,
  dfpMethod,
  bfgsMethod,
  cgMethod,
  andersonMethod,
];

const gamma: Option<number | "optimal"> = {
  description: "The bound γ on the H∞ norm; optimal searches for the least one",
  default: 1,
  range: { atLeast: 1e-100, atMost: 1e100 },
  words: ["optimal"],
  label: "γ",
  slider: 1.5,
};

export const HINF_OPTIONS = {
  gamma,
  gammaMargin: rare(
    numeric("After a search, solve at (1 + this) times the least γ", 0.01, {
      atLeast: 1e-8,
      atMost: 100,
    }),
  ),
};

const REFINE = flag("Refine the method's X to the last digits");

export const methodsFor = (equation: EquationId): Method[] =>
  METHODS.filter(({ equations }) => equations.includes(equation));

/** @throws InputError if the equation has no such method. */
export function findMethod(equation: EquationId, id: string): Method {
  const available = methodsFor(equation);
  const method = available.find((candidate) => candidate.id === id);
  if (method) return method;
  throw new InputError(`There is no method "${id}" for ${equation}.`, {
    subject: "method",
    hint: `Its methods are ${formatList(available.map((candidate) => candidate.id))}.`,
  });
}

/** The options of the equation, of the method, and of the judge. */
export function optionsFor(equation: EquationId, method: MethodInfo): OptionTable {
  return {
    ...(equation === "hinf" && HINF_OPTIONS),
    ...method.options,
    ...(method.id !== autoMethod.id && { refine: REFINE }),
  };
}
