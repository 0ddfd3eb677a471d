/** What an input holds beside its plant and is no matrix of it: weights, a controller, wanted poles. */
import { InputError } from "../base/errors.ts";
import type { Contents } from "../formats/read/contents.ts";
import { Matrix } from "../linalg/matrix.ts";
import { revive, toDense } from "../sparse/sparse-matrix.ts";
import type { LinearModel } from "../systems/linear-model.ts";
import { fromGain, fromStateSpace } from "../systems/linear-models/making.ts";
import type { Derived } from "./derivation.ts";
import type { Outline, PlantChoices } from "./model.ts";
import { systemWithPoles } from "./wanted-poles.ts";

export const SYSTEM_ROLES = ["W1", "W2", "W3", "WI", "K", "poles"];

export interface GivenSystems {
  systems: Record<string, LinearModel>;
  understood: string[];
  warnings: string[];
}

function modelNamed(
  { systems = [], variables }: Contents,
  name: string,
): LinearModel | Matrix | undefined {
  const matrix = variables.find((variable) => variable.name === name)?.matrix;
  return (
    systems.find((system) => system.name === name)?.system ??
    (matrix && matrix.rows * matrix.cols > 0 && matrix.rows * matrix.cols <= 1e6
      ? toDense(matrix)
      : undefined)
  );
}

/** Our own export, Ak, Bk, Ck and Dk, acts as u = controller(y). */
function exportedController(contents: Contents, sampleTime: number): LinearModel | undefined {
  const [A, B, C, D] = ["Ak", "Bk", "Ck", "Dk"].map((name) => modelNamed(contents, name));
  if (!(A instanceof Matrix && B instanceof Matrix && C instanceof Matrix && D instanceof Matrix)) {
    return undefined;
  }
  const fits =
    A.rows === A.cols &&
    B.rows === A.rows &&
    C.cols === A.rows &&
    D.rows === C.rows &&
    D.cols === B.cols;
  return fits ? fromStateSpace({ A, B, C: C.negated(), D: D.negated(), sampleTime }) : undefined;
}

/** As in the textbooks: u = K(r − y) beside a system, and u = −Kx beside matrices. */
function asController(
  K: LinearModel | Matrix,
  { matrices }: Outline,
  isBesideSystem: boolean,
): Record<string, LinearModel> {
  if (!(K instanceof Matrix)) return { K };
  const { A, B2, C } = matrices as Partial<Outline["matrices"]>;
  const [n, m, p] = [A?.rows, B2?.cols, (C ?? A)?.rows];
  const gain =
    isBesideSystem && K.data.length === 1 && m && m === p
      ? Matrix.identity(m).scaled(K.get(0, 0))
      : K;
  const isOnStates = gain.cols === n && !(isBesideSystem && gain.cols === p);
  return gain.rows === m && (isOnStates || gain.cols === p)
    ? { [isOnStates ? "Kx" : "K"]: fromGain(gain, 0) }
    : {};
}

function inRole(
  role: string,
  found: LinearModel | Matrix,
  model: Outline,
  isBesideSystem: boolean,
): Record<string, LinearModel> {
  if (role === "poles") return found instanceof Matrix ? { poles: systemWithPoles(found) } : {};
  if (found instanceof Matrix && (found.isComplex || !found.data.every(Number.isFinite))) {
    throw new InputError(`${role} must be real and finite.`, { subject: role });
  }
  if (role === "K") return asController(found, model, isBesideSystem);
  return { [role]: found instanceof Matrix ? fromGain(found, 0) : found };
}

/**
 * @param derived What a design call or a system has given already. A call's weights are all that
 *   it has: a W3 that it does not take is not added by name.
 * @param wanted The roles that the task reads. Only these can be refused.
 */
export function givenSystems(
  contents: Contents,
  { use = {}, ignore = [] }: PlantChoices,
  model: Outline,
  derived: Derived | undefined,
  wanted: readonly string[],
): GivenSystems {
  const given: GivenSystems = { systems: { ...derived?.systems }, understood: [], warnings: [] };
  for (const role of SYSTEM_ROLES) {
    const name = use[role] ?? role;
    const ofCall = role === "poles" ? derived?.matrices.poles : undefined;
    if (!(role in use) && (ignore.includes(name) || (derived?.hasWeights && /^W\d/.test(role)))) {
      continue;
    }
    try {
      const unreadable = contents.skipped.find((entry) => entry.name === name);
      const found =
        (role in use || !ofCall ? modelNamed(contents, name) : toDense(revive(ofCall))) ??
        (role === "K" ? exportedController(contents, model.sampleTime) : undefined);
      if (!found && unreadable) {
        throw new InputError(unreadable.reason, { subject: name, line: unreadable.fault?.line });
      }
      if (!found && role in use) {
        throw new InputError(`The input has no "${name}" to use as ${role}.`);
      }
      if (found) {
        Object.assign(given.systems, inRole(role, found, model, derived?.isSystem ?? false));
      }
      if (role in use) given.understood.push(`${name} is used as ${role}, as you chose.`);
    } catch (error) {
      if (!(error instanceof InputError) || wanted.includes(role) || role in use) throw error;
    }
  }
  const lookalikes = { W1: /^W_?[pPsSeE]\d?$/, W2: /^W_?(u|U|ks|KS)\d?$/, W3: /^W_?[tT]\d?$/ };
  for (const [role, pattern] of derived?.hasWeights ? [] : Object.entries(lookalikes)) {
    const spare = [...(contents.systems ?? []), ...contents.variables].find(
      ({ name }) => pattern.test(name) && !Object.values(use).includes(name),
    );
    if (spare && wanted.includes(role) && !(role in given.systems)) {
      given.warnings.push(
        `${spare.name} was not used. If it is the weight ${role}, add --use ${role}=${spare.name}.`,
      );
    }
  }
  return given;
}
