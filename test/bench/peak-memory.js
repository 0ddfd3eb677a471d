// Loaded before the command line, to tell the benchmark its peak memory in a last line of stderr.
import { writeSync } from "node:fs";

process.on("exit", () => writeSync(2, `\n${1024 * process.resourceUsage().maxRSS}\n`));
