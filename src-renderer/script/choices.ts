/** Where a plant is taken from, as the value of a form's field. */
import type { Fault, Offers, PlantChoices } from "../../src-main/service/api.ts";

/** "call 2", "system G", or nothing if that is left to the script. */
export function originOf({ call, use }: PlantChoices): string {
  if (use?.plant !== undefined) return `system ${use.plant}`;
  return call === undefined ? "" : `call ${call}`;
}

/** Undefined if the plant comes from matrices by their names. */
export function firstOrigin({ isDerived, calls, systems }: Offers): string | undefined {
  if (!isDerived) return undefined;
  if (calls.length > 0) return "call 1";
  return systems.length === 1 ? `system ${systems[0].name}` : "";
}

/** Roles that were settled for another origin do not carry over. */
export function withOrigin({ padeOrder, ranges }: PlantChoices, origin: string): PlantChoices {
  const name = origin.slice(origin.indexOf(" ") + 1);
  const kept = { padeOrder, ranges };
  if (origin.startsWith("system ")) return { ...kept, use: { plant: name } };
  return origin.startsWith("call ") ? { ...kept, call: Number(name) } : kept;
}

export const placeOf = ({ fileName, line }: Pick<Fault, "fileName" | "line">): string =>
  fileName ? `${fileName}, line ${line}` : `Line ${line}`;
