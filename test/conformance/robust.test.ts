/** Weights, loop shaping, μ, discrete designs and reduction, on textbook plants. */
import { testCommands } from "./commands.ts";

testCommands("robust");
