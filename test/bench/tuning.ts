/** `tune` from the command line, in a fresh process, on a plant of 10 states. */
import { scratch } from "../main/processes.ts";
import { formatSeconds, medianTime, printTable } from "./timing.ts";

const CASES = [
  ["lqr", "settlingTime<=6 overshoot<=5 phaseMargin>=60"],
  ["lqr", "settlingTime<=4 overshoot<=1 peakControl<=30"],
  ["lqi", "settlingTime<=6 overshoot<=2 peakControl<=3", "--set", "track.first (dm)=true"],
  ["lqg", "settlingTime<=8 overshoot<=5 phaseMargin>=40"],
  ["lqr", "settlingTime<=2 peakControl<=1 phaseMargin>=60"],
];

export async function benchTuning() {
  const space = scratch();
  space.cli("example", "mass-spring", "--set", "masses=5", "--out", "plant.json");
  const rows = [];
  for (const [design, wanted, ...more] of CASES) {
    const flags = wanted.split(" ").flatMap((text) => ["--require", text]);
    let run;
    const tune = () => (run = space.cli("tune", design, "plant.json", ...flags, ...more, "--json"));
    const seconds = await medianTime(tune, 3);
    const outcome = run.status === 0 ? "All met" : "In conflict";
    rows.push([design, wanted, outcome, run.json.tuning.trials, formatSeconds(seconds)]);
  }
  space.remove();
  printTable("Tuning", ["Design", "Requirements", "Outcome", "Trials", "Time"], rows);
}
