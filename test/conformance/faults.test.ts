/** Inputs that are easy to misread, and plants on which a verdict or a margin is easy to get wrong. */
import { testCommands } from "./commands.ts";

testCommands("faults");
