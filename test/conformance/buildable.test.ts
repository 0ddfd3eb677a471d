/** A few small plants of `npm run bench -- buildable`. */
import { expect, test } from "vitest";
import { buildOn } from "../bench/buildable.ts";

test.each(["AC2", "DIS2", "DIS4", "NN1", "NN17", "ROC5", "TF1"])(
  "%s has a controller within both bounds, at little cost where it has a reference γ",
  async (name) => {
    const { result, isWithin, loss = 0 } = await buildOn(name);
    expect(isWithin, result.message).toBe(true);
    expect(loss).toBeLessThanOrEqual(0.05);
  },
);
