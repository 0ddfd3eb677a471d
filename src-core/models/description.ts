/** The sentence on its plant that a result opens with. */
import type { OptionValues } from "../base/options.ts";
import { formatCount, formatList } from "../base/wording.ts";
import { signalCount, type Outline } from "./model.ts";

function timeBaseOf({ sampleTime }: Outline, options: OptionValues): string {
  const period = sampleTime || Number(options.sampleTime ?? 0);
  if (period === 0) return "in continuous time";
  if (sampleTime > 0 || options.discretization === "none") {
    return `in discrete time, with a sample time of ${period} s`;
  }
  const rule = options.discretization === "tustin" ? "Tustin's rule" : "a zero-order hold";
  return `in continuous time, sampled every ${period} s by ${rule}`;
}

export function describePlant(model: Outline, options: OptionValues): string {
  const groups = (["states", "inputs", "disturbances", "outputs"] as const).flatMap((group) => {
    const count =
      signalCount(model, group) ||
      (group === "outputs" && "C1" in model.matrices ? model.matrices.C1.rows : 0);
    return count > 0 ? formatCount(count, group.slice(0, -1)) : [];
  });
  const mass = "E" in model.matrices ? ", with the mass matrix E" : "";
  return `A plant of ${formatList(groups)}${mass}, ${timeBaseOf(model, options)}.`;
}
