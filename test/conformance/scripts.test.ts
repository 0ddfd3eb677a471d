/** Scripts, saved systems and sheets as engineers have them. */
import { testCommands } from "./commands.ts";

testCommands("scripts");
