/** H∞ output feedback on the plant's own channels (Glover and Doyle, 1988). */
import { HINF_OPTIONS } from "../equations/method-table.ts";
import { tex } from "../models/notation.ts";
import { OUTPUT_FEEDBACK, defineDesign } from "./design.ts";
import { BUILD_BOUNDS, withinBounds } from "./parts/buildable.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { hinfSynthesis } from "./parts/hinf-synthesis.ts";
import { NORM_BOUND, OF_GENERAL_PLANT, heldPlant, robustOptions } from "./parts/robust.ts";

export const hinfOutputDesign = defineDesign({
  id: "hinf-output",
  calls: ["hinf", "h2"],
  title: "H∞ output feedback",
  summary: "A dynamic controller from y to u that keeps the worst-case gain from w to z below γ.",
  ...OF_GENERAL_PLANT,
  ...OUTPUT_FEEDBACK,
  formulas: () => [
    tex`u = K(s)\,y,\quad ${NORM_BOUND}`,
    tex`X \succeq 0,\quad Y \succeq 0,\quad \rho(XY) < \gamma^2`,
  ],
  optionsFor: (model) => ({
    ...HINF_OPTIONS,
    gamma: { ...HINF_OPTIONS.gamma, default: "optimal" },
    ...ORDER,
    ...BUILD_BOUNDS,
    ...robustOptions(model),
  }),
  synthesize: (brief) => withinBounds(brief, heldPlant(brief), hinfSynthesis),
});
