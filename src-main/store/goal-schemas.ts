/** The shapes of requirements and scenarios. Whether their numbers make sense is the core's to say. */
import { z } from "zod";
import { REQUIREMENT_NAMES } from "../../src-core/models/requirements.ts";
import { PRECISIONS } from "../../src-core/models/scenario.ts";
import { DISCRETIZATIONS } from "../../src-core/systems/sampling.ts";

const signal = z.string();
const steps = z.array(z.object({ signal, value: z.number(), time: z.number() }));

export const REQUIREMENT = z.object({
  name: z.enum(REQUIREMENT_NAMES),
  relation: z.enum(["<=", ">="]),
  limit: z.number(),
});

export const SCENARIO = z.object({
  name: z.string().trim().min(1, "a name cannot be empty"),
  duration: z.number(),
  sampleTime: z.number().optional(),
  discretization: z.enum(DISCRETIZATIONS).optional(),
  precision: z.enum(PRECISIONS).optional(),
  hasComputingDelay: z.boolean().optional(),
  limits: z.record(signal, z.tuple([z.number(), z.number()])),
  references: steps,
  disturbances: steps,
  initial: z.record(signal, z.number()),
  noise: z.record(signal, z.number()),
  seed: z.number(),
});

export const GOALS = z.object({
  requirements: z.array(REQUIREMENT),
  scenarios: z.array(SCENARIO),
});
