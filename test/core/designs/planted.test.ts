import { expect, test } from "vitest";
import { KINDS } from "../../planted/problems.ts";

test.each(Object.entries(KINDS))("%s", (_, { check, share }) => {
  const seeds = Array.from({ length: Math.max(6, 100 * share) }, (__, k) => k + 1);
  expect(seeds.filter((seed) => check(seed) !== "right")).toEqual([]);
});
