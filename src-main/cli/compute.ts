/** The commands that compute something from files. They store nothing unless given a project. */
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import { buildExample } from "../../src-core/examples/index.ts";
import { THERMAL_OPTIONS, thermalExample } from "../../src-core/examples/thermal.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import { chosenOptions, describeTask } from "../../src-core/tasks/forms.ts";
import { figureValues, type TaskId, type TaskResult } from "../../src-core/tasks/table.ts";
import { STATUS_WORDS } from "../../src-core/views/tables.ts";
import { trialsOfMethods } from "../service/trials.ts";
import { forkSolver } from "../solver/fork.ts";
import { SolverPool } from "../solver/pool.ts";
import { carryOut } from "./carry-out.ts";
import { pairsOf } from "./inputs.ts";
import { positiveNumber } from "./outputs.ts";
import { pose, type TaskFlags } from "./posing.ts";
import { EXIT, printJson, printTable } from "./terminal.ts";

export async function taskCommand(id: TaskId, inputs: string[], flags: TaskFlags): Promise<number> {
  return carryOut(await pose(id, inputs, flags), flags);
}

export async function tuneCommand(id: TaskId, inputs: string[], flags: TaskFlags): Promise<number> {
  if (!flags.require) {
    throw new InputError("There is no requirement to tune for.", {
      hint: "Add one or more, such as --require 'settlingTime<=2'.",
    });
  }
  return carryOut({ ...(await pose(id, inputs, flags)), isTuned: true }, flags);
}

/** The plate's options and the solver's come in one list. */
export function steadyStateCommand(flags: TaskFlags): Promise<number> {
  const given = Object.entries(pairsOf("--set", flags.set));
  const [ofPlate, options] = [true, false].map((isPlate) =>
    Object.fromEntries(given.filter(([key]) => key in THERMAL_OPTIONS === isPlate)),
  );
  const model = buildExample(thermalExample.id, ofPlate);
  const task = { id: "steady-state", method: "auto", options } as const;
  const plantName = flags.plant ?? thermalExample.title;
  return carryOut({ task, model, whole: model, understood: [], warnings: [], plantName }, flags);
}

/** Every method in a process of its own, so that the time limit can stop it. */
export async function compareCommand(
  id: TaskId,
  inputs: string[],
  flags: TaskFlags & { timeLimit: string },
): Promise<number> {
  const timeLimit = positiveNumber("--time-limit", flags.timeLimit);
  const { model } = await pose(id, inputs, flags);
  const { tol: _, ...own } = pairsOf("--set", flags.set);
  chosenOptions({ id, method: "auto", options: own }, model);
  const trials = trialsOfMethods(
    { id, method: "auto", options: pairsOf("--set", flags.set) },
    describeTask(id, model),
  );
  for (const task of trials) chosenOptions(task, model);
  const pool = new SolverPool(forkSolver);
  const outcomes = await Promise.all(
    trials.map(async (task) => {
      const result = await pool
        .run("task", { task, model }, { lane: "solve", timeLimit })
        .catch((error: unknown) => messageOf(error));
      const { status, message }: Pick<TaskResult, "status" | "message"> =
        typeof result === "string" ? { status: "failed", message: result } : result;
      return {
        method: task.method,
        status,
        message,
        figures: typeof result === "string" ? {} : figureValues(id, result),
      };
    }),
  );
  pool.close();
  const keys = ["iterations", "seconds", "residual", "errorEstimate"];
  const rows = outcomes.map(({ method, status, message = "", figures }) => {
    const texts = keys.map(
      (key) => describeFigures(figures).find((figure) => figure.key === key)?.text ?? "",
    );
    return [method, STATUS_WORDS[status], ...texts, message];
  });
  if (flags.json) {
    printJson({ methods: outcomes.map(({ figures, ...outcome }) => ({ ...outcome, ...figures })) });
  } else {
    printTable({
      header: ["Method", "Status", "Steps", "Time", "Residual", "Error", "Remark"],
      rows,
    });
  }
  const best = (["solved", "no-solution"] as const).find((wanted) =>
    outcomes.some(({ status }) => status === wanted),
  );
  return EXIT[best ?? "failed"];
}
