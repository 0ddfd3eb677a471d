/** The command that designs a controller, and runs it against its plant. */
import { InputError } from "../../src-core/base/errors.ts";
import { checkScenario, scenarioSignals } from "../../src-core/firmware/stimuli.ts";
import { writeTable } from "../../src-core/formats/write/csv.ts";
import { writeBundle } from "../../src-core/formats/write/index.ts";
import { toJson } from "../../src-core/formats/write/json.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import type { Scenario, SignalStep } from "../../src-core/models/scenario.ts";
import { definitionOf, type TaskId } from "../../src-core/tasks/table.ts";
import { requirementTable, verdictsIn } from "../../src-core/views/requirement-tables.ts";
import { presentationOf } from "../../src-core/views/shown.ts";
import { simulateRun, type SimulatedRun } from "../../src-core/views/simulated-run.ts";
import { signalFigures } from "../../src-core/views/simulation-figures.ts";
import { figureTableOf } from "../../src-core/views/simulation.ts";
import { writeWhole } from "../store/files.ts";
import { exitStatusOf, fileRun } from "./carry-out.ts";
import { numberIn, pairsOf } from "./inputs.ts";
import { exportOptionsOf, formatOf, idleFlags, positiveNumber } from "./outputs.ts";
import { pose, solve, type TaskFlags } from "./posing.ts";
import { printResult } from "./results.ts";
import { print, printJson, printTable, warn } from "./terminal.ts";

export interface SimulationFlags extends TaskFlags {
  duration: string;
  reference?: string[];
  disturbance?: string[];
  initial?: string[];
  noise?: string[];
  seed: string;
  computingDelay?: boolean;
}

const TRACE_FORMATS = ["csv", "json", "mat", "npz"] as const;

const stepsIn = (flag: string, texts: string[] = []): SignalStep[] =>
  texts
    .flatMap((text) => Object.entries(pairsOf(flag, [text])))
    .map(([signal, text]) => {
      const [value, time = "0", ...rest] = text.split("@");
      if (rest.length > 0) {
        throw new InputError(`${flag} takes NAME=VALUE@SECONDS, not "${signal}=${text}".`);
      }
      const owner = `${flag} ${signal}`;
      return {
        signal,
        value: numberIn(owner, value),
        time: numberIn(`The time of ${owner}`, time),
      };
    });

const valuesIn = (flag: string, texts?: string[]): Record<string, number> =>
  Object.fromEntries(
    Object.entries(pairsOf(flag, texts)).map(([name, text]) => [
      name,
      numberIn(`${flag} ${name}`, text),
    ]),
  );

function scenarioOf(flags: SimulationFlags): Scenario {
  const { sampleTime, discretization, precision, limits = {} } = exportOptionsOf(flags);
  const scenario = {
    name: "Command line",
    duration: positiveNumber("--duration", flags.duration),
    sampleTime,
    discretization,
    precision,
    hasComputingDelay: flags.computingDelay,
    limits,
    references: stepsIn("--reference", flags.reference),
    disturbances: stepsIn("--disturbance", flags.disturbance),
    initial: valuesIn("--initial", flags.initial),
    noise: valuesIn("--noise", flags.noise),
    seed: numberIn("--seed", flags.seed),
  };
  checkScenario(scenario);
  return scenario;
}

function traceFile(
  format: Exclude<(typeof TRACE_FORMATS)[number], "json">,
  { time, outputs, controls, summary }: SimulatedRun,
  names: Record<"outputs" | "inputs", string[]>,
): Uint8Array | string {
  if (format === "csv") {
    const rows = time.map((at, k) => [at, ...outputs[k], ...controls[k]]);
    return writeTable([["time", ...names.outputs, ...names.inputs], ...rows]);
  }
  const matrices = {
    time: Matrix.fromRows(time.map((at) => [at])),
    outputs: Matrix.fromRows(outputs),
    controls: Matrix.fromRows(controls),
  };
  return writeBundle(format, { about: [summary], matrices, principal: [], signals: names });
}

export async function simulateCommand(
  id: TaskId,
  inputs: string[],
  flags: SimulationFlags,
): Promise<number> {
  const { out } = flags;
  const format = out === undefined ? undefined : formatOf(out, TRACE_FORMATS);
  const scenario = scenarioOf(flags);
  const posed = await pose(id, inputs, flags);
  const solved = solve(posed);
  const { result } = solved;
  if (result.status !== "solved") {
    if (flags.json) printJson(definitionOf(id).json(result));
    else printResult(solved);
    return exitStatusOf(solved);
  }
  const run = { ...solved, goals: { ...solved.goals, scenarios: [scenario] } };
  const simulated = simulateRun(run, scenario);
  const { time, outputs, controls, stable, divergedAt, summary } = simulated;
  const idle = idleFlags("c", scenario, presentationOf(run).sampleTime);
  const warnings = [...idle, ...simulated.warnings];
  for (const warning of warnings) warn(`Warning: ${warning}`);
  const runId = await fileRun(posed, run, flags);
  const { inputs: controlNames, outputs: outputNames } = scenarioSignals(run.model);
  const names = { outputs: outputNames, inputs: controlNames };
  const figures = signalFigures(simulated, scenario, names);
  const verdicts = verdictsIn(run);
  const json = {
    status: result.status,
    sampleTime: simulated.rig.law.sampleTime,
    stable,
    divergedAt,
    summary,
    outputNames,
    controlNames,
    figures,
    ...(verdicts.length > 0 && { requirements: verdicts }),
    warnings: [...result.warnings, ...warnings],
    runId,
    time,
    outputs,
    controls,
  };
  if (out !== undefined && format) {
    const file = format === "json" ? `${toJson(json)}\n` : traceFile(format, simulated, names);
    writeWhole(out, typeof file === "string" ? new TextEncoder().encode(file) : file);
  }
  if (flags.json) printJson(json);
  else {
    print(`${run.label}, simulated for ${scenario.duration} s.`);
    print(`${[...(result.understood ?? []), summary].join("\n")}\n`);
    printTable(figureTableOf([...figures.outputs, ...figures.controls]));
    const required = requirementTable([run]);
    if (required) {
      print("\nThe requirements are judged on the designed loop, without limits:");
      printTable(required);
    }
  }
  return exitStatusOf(run);
}
