import type { Progress } from "../../src-core/base/outcome.ts";
import type { Figure } from "../../src-core/tasks/figures.ts";
import type { Task } from "../../src-core/tasks/table.ts";
import type { RunStatus } from "../store/runs.ts";

export interface Trial {
  label: string;
  task: Task;
  /** The swept parameter. */
  value?: number;
  status: RunStatus;
  message: string;
  figures: Figure[];
  progress: Progress;
  draftId?: number;
}

export interface Study {
  /** The swept option, if this is a sweep. */
  sweep?: { key: string; isLog: boolean };
  trials: Trial[];
  controller: AbortController;
}
