/** The poles and zeros that are drawn of a loop. */
import { GREY } from "../formats/report/document.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { matricesOf, type Model } from "../models/model.ts";
import { ShiftedPencil } from "../sparse/shifted-pencil.ts";
import { COMPLETE_ORDER } from "../sparse/spectrum.ts";
import { polesOf, subsystem } from "../systems/state-space.ts";
import { zerosOf } from "../systems/zeros.ts";
import type { RootSet } from "./pole-plots.ts";
import { presentationOf, type Shown } from "./shown.ts";

/** Above this order the plant's zeros would hold up the plot. */
const MOST_FOR_ZEROS = 150;

/** Those of the first run's plant, for comparison. */
function ofPlant(run: Shown<Model>): RootSet[] {
  const { A, E } = matricesOf(run.model);
  if (!A || A.rows > COMPLETE_ORDER) return [];
  const { responses } = presentationOf(run);
  const open = responses?.loops(run.model).open;
  const poles = open ? polesOf(open.system) : eigenvalues(ShiftedPencil.of(A, E).standardMatrix());
  const zeros =
    open && responses.hasStates && responses.controls.length > 0 && A.rows <= MOST_FOR_ZEROS
      ? zerosOf(subsystem(open.system, open.measured, open.injections))
      : [];
  return [
    { label: "Plant poles", roots: poles, kind: "pole", colour: GREY },
    { label: "Plant zeros", roots: zeros, kind: "zero", colour: GREY },
  ];
}

export function rootSets(runs: Shown<Model>[]): RootSet[] {
  const sets = runs.flatMap((run, colour): RootSet[] => {
    const { poles, zeros = [] } = presentationOf(run);
    const [ofPoles, ofZeros] =
      runs.length > 1
        ? [run.label, `Zeros, ${run.label}`]
        : [poles?.isOpenLoop ? "Poles" : "Closed-loop poles", "Zeros"];
    return [
      { label: ofPoles, roots: poles?.list ?? [], kind: "pole", colour },
      { label: ofZeros, roots: zeros, kind: "zero", colour },
    ];
  });
  return presentationOf(runs[0]).poles?.isOpenLoop ? sets : [...sets, ...ofPlant(runs[0])];
}
