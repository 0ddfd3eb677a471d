/** The published plants against the reference figures in their README, which is parsed here. */
import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { gather, matricesForRoles } from "../../src-core/formats/read/gather.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { modelFrom } from "../../src-core/models/from-contents.ts";
import { KINDS, matricesFor } from "../../src-core/models/model.ts";
import { analyze } from "../../src-core/tasks/analysis/analyze.ts";
import { design, designed } from "../core/designs/helpers.ts";
import { relativeGap, solved } from "../core/helpers.ts";
import { closedLoop, gainAt } from "../planted/exact.ts";
import { shared } from "./shared.ts";

const table = readFileSync(shared("plants", "README.md"), "utf8")
  .split("\n")
  .filter((line) => line.startsWith("| "))
  .map((line) => line.slice(2, -2).split(" | "));
const files = ["slicot", "rail", "compleib"].flatMap((folder) =>
  readdirSync(shared("plants", folder)).map((file) => [folder, file]),
);

const read = (name) =>
  gather(
    files
      .filter(([, file]) => file.split(".")[0] === name)
      .map(([folder, fileName]) => ({
        fileName,
        bytes: readFileSync(shared("plants", folder, fileName)),
      })),
  );

async function plant(name) {
  const ignore = ["Q", "R", "S", ...(name === "dlr2_3" ? ["E"] : [])];
  return {
    kind: "plant",
    sampleTime: 0,
    signals: {},
    matrices: matricesForRoles(KINDS.plant, await read(name), { ignore }),
  };
}

const expectClose = (found, printed, tolerance = 1e-6) =>
  expect(relativeGap(found, Number(printed))).toBeLessThan(tolerance);

async function expectGain(name, norm, method) {
  const { matrices, ...result } = solved("care", matricesFor("care", await plant(name)), method);
  expectClose(Matrix.from(matrices.K).norm(), norm);
  return result;
}

test.each(table.filter(([file]) => /^\w+\/\w+\.mat$/.test(file)))(
  "%s has the variables that are listed",
  async (file, _model, _size, listed) => {
    const { variables } = await read(file.split(/[/.]/)[1]);
    const found = variables.map(
      ({ name, matrix }) =>
        `\`${name}\` ${matrix.rows}×${matrix.cols}${matrix instanceof Matrix ? "" : "s"}`,
    );
    expect(found.sort()).toEqual(listed.split(", ").sort());
  },
);

describe.each(table.filter((cells) => cells.length === 7 && Number(cells[1]) < 0))(
  "%s",
  (name, abscissa, hankel, h2, hinf, peak, gain) => {
    function expectFigures(result) {
      expect(result).toMatchObject({ status: "solved", stable: true });
      hankel.split(", ").forEach((value, k) => expectClose(result.hankelSingularValues[k], value));
      expectClose(result.poles[0].re, abscissa, 1e-3);
      expectClose(result.h2Norm, h2);
      expectClose(result.hinfNorm, hinf);
      expect(Math.abs(result.peakFrequency - peak)).toBeLessThan(
        1e-4 * (Number(peak) || -abscissa * 100),
      );
    }

    test("is analyzed", async () => expectFigures(analyze(await plant(name))));

    test("has its LQR gain", async () => {
      const { rank } = await expectGain(name, gain, "auto");
      expect(rank !== undefined).toBe(name === "rail_1357_c60");
    });

    if (/rail|heat|pde/i.test(name)) {
      test("gives the same by the low-rank path", async () => {
        expectFigures(analyze(await plant(name), { path: "low-rank" }));
        await expectGain(name, gain, "radi");
      });
    }
  },
);

test.each(table.filter((cells) => cells.length === 5 && /^\d/.test(cells[1])))(
  "%s is not stable, and has its LQR gain",
  async (name, _abscissa, unstable, gain, closedLoop) => {
    const { stable, poles, hinfNorm } = analyze(await plant(name));
    expect([stable, hinfNorm, poles.filter(({ re }) => re > 1e-9).length]).toEqual([
      false,
      undefined,
      Number(unstable),
    ]);
    expectClose(-(await expectGain(name, gain, "auto")).stabilityMargin, closedLoop, 1e-3);
  },
);

test.each(["he6", "ac18", "cm1", "dlr2_3", "ac10", "bdt2"])(
  "H∞ output feedback on %s meets the γ that it reports",
  async (name) => {
    const result = design({
      design: "hinf-output",
      model: await plant(name),
      options: { gamma: "optimal" },
    });
    expect(result.status, result.message).toBe("solved");
    expect(result.closedLoop.stable).toBe(true);
    expect(result.closedLoop.hinfNorm).toBeLessThanOrEqual(result.gamma);
    if (name === "he6") expectClose(result.gamma, 2.3875, 0.02);
  },
);

test(
  "a variable with a role's name and the wrong shape " + "is refused with the flag that settles it",
  async () => {
    const contents = await read("building");
    expect(() => matricesForRoles(KINDS.plant, contents, {})).toThrow(
      expect.objectContaining({
        explanation: expect.objectContaining({ hint: expect.stringContaining("--ignore R,S") }),
      }),
    );
  },
);

test("the norm of a loop whose terms cancel to seven digits holds in exact arithmetic", async () => {
  const bytes = readFileSync(shared("plants", "compleib-all", "IH.mat"));
  const model = modelFrom(await gather([{ fileName: "IH.mat", bytes }]), "plant", {});
  const result = designed("hinf-output", model);
  const { hinfNorm, peakFrequency } = result.closedLoop;
  const right = gainAt(closedLoop(model.matrices, result), peakFrequency);
  expect(relativeGap(hinfNorm, right)).toBeLessThan(1e-4);
});
