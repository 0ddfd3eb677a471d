/** The commands that list or convert, and solve nothing. */
import { InputError } from "../../src-core/base/errors.ts";
import { describeValues, type OptionTable } from "../../src-core/base/options.ts";
import { formatList } from "../../src-core/base/wording.ts";
import { EQUATIONS, EQUATION_IDS } from "../../src-core/equations/catalogue.ts";
import { HINF_OPTIONS, METHODS, methodsFor } from "../../src-core/equations/method-table.ts";
import { NEEDS } from "../../src-core/equations/solving/method.ts";
import { EXAMPLES, buildExample } from "../../src-core/examples/index.ts";
import { EXPORT_EXTENSIONS } from "../../src-core/formats/write/index.ts";
import { modelFrom } from "../../src-core/models/from-contents.ts";
import type { Model, ModelKind } from "../../src-core/models/model.ts";
import { timeBaseIn } from "../../src-core/models/time-base.ts";
import { revive } from "../../src-core/sparse/sparse-matrix.ts";
import { describeTask } from "../../src-core/tasks/forms.ts";
import { isDerived, plantFrom, withSource } from "../../src-core/tasks/reading.ts";
import type { TaskId } from "../../src-core/tasks/table.ts";
import { VERSION } from "../service/version.ts";
import { runJob } from "../solver/jobs.ts";
import { writeWhole } from "../store/files.ts";
import type { TaskFlags } from "./posing.ts";
import { destinationsOf, writeEach } from "./code-files.ts";
import { valueOf, withService } from "./connection.ts";
import { choicesOf, pairsOf, plantNameOf, readInputs } from "./inputs.ts";
import { exportOptionsOf, formatOf, idleFlags } from "./outputs.ts";
import { print, printJson, printMatrix, printTable, warn } from "./terminal.ts";

function printOptions(options: OptionTable): void {
  const rows = Object.entries(options).map(([key, option]) => [
    key,
    String(option.default),
    `${option.description} (${describeValues(option)})`,
  ]);
  if (rows.length > 0) printTable({ header: ["Option", "Default", "Meaning"], rows });
}

/** The options of a task on a plant whose one signal of each kind is called NAME. */
export function optionsOfTask(id: TaskId): OptionTable {
  const one = { rows: 1, cols: 1, isComplex: false };
  return describeTask(id, {
    kind: "plant",
    sampleTime: 0,
    matrices: { A: one, B2: one, C: one },
    signals: { states: ["NAME"], inputs: ["NAME"], outputs: ["NAME"] },
  }).options;
}

export function methodsCommand(id: string | undefined, { json }: { json?: boolean }): void {
  const chosen = METHODS.filter((method) => id === undefined || method.id === id);
  if (chosen.length === 0) {
    throw new InputError(`There is no method "${id}".`, {
      hint: "Run gainsmith methods to see them all.",
    });
  }
  if (json) {
    const methods = chosen.map(
      ({ id: key, equations, title, summary, needs, options, citation }) => ({
        id: key,
        equations,
        title,
        summary,
        needs,
        options,
        citation,
      }),
    );
    printJson({
      methods,
      equations: EQUATION_IDS.map((equation) => ({
        id: equation,
        ...EQUATIONS[equation],
        options: equation === "hinf" ? HINF_OPTIONS : {},
      })),
    });
  } else if (id !== undefined) {
    const [{ title, summary, equations, needs, citation, options }] = chosen;
    print(
      [
        `${title}, for ${formatList(equations)}. ${summary}`,
        needs.length > 0 ? `It needs ${formatList(needs.map((need) => NEEDS[need]))}.` : "",
        citation,
      ]
        .filter(Boolean)
        .join("\n"),
    );
    printOptions(options);
  } else {
    for (const equation of EQUATION_IDS) {
      print(`${equation}: ${EQUATIONS[equation].formula}`);
      printTable({
        header: [],
        rows: methodsFor(equation).map((method) => ["", method.id, method.summary]),
      });
      print();
    }
    print(
      "gainsmith methods ID shows a method's options. " +
        "Each also takes refine=true, and hinf takes gamma and gammaMargin.",
    );
  }
}

async function keepModel(model: Model, name: string, flags: TaskFlags): Promise<void> {
  const { out, project, plant = name } = flags;
  const format = out === undefined ? undefined : formatOf(out, EXPORT_EXTENSIONS);
  for (const warning of idleFlags(format, exportOptionsOf(flags))) warn(`Warning: ${warning}`);
  if (out !== undefined && format) {
    const origin = [`${plant}, exported by Gainsmith ${VERSION}.`];
    await writeEach(
      destinationsOf(out, format, exportOptionsOf(flags)),
      async ({ path, options }) =>
        writeWhole(path, await runJob("exportModel", { model, format, origin, options })),
    );
  }
  if (project !== undefined) {
    await withService(undefined, async (_, service) =>
      valueOf(await service.file({ project, plant }, model)),
    );
    warn(`Saved as ${plant} in the project ${project}.`);
  }
  if (out === undefined && project === undefined) {
    for (const [role, M] of Object.entries(model.matrices)) printMatrix(role, revive(M));
  }
}

export async function convertCommand(
  inputs: string[],
  flags: TaskFlags & { kind: ModelKind },
): Promise<void> {
  const [contents, choices] = [await readInputs(inputs, flags), choicesOf(flags)];
  const isPlant = flags.kind === "plant";
  const derived =
    isPlant && (isDerived(contents) || "plant" in (choices.use ?? {}))
      ? plantFrom(contents, choices)
      : undefined;
  if (isPlant) {
    const { notes, warnings } = derived
      ? { ...derived, notes: derived.understood }
      : timeBaseIn(contents, choices);
    for (const note of notes) warn(`Note: ${note}`);
    for (const warning of warnings) warn(`Warning: ${warning}`);
  }
  await keepModel(
    derived?.model ?? withSource(modelFrom(contents, flags.kind, choices), contents, choices),
    plantNameOf(inputs),
    flags,
  );
}

export async function exampleCommand(id: string | undefined, flags: TaskFlags): Promise<void> {
  if (id === undefined) {
    printTable({
      header: ["Id", "Example", "Options"],
      rows: EXAMPLES.map((example) => [
        example.id,
        example.title,
        Object.entries(example.options)
          .map(([key, option]) => `${key}=${option.default}`)
          .join(" "),
      ]),
    });
    return;
  }
  const model = buildExample(id, pairsOf("--set", flags.set));
  await keepModel(model, EXAMPLES.find((example) => example.id === id)?.title ?? id, flags);
}
