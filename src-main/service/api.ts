/** All that the page may know of the service. These are types only. */
export type {
  ModelKind,
  Outline,
  PlantChoices,
  SignalGroup,
  SignalNames,
} from "../../src-core/models/model.ts";
export type { Goals } from "../../src-core/models/goals.ts";
export type { Relation, Requirement, RequirementName } from "../../src-core/models/requirements.ts";
export type { Scenario, SignalStep } from "../../src-core/models/scenario.ts";
export type { Fault, Language, Parameter } from "../../src-core/script/findings.ts";
export type { Task, TaskId } from "../../src-core/tasks/table.ts";
export type { TaskInfo } from "../../src-core/tasks/forms.ts";
export type { Figure } from "../../src-core/tasks/figures.ts";
export type { PlotChoice, PlotKind } from "../../src-core/views/plots.ts";
export type {
  Option,
  OptionTable,
  OptionValue,
  OptionValues,
} from "../../src-core/base/options.ts";
export type { Axis, Handle, Plot, Series, Table } from "../../src-core/formats/report/document.ts";
export type { Explanation } from "../../src-core/base/errors.ts";
export type { MatrixData } from "../../src-core/base/matrix-data.ts";
export type { OfferedCall, Offers } from "../solver/derivation.ts";
export type { PlantOverview } from "../solver/overview.ts";
export type { ItemType } from "../store/projects.ts";
export type { RunStatus } from "../store/runs.ts";
export type { Delivery, ServiceEvent } from "./context.ts";
export type { Failure } from "./explain.ts";
export type { RunVerdict } from "./goals.ts";
export type { MatrixAddress } from "./matrices.ts";
export type { Command } from "./menus.ts";
export type { InputOf, OutputOf, Reply, RequestName } from "./service.ts";
export type { RunDetails } from "./views.ts";

import type { ServiceEvent } from "./context.ts";
import type { Command } from "./menus.ts";
import type { Reply } from "./service.ts";

export type PageEvent = ServiceEvent | { type: "command"; command: Command };

/** How the page reaches the service. Electron's preload puts one on `window.gainsmith`. */
export interface Bridge {
  request(name: string, input: unknown): Promise<Reply>;
  listen(listener: (event: PageEvent) => void): void;
}
