/** What is asked of a design beyond its own cost, and what its result says of that. */
import type { Family, Parameters } from "../../models/family.ts";
import type { Model, Ranges } from "../../models/model.ts";
import type { Requirement } from "../../models/requirements.ts";

export interface Demands {
  requirements?: readonly Requirement[];
  /** The plants that the controller must cope with. */
  family?: Family;
}

export interface Robustness {
  /** At every sample. */
  stable: boolean;
  samples: number;
  unstableSamples: number;
  ranges: Ranges;
  /**
   * The least stable case, or with requirements and a stable range the one that comes nearest to
   * missing one. `growth` is the real part of its least stable pole, as in continuous time.
   */
  worst: { parameters: Parameters; growth: number; requirement?: Requirement["name"] };
  /** For each requirement that the run was given. */
  cases: (Pick<Requirement, "name" | "relation"> & { value: number; parameters: Parameters })[];
  /** Some of the plants, for plots. The first is the worst. */
  variants: { parameters: Parameters; model: Model }[];
}

export interface Tuning {
  /** The number of designs that were tried. */
  trials: number;
  /** The options that were searched. */
  searched: string[];
  /** Requirements that the search could not meet together, and could without any one of them. */
  conflict?: Requirement[];
}
