/** Every design. Its form, checks, plots, report and exports follow from its entry here. */
import { dkDesign } from "./dk.ts";
import { h2Design } from "./h2.ts";
import { hinfOutputDesign } from "./hinf-output.ts";
import { hinfStateDesign } from "./hinf-state.ts";
import { kalmanDesign } from "./kalman.ts";
import { loopShapingDesign } from "./loop-shaping.ts";
import { lqgDesign } from "./lqg.ts";
import { lqiDesign } from "./lqi.ts";
import { lqrDesign } from "./lqr.ts";
import { mixsynDesign } from "./mixsyn.ts";
import { placeDesign } from "./place.ts";

export const DESIGNS = [
  lqrDesign,
  lqiDesign,
  kalmanDesign,
  lqgDesign,
  h2Design,
  hinfStateDesign,
  hinfOutputDesign,
  mixsynDesign,
  loopShapingDesign,
  dkDesign,
  placeDesign,
];

export const DESIGN_IDS = DESIGNS.map(({ id }) => id);
