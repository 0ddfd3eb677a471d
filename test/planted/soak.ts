/** Runs many planted problems and counts the verdicts: soak.ts [COUNT] [FIRST SEED] [KIND]. */
import { KINDS } from "./problems.ts";

const [count = 10_000, first = 1] = process.argv.slice(2, 4).map(Number);
const [wanted = ""] = process.argv.slice(4);

console.log("| Kind | Problems | Right | Failed | Wrong |\n| --- | --- | --- | --- | --- |");
for (const [kind, { check, share }] of Object.entries(KINDS)) {
  if (!kind.includes(wanted)) continue;
  const tally = { right: 0, failed: 0, wrong: 0 };
  const problems = Math.round(count * share);
  for (let seed = first; seed < first + problems; seed++) {
    try {
      tally[check(seed)]++;
    } catch (error) {
      tally.wrong++;
      process.exitCode = 1;
      console.error(`${kind}, seed ${seed}: ${error.message.split("\n")[0]}`);
    }
  }
  console.log(`| ${[kind, problems, ...Object.values(tally)].join(" | ")} |`);
}
