/** No design: the user's own controller, which goes through the same checks as any other. */
import { InputError } from "../base/errors.ts";
import { numeric, rare } from "../base/options.ts";
import { formatShape } from "../base/wording.ts";
import type { Outline } from "../models/model.ts";
import { tex } from "../models/notation.ts";
import { scaledBy } from "../systems/connections.ts";
import {
  CHANNELS,
  STATE_FEEDBACK,
  TRACKING_FEEDBACK,
  defineDesign,
  type Runs,
  type Synthesis,
} from "./design.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { givenWeights, systemAt, systemIn } from "./parts/given-weights.ts";
import { sensitivityObjective } from "./parts/sensitivities.ts";
import { trackingOptions } from "./parts/tracked.ts";

const missing = (model: Outline): string | undefined =>
  (systemIn(model, "K") ?? systemIn(model, "Kx")) ? undefined : "needs a controller K";

export const ownController = defineDesign({
  id: "check",
  title: "Check of K",
  summary: "Judges the controller K that came with the plant.",
  roles: CHANNELS,
  required: [["A"], ["B2"]],
  systems: ["K", "W1", "W2", "W3", "WI"],
  obstacle: missing,
  runs: {
    as: "controller",
    feedback(gains, sizes) {
      const { runs } = gains.controller ? TRACKING_FEEDBACK : STATE_FEEDBACK;
      return (runs as Extract<Runs, { as: "controller" }>).feedback(gains, sizes);
    },
  },
  formulas: (notation) => [notation.hasSystem("Kx") ? "u = -Kx" : tex`u = K\,(r - y)`],
  convention: (notation) =>
    (notation.hasSystem("Kx") ? STATE_FEEDBACK : TRACKING_FEEDBACK).convention(),
  optionsFor(model) {
    const period = model.sampleTime > 0 ? 0 : Math.max(0, systemIn(model, "K")?.sampleTime ?? 0);
    const description =
      "Judge the loop as sampled with this period in seconds; a continuous K is mapped by Tustin's rule";
    return {
      ...(systemIn(model, "K") && ORDER),
      ...(systemIn(model, "Kx") && trackingOptions(model)),
      sampleTime: rare(numeric(description, period, { atLeast: 0 })),
    };
  },
  explain: (model) => [
    systemIn(model, "Kx")
      ? "The given K is a state feedback, u = -K x."
      : "The given K acts on the error, u = K (r - y).",
    ...(["W1", "W2", "W3"].some((name) => systemIn(model, name)) && !systemIn(model, "Kx")
      ? ["The H∞ norm is that of [W1 S; W2 KS; W3 T], with the weights that are given."]
      : []),
  ],
  synthesize(brief): Synthesis {
    const { model, plant } = brief;
    const [onStates, onErrors] = ["Kx", "K"].map((name) => systemIn(model, name));
    const given = onStates ?? onErrors;
    if (!given) {
      throw new InputError("There is no controller K to check.", {
        subject: "K",
        hint: "It needs a row for each input, and a column for each output or each state. If it has another name, add --use K=NAME.",
      });
    }
    const K = systemAt("K", given, plant.sampleTime);
    const [rows, cols] = [plant.B2.cols, onStates ? plant.A.rows : plant.C2.rows];
    if (K.D.rows !== rows || K.D.cols !== cols) {
      throw new InputError(`K is ${formatShape(K.D)}, but must be ${rows}×${cols}.`, {
        subject: "K",
      });
    }
    if (onStates) return { matrices: { K: K.D }, solves: [] };
    const [controller, weights] = [scaledBy(K, -1), givenWeights(brief)];
    const isWeighted = weights.W1 ?? weights.W2 ?? weights.W3;
    return {
      matrices: {},
      controller,
      solves: [],
      objective: isWeighted && sensitivityObjective(weights, controller),
      remarks: weights.changes,
    };
  },
});
