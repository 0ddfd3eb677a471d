/** H2 output feedback on the plant's own channels. */
import { tex } from "../models/notation.ts";
import { OUTPUT_FEEDBACK, defineDesign } from "./design.ts";
import { BUILD_BOUNDS, withinBounds } from "./parts/buildable.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { h2Synthesis } from "./parts/h2-synthesis.ts";
import { OF_GENERAL_PLANT, heldPlant, robustOptions } from "./parts/robust.ts";

export const h2Design = defineDesign({
  id: "h2",
  calls: ["h2", "hinf"],
  title: "H2",
  summary: "The dynamic controller from y to u with the least H2 norm from w to z.",
  ...OF_GENERAL_PLANT,
  ...OUTPUT_FEEDBACK,
  minimizesH2: true,
  formulas: () => [tex`\min_{u = K\,y} \lVert T_{zw}\rVert_2`],
  tuningTrials: 120,
  optionsFor: (model) => ({ ...ORDER, ...BUILD_BOUNDS, ...robustOptions(model) }),
  synthesize: (brief) => withinBounds(brief, heldPlant(brief), h2Synthesis),
});
