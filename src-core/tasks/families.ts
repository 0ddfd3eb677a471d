/** The family of plants behind a script whose parameters have ranges. */
import type { Contents } from "../formats/read/contents.ts";
import { evaluateSource } from "../formats/read/script.ts";
import { rangesIn, type Family } from "../models/family.ts";
import type { Model, Ranges } from "../models/model.ts";
import { plantFrom, type ReadModel } from "./reading.ts";

type Reader = (contents: Contents) => Pick<ReadModel, "model" | "hasChosenStates">;

/** The contents with what the script gives now in place of what it gave. Other files' parts stay. */
function revised(all: Contents, before: Contents, now: Contents): Contents {
  const { given = [] } = all;
  const merged = <Item extends { name: string }>(of: (contents: Contents) => Item[]): Item[] => {
    const replaced = of(before).map(({ name }) => name);
    return [
      ...of(all).filter(({ name }) => given.includes(name) || !replaced.includes(name)),
      ...of(now).filter(({ name }) => !given.includes(name)),
    ];
  };
  return {
    ...all,
    variables: merged(({ variables }) => variables),
    systems: merged(({ systems = [] }) => systems),
    skipped: merged(({ skipped }) => skipped),
    script: now.script,
  };
}

/**
 * None if no parameter has a range.
 *
 * @param read Takes the plant from contents, as it was taken from these.
 */
export async function familyIn(
  contents: Contents,
  chosen: Ranges | undefined,
  read: Reader,
): Promise<Family | undefined> {
  const [{ script }, ranges] = [contents, rangesIn(contents, chosen)];
  if (!script || !ranges) return undefined;
  const { contents: own, again } = await evaluateSource(script.source);
  return {
    ranges,
    nominal: Object.fromEntries(script.parameters.map(({ name, value }) => [name, value])),
    hasChosenStates: read(contents).hasChosenStates ?? false,
    modelAt: (parameters) => read(revised(contents, own, again(parameters))).model,
  };
}

/** That of a stored plant. */
export async function familyOf({ source }: Model): Promise<Family | undefined> {
  if (!source?.ranges) return undefined;
  const { contents } = await evaluateSource(source);
  return familyIn(contents, source.choices.ranges, (own) => plantFrom(own, source.choices));
}
