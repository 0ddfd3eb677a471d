/** Requirements, ranges and scenarios, from the request to the disk and back. */
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { parseRequirement } from "../../src-core/models/requirements.ts";
import { runTask } from "../../src-core/tasks/table.ts";
import { loadResult } from "../../src-main/store/runs.ts";
import { Store } from "../../src-main/store/store.ts";
import { scratch } from "./processes.ts";
import { INTEGRATORS, LQR, openService } from "./services.ts";

const SCENARIO = {
  name: "Step",
  duration: 10,
  sampleTime: 0.05,
  limits: { u1: [-0.5, 0.5] },
  references: [{ signal: "y1", value: 1, time: 0 }],
  disturbances: [],
  initial: {},
  noise: {},
  seed: 1,
};

let space, app, plantId;
beforeEach(async () => {
  space = scratch();
  app = openService(space.home);
  plantId = await app.addPlant();
});
afterEach(() => {
  app.close();
  space.remove();
});

const parsed = (...texts) => texts.map(parseRequirement);
const demand = (...texts) =>
  app.ask("requirements.set", { plantId, requirements: parsed(...texts) });
const keep = (...scenarios) => app.ask("scenarios.set", { plantId, scenarios });
const goalsOf = async (id) => (await app.ask("plant.get", { id })).goals;
const statesOf = ({ requirements }) => requirements.map(({ text }) => text.state);
const projectFile = async () => (await app.fileOf("project.export", { id: 1 })).bytes;

describe("goals", () => {
  test("judge the runs that there are, and outdate none", async () => {
    const { id } = await app.run(plantId);
    const other = await app.run(plantId, { ...LQR, id: "kalman" });
    await demand("overshoot<=5", "settlingTime<=1");
    const { runs } = await app.ask("runs.list", { projectId: 1, ascending: true });
    expect(runs.map(statesOf)).toEqual([["met", "not met"], []]);
    expect(runs[0].isOutdated).toBe(false);
    // The damping ratio is 1/√2.
    expect(runs[0].requirements[0].value).toBeCloseTo(100 * Math.exp(-Math.PI), 2);
    const { requirements } = await app.ask("runs.compare", { ids: [other.id, id] });
    expect(requirements.rows.map((row) => row.at(-1))).toEqual(["met", "not met"]);
  });

  test("go into copies and project files, and survive the trash and a restart", async () => {
    await demand("phaseMargin>=45");
    await keep(SCENARIO);
    await app.ask("items.trash", [{ type: "plant", id: plantId }]);
    await app.ask("items.restore", [{ type: "plant", id: plantId }]);
    await app.importProject(await projectFile());
    await app.ask("item.duplicate", { type: "project", id: 1 });
    await app.ask("item.duplicate", { type: "plant", id: plantId });
    app.close();
    app = openService(space.home);
    const goals = { requirements: parsed("phaseMargin>=45"), scenarios: [SCENARIO] };
    for (const id of [1, 2, 3, 4]) expect(await goalsOf(id)).toEqual(goals);
  });

  test("are refused with the cause, and the stored ones stay", async () => {
    await demand("damping>=0.5");
    await keep(SCENARIO);
    const before = await goalsOf(plantId);
    await expect(demand("damping>=2")).rejects.toThrow(/between 0 and 1/);
    await expect(demand("bandwidth>=2", "bandwidth<=1")).rejects.toThrow(/exclude each other/);
    await expect(keep(SCENARIO, SCENARIO)).rejects.toThrow(/called "Step" already/);
    await expect(keep({ ...SCENARIO, duration: 0 })).rejects.toThrow(/duration/);
    await expect(keep({ ...SCENARIO, limits: { u1: [1, 1] } })).rejects.toThrow(/limits of u1/);
    expect(await goalsOf(plantId)).toEqual(before);

    const files = unzipSync(await projectFile());
    for (const [sound, damaged, cause] of [
      ["0.5}", "1.5}", /between 0 and 1/],
      ['"damping', '"dumping', /requirements\.0\.name/],
    ]) {
      const manifest = strToU8(strFromU8(files["project.json"]).replace(sound, damaged));
      const file = zipSync({ ...files, "project.json": manifest });
      await expect(app.importProject(file)).rejects.toThrow(cause);
    }
    expect(await app.ask("projects.list")).toHaveLength(1);
  });

  test("from the command line join those that the plant has", async () => {
    await demand("overshoot<=5", "bandwidth>=1");
    await keep(SCENARIO, { ...SCENARIO, name: "Other" });
    const model = { kind: "plant", matrices: INTEGRATORS, sampleTime: 0, signals: {} };
    const run = { task: LQR, result: runTask(LQR, model) };
    const file = (goals) =>
      app.file({ project: "My project", plant: "Integrators" }, model, { ...run, goals });
    const shorter = { ...SCENARIO, duration: 3 };
    await file({ requirements: parsed("bandwidth<=9", "overshoot<=2"), scenarios: [shorter] });
    await file({ requirements: [] });
    const { failure } = await file({ requirements: parsed("bandwidth>=10") });
    expect(failure.message).toMatch(/plant has already.*exclude each other/);
    expect(await goalsOf(plantId)).toEqual({
      requirements: parsed("overshoot<=2", "bandwidth>=1", "bandwidth<=9"),
      scenarios: [shorter, { ...SCENARIO, name: "Other" }],
    });
    expect((await app.ask("runs.list", { projectId: 1 })).total).toBe(2);
  });
});

test("tuning ends as an ordinary run, whose stored task reproduces it", async () => {
  await expect(app.ask("run.tune", { plantId, task: LQR })).rejects.toThrow(/no requirement/);
  await demand("settlingTime<=1", "overshoot<=5");
  const analysis = { plantId, task: { ...LQR, id: "analyze" } };
  await expect(app.ask("run.tune", analysis)).rejects.toThrow(/no weights/);
  const tuned = await app.run(plantId, LQR, "run.tune");
  expect([tuned.id, statesOf(tuned)]).toEqual([1, ["met", "met"]]);
  expect(app.events).toContainEqual(expect.objectContaining({ runId: 1, stage: "Tuning" }));
  const again = await app.run(plantId, tuned.task);
  expect(again.name).toBe(tuned.name);
  expect(await app.matrix("run", again.id, "K")).toEqual(await app.matrix("run", tuned.id, "K"));
});

test("a scenario holds the control to its limits", async () => {
  const { id } = await app.run(plantId);
  const { table } = await app.ask("runs.simulate", { ids: [id], scenario: SCENARIO });
  expect(table.rows.find(([signal]) => signal === "u1")[2]).toBe("0.5");
  const suggested = await app.ask("scenario.suggest", { runId: id });
  await keep(suggested);
  const [{ references, sampleTime }] = (await goalsOf(plantId)).scenarios;
  expect(references).toEqual(SCENARIO.references);
  expect(sampleTime).toBeLessThan(0.1);
});

describe("a range", () => {
  const text = "a = 1;\nA = a;\nB = 1;\nC = 1;";
  async function vary(ranges) {
    const { revisionId } = await app.ask("plant.get", { id: plantId });
    const script = { text, parameters: {}, choices: { ranges } };
    return app.ask("script.save", { id: plantId, revisionId, script, signals: {} });
  }
  beforeEach(async () => {
    plantId = await app.ask("plant.fromScript", { name: "Lag", text });
  });

  test("makes a revision only if it is valid and new", async () => {
    const { revisionId } = await app.ask("plant.get", { id: plantId });
    await expect(vary({ a: [2, 1] })).rejects.toThrow(/range of a is empty/);
    await expect(vary({ b: [1, 2] })).rejects.toThrow(/no scalar "b"/);
    expect(await vary({})).toBe(revisionId);
    expect(await vary({ a: [0, 2] })).toBe(revisionId + 1);
  });

  test("judges runs and previews, by the requirements that they were given", async () => {
    await vary({ a: [0, 2] });
    await demand("settlingTime<=20");
    const { id, requirements } = await app.run(plantId);
    // K = 1 + √2, so the slowest pole is at 2 − K.
    expect(requirements[0].value).toBeCloseTo(Math.log(50) / (Math.SQRT2 - 1), 2);
    await demand("settlingTime<=20", "phaseMargin>=80");
    expect(statesOf(await app.ask("run.get", { id }))).toEqual(["met", "not judged"]);
    const preview = await app.ask("run.preview", { plantId, task: LQR });
    expect(statesOf(await app.ask("run.get", { id: preview }))).toEqual(["met", "not met"]);
  });

  test("that is partly unstable goes into a project file whole", async () => {
    await vary({ a: [0, 3] });
    await demand("settlingTime<=20");
    const { id, details, requirements } = await app.run(plantId);
    expect(details.range).toMatchObject({ isStable: false, worst: { a: 3 } });
    expect(requirements).toMatchObject([{ value: Infinity, met: false }]);
    await app.importProject(await projectFile());
    expect(await app.ask("run.get", { id: id + 1 })).toMatchObject({ requirements });
    const store = new Store(space.home);
    const [own, imported] = [id, id + 1].map((runId) => loadResult(store, runId));
    store.db.close();
    expect(imported).toEqual(own);
    expect(imported.robustness.variants[0].model.matrices.A.data).toEqual(Float64Array.of(3));
  });
});
