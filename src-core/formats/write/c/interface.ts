/** What a caller sees of a law in C: its macros, its functions, and how they are used. */
import type { StepLaw } from "../bundle.ts";
import { comment, withCLinkage, type Dialect } from "./syntax.ts";

export function macros(c: Dialect, { A, D, sampleTime, isSingle, references }: StepLaw): string {
  const values = {
    INPUTS: D.cols,
    OUTPUTS: D.rows,
    STATES: isSingle ? 2 * A.rows : A.rows,
    ...(references && { REFERENCES: references.Dr.cols }),
    ...(sampleTime > 0 && { SAMPLE_TIME: c.number(sampleTime) }),
  };
  return Object.entries(values)
    .map(([name, value]) => `#define ${c.macro(name)} ${value}\n`)
    .join("");
}

export function signature(c: Dialect, { A }: StepLaw, name: "step" | "track" | "reset"): string {
  const parameters = [
    ...(A.rows > 0 ? [`${c.real} state[]`] : []),
    ...(name === "reset" ? [] : [`const ${c.real} input[]`]),
    ...(name === "track" ? [`const ${c.real} reference[]`] : []),
    ...(name === "reset" ? [] : [`${c.real} output[]`]),
  ];
  return `void ${c.name(name)}(${parameters.join(", ")})`;
}

function equations({ A, isSingle, limits, H }: StepLaw): string[] {
  const wanted = A.rows > 0 ? "C state + D input" : "D input";
  const sum = `A state + B input${H ? " + H (output - v)" : ""}`;
  const update = A.rows > 0 ? `, and then state ${isSingle ? "+=" : "="} ${sum}` : "";
  return [
    `output = ${limits ? `v = ${wanted} within the limits` : wanted}${update}.`,
    ...(isSingle && A.rows > 0
      ? ["The second half of the state carries what rounding has dropped from the first."]
      : []),
  ];
}

export function usage(law: StepLaw): string {
  const { A, sampleTime, inputs, outputs, limits = [], notes = [] } = law;
  const shown = (limit: number): number => (law.isSingle ? Number(limit.toPrecision(6)) : limit);
  return comment([
    sampleTime > 0
      ? `Call it every ${sampleTime} s.${A.rows > 0 ? " The state starts at zero." : ""}`
      : "The gain is that of a continuous design, so call it well above the loop's bandwidth.",
    ...notes,
    ...equations(law),
    `input: ${inputs.join(", ")}`,
    `output: ${outputs.join(", ")}`,
    ...limits.flatMap((range, k) =>
      range ? `${outputs[k]} stays between ${range.map(shown).join(" and ")}.` : [],
    ),
    "The arrays must not overlap.",
  ]);
}

/** The source repeats them, so that it compiles without the header. */
export function declarations(c: Dialect, law: StepLaw): string {
  const { A, references } = law;
  const functions = [`${usage(law)}${signature(c, law, "step")};\n`];
  if (references) {
    const lines = [
      `Call this in place of ${c.name("step")}, which is the case of references that are zero.`,
      `It adds Dr reference to the output${A.rows > 0 ? ", and Br reference to the state" : ""}.`,
      `reference: ${references.names.join(", ")}`,
    ];
    functions.push(`${comment(lines)}${signature(c, law, "track")};\n`);
  }
  if (A.rows > 0) {
    const lines = [`Sets the ${c.macro("STATES")} numbers of the state to zero, as at the start.`];
    functions.push(`${comment(lines)}${signature(c, law, "reset")};\n`);
  }
  return `${macros(c, law)}\n${withCLinkage(functions.join("\n"))}`;
}
