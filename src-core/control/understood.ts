/** The sentences that every result opens with. */
import type { EquationId } from "../equations/catalogue.ts";
import type { OptionValues } from "../equations/options.ts";
import { formatCount, formatList, formatShape } from "../equations/wording.ts";
import { matricesFor, signalCount, type Model, type Outline } from "./model.ts";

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

const isDiscrete = (equation: EquationId): boolean => equation === "dare" || equation === "dlyap";

export function describeEquation(equation: EquationId, model: Model): string[] {
  const given = matricesFor(equation, model);
  const factor = equation === "lyap" || equation === "dlyap" ? "B" : "C";
  const isRegulator = equation === "care" || equation === "dare";
  const hasWeight = isRegulator || factor === "B";
  const shapes = Object.entries(given).flatMap(([role, M]) =>
    M && !(hasWeight && given.Q && role === factor) ? `${role} (${formatShape(M)})` : [],
  );
  const time = `in ${isDiscrete(equation) ? "discrete" : "continuous"} time`;
  const defaults = [
    hasWeight && !given.Q && `Q = ${factor === "B" ? "BBᴴ" : "CᴴC"}`,
    isRegulator && !given.R && !given.G && "R = I",
  ].filter((text) => typeof text === "string");
  return [
    `The equation is solved ${hasWeight || equation === "hinf" ? `${time} ` : ""}for ${formatList(shapes)}.`,
    ...(defaults.length > 0 ? [`For what is not given, ${formatList(defaults)}.`] : []),
  ];
}

/** A continuous equation says nothing true of a discrete plant. */
export function timeBaseWarnings(equation: EquationId, { sampleTime }: Outline): string[] {
  const other = { care: "dare", lyap: "dlyap" }[equation as string];
  if (sampleTime === 0 || isDiscrete(equation)) return [];
  return [
    `The plant is discrete, with Ts = ${sampleTime} s, but ${equation} is the continuous equation.` +
      (other ? ` The discrete one is ${other}.` : ""),
  ];
}
