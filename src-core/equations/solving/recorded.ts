import { NumericalError } from "../../base/errors.ts";
import type { Monitor } from "../../base/monitor.ts";
import type { OptionValues } from "../../base/options.ts";
import type { Outcome } from "../../base/outcome.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { activeProvider } from "../../linalg/lapack/index.ts";
import { Matrix } from "../../linalg/matrix.ts";

function requireFinite<Found extends Partial<Outcome>>(found: Found): Found {
  const spoilt = Object.entries(found.matrices ?? {}).find(
    ([, M]) => M && !Number.isFinite(Matrix.from(M).norm()) && !M.data.every(Number.isFinite),
  );
  if (spoilt) throw new NumericalError(`${spoilt[0]} is too large for double precision`);
  return found;
}

/** Times a computation, turns its refusal into data, and adds what every result keeps. */
export function recorded<Found extends Partial<Outcome> & Pick<Outcome, "status">>(
  method: string,
  options: OptionValues,
  monitor: Monitor,
  compute: () => Found,
): Outcome & Partial<Found> {
  const provider = activeProvider();
  const started = performance.now();
  const found = attempt(() => requireFinite(compute()));
  const { history, stages, warnings, innerIterations } = monitor;
  return {
    matrices: {},
    ...((found instanceof Unsolved ? found.refusal : found) as Found),
    method,
    options: { ...options, ...monitor.chosen },
    lapack: provider.kind,
    lapackLibrary: provider.description,
    iterations: history.length,
    ...(innerIterations > 0 && { innerIterations }),
    history,
    stages,
    warnings,
    seconds: (performance.now() - started) / 1000,
  };
}
