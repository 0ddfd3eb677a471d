/**
 * `hinf-output` within a disk margin of 0.1 and each plant's `maxPole`, on the COMPleib plants in
 * GAINSMITH_CONFORMANCE. GAINSMITH_PLANTS, a list with commas, picks some of them.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hinfOutputDesign } from "../../src-core/designs/hinf-output.ts";
import { runDesign } from "../../src-core/designs/running/run-design.ts";
import { gather } from "../../src-core/formats/read/gather.ts";
import { modulus } from "../../src-core/linalg/complex.ts";
import { modelFrom } from "../../src-core/models/from-contents.ts";
import { polesOf, reviveSystem } from "../../src-core/systems/state-space.ts";

const MIN_DISK_MARGIN = 0.1;
const TOLERATED_LOSS = 0.05;

function fileOf(name) {
  const folder = process.env.GAINSMITH_CONFORMANCE;
  if (!folder) throw new Error("Set GAINSMITH_CONFORMANCE to the folder of reference material.");
  return readFileSync(join(folder, "plants", "compleib-all", name));
}

const figuresOf = () => JSON.parse(fileOf("figures.json").toString());

/** The bounds are judged on the result alone. */
export async function buildOn(name) {
  const { maxPole, gamma } = figuresOf()[name];
  const fileName = `${name}.mat`;
  const model = modelFrom(await gather([{ fileName, bytes: fileOf(fileName) }]), "plant", {});
  const options = { minDiskMargin: MIN_DISK_MARGIN, maxPole };
  const result = runDesign(hinfOutputDesign, model, { options });
  const isWithin =
    result.status === "solved" &&
    result.closedLoop.margins.disk.size >= MIN_DISK_MARGIN &&
    result.closedLoop.hinfNorm <= result.gamma &&
    polesOf(reviveSystem(result.controller)).every((pole) => modulus(pole) <= maxPole);
  const loss = gamma && (isWithin ? result.gamma / gamma - 1 : Infinity);
  return { name, result, isWithin, loss };
}

export async function benchBuildable() {
  const rows = [];
  for (const name of process.env.GAINSMITH_PLANTS?.split(",") ?? Object.keys(figuresOf())) {
    const row = await buildOn(name);
    const { status, gamma, gammaOptimal, seconds, message = "" } = row.result;
    const cells = [
      name,
      status === "solved" && !row.isWithin ? "OUTSIDE" : status,
      `γ ${gamma?.toPrecision(4) ?? "-"}`,
      `least ${gammaOptimal?.toPrecision(4) ?? "-"}`,
      row.loss === undefined ? "" : `loss ${(100 * row.loss).toFixed(1)} %`,
      `${seconds.toFixed(1)} s`,
    ];
    console.log(cells.map((cell) => cell.padEnd(16)).join("") + message);
    rows.push(row);
  }
  const compared = rows.filter(({ loss }) => loss !== undefined);
  const kept = compared.filter(({ loss }) => loss <= TOLERATED_LOSS);
  console.log(`Within both bounds: ${rows.filter((row) => row.isWithin).length} of ${rows.length}`);
  console.log(`At most 5 % above the reference γ: ${kept.length} of ${compared.length}`);
}
