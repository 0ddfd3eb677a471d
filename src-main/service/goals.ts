/** What a plant's loop must do, and how its runs stand to that. */
import { z } from "zod";
import type { Requirement } from "../../src-core/models/requirements.ts";
import { definitionOf } from "../../src-core/tasks/table.ts";
import { verdictsOf } from "../../src-core/tasks/verdicts.ts";
import { verdictText, type VerdictText } from "../../src-core/views/requirement-tables.ts";
import { REQUIREMENT, SCENARIO } from "../store/goal-schemas.ts";
import { setGoals } from "../store/goals.ts";
import type { RunRecord } from "../store/runs.ts";
import { ID, change } from "./handler.ts";

export interface RunVerdict extends Requirement {
  value?: number;
  met: boolean;
  text: VerdictText;
}

/** Whether the run has a controller that requirements and scenarios apply to. */
export const hasLoop = ({ task, status }: RunRecord): boolean =>
  status === "solved" && definitionOf(task.id).closesLoop === true;

export const verdictsOn = (run: RunRecord, requirements: readonly Requirement[]): RunVerdict[] =>
  verdictsOf(hasLoop(run) ? requirements : [], run.figures).map((verdict) => ({
    ...verdict,
    text: verdictText(verdict),
  }));

export const goalHandlers = {
  "requirements.set": change(
    z.object({ plantId: ID, requirements: z.array(REQUIREMENT) }),
    ({ store }, { plantId, requirements }) => setGoals(store, plantId, { requirements }),
  ),

  "scenarios.set": change(
    z.object({ plantId: ID, scenarios: z.array(SCENARIO) }),
    ({ store }, { plantId, scenarios }) => setGoals(store, plantId, { scenarios }),
  ),
};
