/** Runs put through a scenario. */
import { z } from "zod";
import { scenarioSignals } from "../../src-core/views/simulation.ts";
import { SCENARIO } from "../store/goal-schemas.ts";
import { getPlant, loadOutline } from "../store/plants.ts";
import { ID, query } from "./handler.ts";
import { recordOf } from "./runs.ts";
import { RUN_IDS, withModel } from "./views.ts";

/** The page waits for it, and asks for no other meanwhile. */
const SIMULATE_SECONDS = 60;

export const simulationHandlers = {
  "scenario.signals": query(z.object({ plantId: ID }), ({ store }, { plantId }) =>
    scenarioSignals(loadOutline(store, getPlant(store, plantId).revisionId)),
  ),

  /** A scenario that suits the run. It is not stored. */
  "scenario.suggest": query(z.object({ runId: ID }), (context, { runId }) =>
    context.host.runner.run("suggestScenario", withModel(context, recordOf(context, runId)), {
      timeLimit: SIMULATE_SECONDS,
    }),
  ),

  "runs.simulate": query(
    z.object({ ids: RUN_IDS, scenario: SCENARIO }),
    (context, { ids, scenario }) => {
      const runs = ids.map((id) => {
        const run = withModel(context, recordOf(context, id));
        // Each curve has its signal's name too, and the page lists the runs by their numbers.
        return ids.length > 1 && id > 0 ? { ...run, label: `#${id}` } : run;
      });
      return context.host.runner.run(
        "simulationDrawing",
        { runs, scenario },
        { timeLimit: SIMULATE_SECONDS },
      );
    },
  ),
};
