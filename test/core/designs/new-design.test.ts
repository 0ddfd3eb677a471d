/** A design that the product has never heard of gets all the rest from its declaration. */
import { expect, test, vi } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { reportToMarkdown } from "../../../src-core/formats/report/markdown.ts";
import { writeBundle } from "../../../src-core/formats/write/index.ts";
import { tasksFor } from "../../../src-core/tasks/forms.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { resultBundle } from "../../../src-core/views/bundles.ts";
import { draw, plotChoices } from "../../../src-core/views/plots.ts";
import { reportOf } from "../../../src-core/views/report.ts";

vi.mock("../../../src-core/designs/table.ts", async (original) => {
  const { numeric, tunable } = await import("../../../src-core/base/options.ts");
  const { CHANNELS, OUTPUT_FEEDBACK } = await import("../../../src-core/designs/design.ts");
  const { staticGain } = await import("../../../src-core/systems/state-space.ts");
  const proportional = {
    id: "proportional",
    title: "Proportional control",
    summary: "u = −ky.",
    roles: CHANNELS,
    required: [["A"], ["B2"], ["C"]],
    ...OUTPUT_FEEDBACK,
    formulas: () => ["u = -ky"],
    optionsFor: () => ({ k: tunable(numeric("The gain", 1, {})) }),
    explain: (_, { k }) => [`The gain is ${k}.`],
    synthesize: ({ plant, options }) => ({
      matrices: {},
      controller: staticGain(plant.D22.adjoint().shifted(-options.k), 0),
      solves: [],
    }),
  };
  const { DESIGNS } = await original();
  return { DESIGNS: [...DESIGNS, proportional] };
});

const model = buildExample("dc-motor");

function shown(k) {
  const task = { id: "proportional", method: "auto", options: { k } };
  return { label: "P", model, task, result: runTask(task, model) };
}

test("it has a form, and its loop is checked", () => {
  expect(tasksFor(model).find(({ id }) => id === "proportional").options.k.slider).toBe(3);
  expect(shown(2).result.closedLoop.margins.disk.size).toBeGreaterThan(0);
  expect(shown(-1e6).result).toMatchObject({ status: "failed", reason: "not-stabilizing" });
});

test("it has plots, a report and checked code", () => {
  const run = shown(2);
  expect(plotChoices(run).map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(["step", "bode", "poles"]),
  );
  expect(draw([run], { kind: "step", input: 0, output: -1 }).plots[0].below).toBeDefined();
  const report = reportOf([{ ...run, plantName: "Motor", notes: "", provenance: "" }]);
  expect(reportToMarkdown(report)).toMatch(/The gain is 2\./);
  const code = (sampleTime) =>
    new TextDecoder().decode(writeBundle("c", resultBundle(run, [], { sampleTime })));
  expect(code(1e-4)).toMatch(/is stable[^]*void gainsmith_step/);
  expect(() => code(100)).toThrow(/does not stabilize/);
});
