/**
 * Solves Ku = s on a diffusion grid by ADI, alone or as a preconditioner (Wachspress 2013, chapter
 * 3).
 */
import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { choice, flag, numeric, stoppingRule, type ValuesOf } from "../../base/options.ts";
import { failure } from "../../base/refusal.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Interval } from "../../shifts/interval.ts";
import { stepsOfCycles } from "../../shifts/plan.ts";
import { cycle } from "../sylvester/cyclic-adi.ts";
import type { DiffusionGrid } from "./mesh.ts";
import { PeacemanRachford } from "./peaceman-rachford.ts";
import { SeparableModel } from "./separable.ts";
import { GRID_SHIFTS, planCycle, planUnequalCycle } from "./sweeps.ts";

export const STEADY_STATE_OPTIONS = {
  solver: choice(
    "CG or Chebyshev with ADI as the preconditioner, or ADI alone: " +
      "Peaceman–Rachford, or nine-point on such a grid",
    ["cg", "chebyshev", "adi"],
  ),
  ...stoppingRule("the relative residual", 1e-10, 5000),
  innerSteps: numeric(
    "ADI steps in each use of the preconditioner; 0 picks enough for the mesh",
    0,
    { atLeast: 0, atMost: 100, integer: true },
  ),
  shifts: choice("The shifts of ADI alone; single is slow but always converges", GRID_SHIFTS),
  conditioning: flag("Scale Peaceman–Rachford as Wachspress and Habetler do", true),
  extraSweeps: numeric("Further sweeps along x for each step of Peaceman–Rachford", 0, {
    atLeast: 0,
    atMost: 4,
    integer: true,
  }),
};

type Options = ValuesOf<typeof STEADY_STATE_OPTIONS>;

interface Iteration {
  name: string;
  iterates: Iterable<Matrix>;
  /** From the spectral bounds, where they apply. */
  predictedSteps: number;
}

/**
 * The error factor of the preconditioner. A fixed count of steps would lose quality as the mesh is
 * refined.
 */
const INNER_BOUND = 0.05;
const SEPARABLE = 1e-9;

function* conjugateGradients(
  { K }: DiffusionGrid,
  source: Matrix,
  precondition: (r: Matrix) => Matrix,
): Generator<Matrix> {
  let u = source.scaled(0);
  let r = source;
  let p = precondition(source);
  for (let rho = r.dot(p); rho > 0;) {
    const image = K.times(p);
    const t = rho / p.dot(image);
    [u, r] = [u.plus(p, t), r.plus(image, -t)];
    yield u;
    const z = precondition(r);
    [p, rho] = [z.plus(p, r.dot(z) / rho), r.dot(z)];
  }
}

/** The book's weight has a + b where b − a belongs. */
function* chebyshev(
  { K }: DiffusionGrid,
  source: Matrix,
  precondition: (r: Matrix) => Matrix,
  [a, b]: Interval,
): Generator<Matrix> {
  const z = (b + a) / (b - a);
  let ratio = z;
  let update = precondition(source).scaled(2 / (a + b));
  for (let u = update; ; u = u.plus(update)) {
    yield u;
    const next = 2 * z - 1 / ratio;
    update = precondition(source.minus(K.times(u)))
      .scaled(4 / (next * (b - a)))
      .plus(update, 1 / (next * ratio));
    ratio = next;
  }
}

function preconditioned(
  grid: DiffusionGrid,
  source: Matrix,
  options: Options,
  monitor: Monitor,
): Iteration {
  const model = new SeparableModel(grid);
  const { steps, bound } = planCycle(
    model.intervals,
    "optimal",
    options.innerSteps > 0 ? { count: options.innerSteps } : { tol: INNER_BOUND },
  );
  const precondition = (r: Matrix): Matrix => {
    monitor.innerIterations += steps.length;
    return steps.reduce((u, step) => model.improve(u, r, step), r.scaled(0));
  };
  const margin = Math.max(bound, SEPARABLE);
  const a = (1 - margin) * model.spread[0];
  const b = (1 + margin) * model.spread[1];
  const predictedSteps = Math.ceil(Math.acosh(1 / options.tol) / Math.acosh((b + a) / (b - a)));
  return options.solver === "cg"
    ? {
        name: "CG with ADI",
        iterates: conjugateGradients(grid, source, precondition),
        predictedSteps,
      }
    : {
        name: "Chebyshev with ADI",
        iterates: chebyshev(grid, source, precondition, [a, b]),
        predictedSteps,
      };
}

function ninePoint(grid: DiffusionGrid, source: Matrix, { shifts, tol }: Options): Iteration {
  const model = new SeparableModel(grid);
  if (model.spread[1] / model.spread[0] > 1 + SEPARABLE) {
    const message =
      "Nine-point ADI needs a conductivity that is a product of one factor for each direction.";
    throw failure(
      "not-applicable",
      message,
      "The solver cg uses it as a preconditioner, for any materials.",
    );
  }
  const { steps, bound } = planCycle(model.intervals, shifts, { tol });
  function* iterates(): Generator<Matrix> {
    let u = source.scaled(0);
    for (const step of cycle(steps)) yield (u = model.improve(u, source, step));
  }
  return {
    name: "Nine-point ADI",
    iterates: iterates(),
    predictedSteps: stepsOfCycles(steps.length, bound, tol),
  };
}

function fivePoint(
  grid: DiffusionGrid,
  source: Matrix,
  { shifts, tol, conditioning, extraSweeps }: Options,
): Iteration {
  const adi = new PeacemanRachford(grid, conditioning);
  const isPlane = grid.axes.length === 2;
  if (extraSweeps > 0 && !(isPlane && shifts === "optimal")) {
    throw failure("not-applicable", "Extra sweeps need two dimensions and optimal shifts.");
  }
  const { steps, bound } =
    extraSweeps > 0
      ? planUnequalCycle(adi.intervals, extraSweeps, tol)
      : planCycle(adi.intervals, shifts, { tol });
  const name = isPlane ? "Peaceman–Rachford ADI" : "Douglas's ADI";
  return {
    name,
    iterates: adi.iterates(source, steps),
    predictedSteps: stepsOfCycles(steps.length, bound, tol),
  };
}

/** @throws Unsolved if the iteration does not apply, diverges or runs out of steps. */
export function solveSteadyState(
  grid: DiffusionGrid,
  source: Matrix,
  options: Options,
  monitor: Monitor,
): Iterate & { u: Matrix; predictedSteps: number } {
  const alone = grid.scheme === "nine-point" ? ninePoint : fivePoint;
  const { name, iterates, predictedSteps } =
    options.solver === "adi"
      ? alone(grid, source, options)
      : preconditioned(grid, source, options, monitor);
  function* measured(): Generator<Iterate & { u: Matrix }> {
    for (const u of iterates) {
      yield { u, residual: source.minus(grid.K.times(u)).norm() / source.norm() };
    }
  }
  return { ...converge(measured(), { ...options, name }, monitor), predictedSteps };
}
