/** The jobs that take a plant from a script or from a system, and tell the page what they found. */
import { InputError, type Explanation } from "../../src-core/base/errors.ts";
import { proposeRoles } from "../../src-core/equations/problem/roles.ts";
import type { Contents } from "../../src-core/formats/read/contents.ts";
import { languageOf, readSource } from "../../src-core/formats/read/script.ts";
import { KINDS, type Model, type PlantChoices } from "../../src-core/models/model.ts";
import type { DesignCall, Fault, Language, Parameter } from "../../src-core/script/findings.ts";
import type { AnyMatrixData } from "../../src-core/sparse/sparse-data.ts";
import { revive } from "../../src-core/sparse/sparse-matrix.ts";
import type { LinearModel } from "../../src-core/systems/linear-model.ts";
import { designFor, isDerived, plantFrom } from "../../src-core/tasks/reading.ts";
import type { Task } from "../../src-core/tasks/table.ts";
import { describeSystem, overviewOf, type PlantOverview } from "./overview.ts";
import { withoutFlags } from "./page-wording.ts";

export type PlantSource = NonNullable<Model["source"]>;

export interface OfferedCall extends Pick<
  DesignCall,
  "text" | "fileName" | "line" | "fault" | "warnings"
> {
  /** What reproduces it. */
  task?: Task;
}

/** What a plant can be taken from, apart from matrices by their names. */
export interface Offers {
  calls: OfferedCall[];
  systems: { name: string; description: string }[];
  /** Whether one of them gives the plant when nothing is chosen. */
  isDerived: boolean;
}

/** A plant, or why there is none. */
export type Derivation =
  | { model: Model; overview: PlantOverview; refusal?: undefined }
  | { model?: undefined; overview?: undefined; refusal: Explanation };

export interface Evaluation {
  language: Language;
  offers: Offers;
  parameters: Parameter[];
  faults: Fault[];
  derivation: Derivation;
}

export const revived = (contents: Contents<AnyMatrixData>): Contents => ({
  ...contents,
  variables: contents.variables.map((variable) => ({
    ...variable,
    matrix: revive(variable.matrix),
  })),
});

/** Whether it is only s or z, from which others are built. */
function isVariable({ dynamics }: LinearModel): boolean {
  if (dynamics.form !== "transfer") return false;
  const ratios = dynamics.entries.flat().map((ratio) => `${ratio.numerator}/${ratio.denominator}`);
  return ratios.join() === "1,0/1";
}

export function offersOf(contents: Contents): Offers {
  return {
    calls: (contents.script?.calls ?? []).map((call) => {
      const { text, fileName, line, fault } = call;
      const warnings = [...call.warnings, ...(contents.script?.warnings ?? [])];
      return { text, fileName, line, fault, warnings, task: fault ? undefined : designFor(call) };
    }),
    systems: (contents.systems ?? [])
      .filter(({ system }) => !isVariable(system))
      .map(({ name, system }) => ({
        name,
        description: describeSystem(system),
      })),
    isDerived: isDerived(contents),
  };
}

/** A weight whose line is broken must not drop out of the plant in silence. */
function lostRoles({ skipped }: Contents, { ignore = [] }: PlantChoices, model: Model): string[] {
  const faulty = skipped.filter(({ name, fault }) => fault && !ignore.includes(name));
  const names = ["A", ...faulty.map(({ name }) => name)];
  return Object.entries(proposeRoles({ ...KINDS.plant, required: [] }, names))
    .filter(([role]) => !(role in model.matrices))
    .map(([, name]) => `The plant is without ${name}, which could not be evaluated.`);
}

export function derive(contents: Contents, choices: PlantChoices): Derivation {
  try {
    const { model, understood, warnings } = plantFrom(contents, choices);
    const overview = overviewOf(model, understood.map(withoutFlags).filter(Boolean), [
      ...warnings.map((text) => withoutFlags(text) || text),
      ...(isDerived(contents) ? [] : lostRoles(contents, choices, model)),
    ]);
    return { model, overview };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { hint = "", ...refusal } = error.explanation;
    // A script that breaks off early lacks its matrices for that reason.
    const fault = contents.script?.faults.find(({ fileName }) => !fileName);
    if (fault && refusal.line === undefined && refusal.message.endsWith("is missing.")) {
      const { line, reason } = fault;
      return { refusal: { ...refusal, line, hint: `Line ${line} was not evaluated: ${reason}.` } };
    }
    return { refusal: { ...refusal, hint: withoutFlags(hint) || undefined } };
  }
}

/** @throws InputError if there is no plant. */
export function modelOf({ model, refusal }: Derivation): Model {
  if (refusal) throw new InputError(refusal.message, refusal);
  return model;
}

/** A value for a scalar that has since been edited out of the script is forgotten. */
async function readEdited(source: Omit<PlantSource, "choices">): Promise<Contents> {
  const given = Object.entries(source.parameters);
  const knownTo = ({ script }: Contents): typeof given =>
    given.filter(([name]) => script?.parameters.some((parameter) => parameter.name === name));
  try {
    const contents = await readSource(source);
    if (knownTo(contents).length === given.length) return contents;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const kept = knownTo(await readSource({ ...source, parameters: {} }));
  return readSource({ ...source, parameters: Object.fromEntries(kept) });
}

export async function evaluate({ choices, ...source }: PlantSource): Promise<Evaluation> {
  const language = source.fileName ? source.language : languageOf(source.text, "");
  const contents = await readEdited({ ...source, language });
  const { parameters = [], faults = [] } = contents.script ?? {};
  const derivation = derive(contents, choices);
  // A file that this version of the script does not read may be read by the next.
  if (derivation.model?.source) {
    derivation.model.source = { ...derivation.model.source, companions: source.companions };
  }
  return { language, offers: offersOf(contents), parameters, faults, derivation };
}
