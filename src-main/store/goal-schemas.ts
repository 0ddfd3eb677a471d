/** The shapes of requirements and scenarios. Their messages are read by whoever typed the values. */
import { z } from "zod";
import { REQUIREMENT_NAMES } from "../../src-core/models/requirements.ts";
import { PRECISIONS } from "../../src-core/models/scenario.ts";
import { DISCRETIZATIONS } from "../../src-core/systems/sampling.ts";

const number = z.number("it must be a finite number");
const positive = number.positive("it must be above 0");
const notNegative = number.min(0, "it cannot be negative");
/** An actuator may be limited on one side only. */
const end = z.custom<number>((value) => typeof value === "number", "it must be a number");
const signal = z.string().max(200);
const steps = z.array(z.object({ signal, value: number, time: notNegative }));

export const REQUIREMENT = z.object({
  name: z.enum(REQUIREMENT_NAMES),
  relation: z.enum(["<=", ">="]),
  limit: number,
});

export const SCENARIO = z.object({
  name: z.string().trim().min(1, "it cannot be empty").max(200, "it has at most 200 characters"),
  duration: positive,
  sampleTime: positive.optional(),
  discretization: z.enum(DISCRETIZATIONS).optional(),
  precision: z.enum(PRECISIONS).optional(),
  hasComputingDelay: z.boolean().optional(),
  limits: z.record(
    signal,
    z
      .tuple([end, end])
      .refine(([low, high]) => low < high, "its lower end must be below its upper"),
  ),
  references: steps,
  disturbances: steps,
  initial: z.record(signal, number),
  noise: z.record(signal, notNegative),
  seed: z.int("it must be a whole number"),
});

export const GOALS = z.object({
  requirements: z.array(REQUIREMENT),
  scenarios: z.array(SCENARIO),
});
