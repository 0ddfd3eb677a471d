/** The commands and their flags. */
import { Argument, Command, Option } from "commander";
import type { OptionTable } from "../../src-core/base/options.ts";
import { DESIGN_IDS } from "../../src-core/designs/table.ts";
import { EQUATION_IDS } from "../../src-core/equations/catalogue.ts";
import { THERMAL_OPTIONS } from "../../src-core/examples/thermal.ts";
import { MODEL_KINDS } from "../../src-core/models/model.ts";
import { REQUIREMENTS } from "../../src-core/models/requirements.ts";
import { PRECISIONS } from "../../src-core/models/scenario.ts";
import { DISCRETIZATIONS } from "../../src-core/systems/sampling.ts";
import { definitionOf, type TaskId } from "../../src-core/tasks/table.ts";
import { VERSION } from "../service/version.ts";
import { appCommand } from "./app.ts";
import { convertCommand, exampleCommand, methodsCommand, optionsOfTask } from "./catalogue.ts";
import { compareCommand, steadyStateCommand, taskCommand, tuneCommand } from "./compute.ts";
import { inspectCommand } from "./inspect.ts";
import type { TaskFlags } from "./posing.ts";
import { simulateCommand } from "./simulate.ts";
import {
  exportCommand,
  importCommand,
  projectsCommand,
  reportCommand,
  runsCommand,
} from "./stored.ts";

const repeatable = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((value, earlier: string[] = []) => [...earlier, value]);

/** What shapes the step function, in C as in a simulation. */
const lawFlags = (): Option[] => [
  new Option("--sample-time <SECONDS>", "the period of the step function"),
  new Option(
    "--discretization <rule>",
    "how that function is discretized (default: tustin)",
  ).choices(DISCRETIZATIONS),
  new Option(
    "--precision <precision>",
    "the numbers that it computes in (default: double)",
  ).choices(PRECISIONS),
  repeatable("--limit <INPUT=MAX|LOW:HIGH>", "the range of an actuator, with anti-windup"),
];

const FLAGS = {
  reading: () => [
    repeatable(
      "--use <ROLE=VARIABLE>",
      "take this variable for a role, or with plant=NAME that system",
    ),
    new Option("--call <N>", "take the roles from the script's Nth design call"),
    repeatable("--param <NAME=VALUE>", "replace the value that a script gives a scalar"),
    new Option("--pade <ORDER>", "the order at which a delay is approximated (default: 3)"),
    repeatable("--ignore <NAME,NAME>", "leave these variables out"),
    new Option("--decimal <mark>", "settle what a comma between digits means").choices([
      "point",
      "comma",
    ]),
  ],
  judging: () => [
    repeatable("--require <'NAME<=VALUE'>", "what the loop must do; also with >="),
    repeatable(
      "--vary <NAME=LOW:HIGH>",
      "judge the controller over this range of a script's scalar",
    ),
  ],
  method: () => [new Option("--method <ID>", "the method (default: auto); see gainsmith methods")],
  set: () => [repeatable("--set <KEY=VALUE>", "set an option")],
  json: () => [new Option("--json", "print one JSON object at full precision")],
  out: () => [new Option("--out <FILE>", "write a file, in the format that its extension names")],
  neededOut: () => [
    new Option(
      "--out <FILE>",
      "the file to write, in the format that its extension names",
    ).makeOptionMandatory(),
  ],
  exporting: () => [
    repeatable("--only <NAME,NAME>", "write only these matrices"),
    ...lawFlags(),
    new Option("--header", "write a C header too, and functions for references and a reset"),
    new Option("--prefix <NAME>", "NAME_step in place of gainsmith_step, with a header"),
    new Option("--test-vector", "write FILE_test.c too, which checks the C on your target"),
  ],
  simulating: () => [
    new Option("--duration <SECONDS>", "how long to simulate").makeOptionMandatory(),
    ...lawFlags(),
    new Option("--computing-delay", "let each control act one sample after its measurement"),
    repeatable("--reference <OUTPUT=VALUE[@SECONDS]>", "a step in the reference of an output"),
    repeatable(
      "--disturbance <NAME=VALUE[@SECONDS]>",
      "a step in a disturbance, or added to an input",
    ),
    repeatable("--initial <STATE=VALUE>", "where a state of the plant starts"),
    repeatable("--noise <NAME=DEVIATION>", "Gaussian noise on each sample of what is measured"),
    new Option("--seed <N>", "of that noise").default("1"),
  ],
  saving: () => [
    new Option("--project <NAME>", "save in this project, which is created if need be"),
    new Option("--plant <NAME>", "the plant's name there"),
  ],
  choosing: () => [
    new Option("--project <NAME>", "this project"),
    new Option("--plant <NAME>", "this plant"),
  ],
};

const TASK_FLAGS = ["reading", "set", "json", "out", "exporting", "saving"] as const;
const INPUTS = [
  "<INPUT...>",
  "a file of named matrices, a folder, NAME=FILE for one matrix, or - for standard input",
] as const;

const optionsHelp = (title: string, options: OptionTable): string =>
  `\n${title}:\n${Object.entries(options)
    .map(([key, option]) => `  ${`${key}=${option.default}`.padEnd(22)} ${option.description}`)
    .join("\n")}`;

const requirementsHelp = (): string =>
  `\nFor --require:\n${Object.entries(REQUIREMENTS)
    .map(
      ([name, { unit, meaning }]) => `  ${`${name}${unit && ` (${unit})`}`.padEnd(22)} ${meaning}`,
    )
    .join("\n")}`;

/** @param finish Takes the exit status of the command that ran. */
export function buildProgram(finish: (status: unknown) => void): Command {
  const program = new Command("gainsmith")
    .description(
      "Design LQR and H∞ controllers, and solve Riccati, Lyapunov and Sylvester equations.",
    )
    .version(VERSION)
    .exitOverride();
  program.addHelpText(
    "after",
    "\nExit status: 0 solved, 1 failed, 2 bad input, 3 no solution, 4 a requirement is not met.",
  );

  function command<Args extends unknown[]>(
    name: string,
    description: string,
    groups: readonly (keyof typeof FLAGS)[],
    action: (...args: Args) => unknown,
  ): Command {
    const added = program
      .command(name)
      .description(description)
      .action(async (...args) => finish(await action(...(args as Args))));
    for (const option of groups.flatMap((group) => FLAGS[group]())) added.addOption(option);
    return added;
  }
  const onPlant = (id: TaskId, description: string, ...more: (keyof typeof FLAGS)[]): Command =>
    command(id, description, [...more, ...TASK_FLAGS], (inputs: string[], flags: TaskFlags) =>
      taskCommand(id, inputs, flags),
    )
      .argument(...INPUTS)
      .addHelpText("after", optionsHelp("For --set", optionsOfTask(id)));
  const equation = (): Argument => new Argument("<EQUATION>", "the equation").choices(EQUATION_IDS);

  command("app", "open the application", [], appCommand)
    .option("--browser", "serve it to the browser, without trying Electron")
    .option("--download", "try the download of Electron again, after it has stalled")
    .option("--no-open", "only print its address")
    .option("--port <NUMBER>", "the port for the browser; 0 takes a free one", "0");
  command(
    "design",
    "design a controller or filter, and check its closed loop",
    ["method", "judging", ...TASK_FLAGS],
    taskCommand,
  )
    .addArgument(new Argument("<DESIGN>", "the design").choices(DESIGN_IDS))
    .argument(...INPUTS)
    .addHelpText("after", () =>
      DESIGN_IDS.map((id) => optionsHelp(`For --set with ${id}`, optionsOfTask(id))).join("\n"),
    )
    .addHelpText("after", requirementsHelp);
  command(
    "tune",
    "search a design's weights until its loop meets the requirements",
    ["method", "judging", ...TASK_FLAGS],
    tuneCommand,
  )
    .addArgument(
      new Argument("<DESIGN>", "the design").choices(
        DESIGN_IDS.filter((id) => definitionOf(id).tune),
      ),
    )
    .argument(...INPUTS)
    .addHelpText("after", requirementsHelp)
    .addHelpText(
      "after",
      "\n--set takes the options of gainsmith design. The search starts from them.",
    );
  command(
    "simulate",
    "design a controller, and run it as it is exported against its plant",
    ["simulating", "method", "judging", "reading", "set", "json", "out", "saving"],
    simulateCommand,
  )
    .addArgument(
      new Argument("<DESIGN>", "the design, or check for your own K").choices([
        ...DESIGN_IDS,
        "check",
      ]),
    )
    .argument(...INPUTS)
    .addHelpText(
      "after",
      "\n--set takes the options of gainsmith design. --out writes .csv, .json, .mat or .npz.",
    );
  onPlant("check", "judge your own controller K on its plant", "judging").addHelpText(
    "after",
    requirementsHelp,
  );
  command("solve", "solve an equation", ["method", ...TASK_FLAGS], taskCommand)
    .addArgument(equation())
    .argument(...INPUTS)
    .addHelpText("after", optionsHelp("For --set with hinf", optionsOfTask("hinf")));
  onPlant("analyze", "poles, hidden modes, Hankel singular values and norms of a plant");
  onPlant("reduce", "make a plant smaller by balanced truncation");
  command(
    "compare",
    "solve an equation by every method",
    ["reading", "set", "json"],
    compareCommand,
  )
    .addArgument(equation())
    .argument(...INPUTS)
    .option("--time-limit <SECONDS>", "for each method", "20");
  command(
    "steady-state",
    "the temperatures of the thermal plate",
    ["set", "json", "out", "exporting", "saving"],
    steadyStateCommand,
  ).addHelpText(
    "after",
    optionsHelp("For --set", { ...THERMAL_OPTIONS, ...optionsOfTask("steady-state") }),
  );
  command(
    "inspect",
    "show the matrices in files, as they are read",
    ["reading", "json"],
    inspectCommand,
  ).argument(...INPUTS);
  command(
    "convert",
    "write a plant in another format, or into a project",
    ["reading", "out", "exporting", "saving"],
    convertCommand,
  )
    .argument(...INPUTS)
    .addOption(
      new Option("--kind <kind>", "what the matrices are").choices(MODEL_KINDS).default("plant"),
    );
  command(
    "example",
    "list the examples, or build one",
    ["set", "out", "exporting", "saving"],
    exampleCommand,
  ).argument("[ID]");
  command("methods", "list the methods, or show one", ["json"], methodsCommand).argument("[ID]");
  command("projects", "list the projects and their plants", ["json"], projectsCommand);
  command("runs", "list saved runs", ["choosing", "json"], runsCommand).option(
    "--filter <TEXT>",
    "only those with this text in their name, notes, plant or method",
  );
  command(
    "export",
    "write the gains of a run, a plant, or a whole project as a .gainsmith file",
    ["neededOut", "exporting", "choosing"],
    exportCommand,
  ).argument("[RUN]", "the number of a run");
  command(
    "report",
    "write the report of a run or a comparison as .html, .pdf or .md",
    ["neededOut"],
    reportCommand,
  ).argument("<RUN...>", "the numbers of the runs");
  command("import", "add the project in a .gainsmith file", [], importCommand).argument("<FILE>");
  return program;
}
