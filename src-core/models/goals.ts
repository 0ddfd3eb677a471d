/** What is kept with a plant beside its model. Changing it makes no new revision. */
import type { Requirement } from "./requirements.ts";
import type { Scenario } from "./scenario.ts";

export interface Goals {
  requirements: Requirement[];
  scenarios: Scenario[];
}
