import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { scratch } from "./processes.ts";
import { INTEGRATORS, LQR, openService } from "./services.ts";

let space, app;
beforeEach(() => {
  space = scratch();
  app = openService(space.home);
});
afterEach(() => {
  app.close();
  space.remove();
});

const edit = async (id, matrices) => {
  const { revisionId } = await app.ask("plant.get", { id });
  return app.ask("plant.save", { id, revisionId, matrices, signals: {}, sampleTime: 0 });
};
const namesOfRuns = async (filter = {}) =>
  (await app.ask("runs.list", { projectId: 1, ...filter })).runs.map(({ name }) => name);

test("a run keeps its parameters, provenance and gain across a restart", async () => {
  const { id } = await app.run(await app.addPlant());
  app.close();
  app = openService(space.home);
  const run = await app.ask("run.get", { id });
  expect(run).toMatchObject({ status: "solved", revision: 1, isOutdated: false, task: LQR });
  expect(run.appVersion).toMatch(/^\d+\.\d+\.\d+$/);
  expect(run.details.lapackLibrary).toBeTruthy();
  expect(run.details.tables.parameters.rows).toContainEqual(["decay", "0"]);
  expect([...(await app.matrix("run", id, "K")).data]).toEqual([1, Math.SQRT2]);
});

test("an edit makes a revision, and leaves older runs their own", async () => {
  const plantId = await app.addPlant();
  const { id, revisionId } = await app.run(plantId);
  await edit(plantId, {});
  expect((await app.ask("plant.get", { id: plantId })).revision).toBe(1);
  await edit(plantId, { C: Matrix.fromRows([[4, -0]]) });
  expect((await app.ask("run.get", { id })).isOutdated).toBe(true);
  expect([...(await app.matrix("revision", revisionId, "C")).data]).toEqual([1, 0]);
  const second = await app.run(plantId);
  expect([...(await app.matrix("revision", second.revisionId, "C")).data]).toEqual([4, -0]);
  expect([...(await app.matrix("run", second.id, "K")).data]).toEqual([4, Math.sqrt(8)]);
});

describe("every request is validated", () => {
  const create = (matrices) => ["plant.create", { name: "P", kind: "plant", matrices }];
  test.each([
    ["constructor", {}, /no such request/],
    ["plant.get", { id: "1; DROP TABLE runs" }, /id is not valid/],
    ["plant.get", { id: 99 }, /no plant 99/],
    ["project.create", { name: "  " }, /cannot be empty/],
    ["runs.list", { projectId: 1, order: "id; --" }, /order is not valid/],
    [...create({ ...INTEGRATORS, B2: Matrix.zeros(3, 1) }), /B2 is 3×1.*A is 2×2/],
    [...create({ ...INTEGRATORS, C: Matrix.fromRows([[1, NaN]]) }), /C .*NaN.*row 1, column 2/],
    [...create({ ...INTEGRATORS, A: { ...INTEGRATORS.A, rows: 7 } }), /matrices\.A.* not valid/],
    [...create({ B2: INTEGRATORS.B2 }), /A is missing/],
    ["run.start", { plantId: 1, task: { ...LQR, options: { r: -1 } } }, /r must be/],
    ["run.start", { plantId: 1, task: { ...LQR, method: "guess" } }, /guess/],
  ])("%s %#", async (name, input, message) => {
    await app.addPlant();
    const { failure } = await app.request(name, input);
    expect(failure).toMatchObject({ cause: "input", message: expect.stringMatching(message) });
    expect(await namesOfRuns()).toEqual([]);
  });
});

test("a preview becomes a run only when it is kept", async () => {
  const plantId = await app.addPlant();
  const draftId = await app.ask("run.preview", { plantId, task: { ...LQR, options: { r: 4 } } });
  expect(await namesOfRuns()).toEqual([]);
  const id = await app.ask("run.keep", { draftId });
  expect(await namesOfRuns()).toEqual(["LQR, r = 4"]);
  expect([...(await app.matrix("run", id, "K")).data]).toEqual([0.5, 1]);
});

test("a first look has the gain and its plots, is never kept, and never refuses", async () => {
  const plantId = await app.addPlant();
  const draftId = await app.ask("run.glance", { plantId, task: { ...LQR, options: { r: 4 } } });
  expect([...(await app.matrix("run", draftId, "K")).data]).toEqual([0.5, 1]);
  const { isGlance, details } = await app.ask("run.get", { id: draftId });
  expect(isGlance).toBe(true);
  for (const { kind } of details.plots) {
    const { plots } = await app.ask("runs.plot", { ids: [draftId], kind, input: 0, output: -1 });
    expect(plots[0].series.length, kind).toBeGreaterThan(0);
  }
  await expect(app.ask("run.keep", { draftId })).rejects.toThrow(/only a first look/);
  const infeasible = { id: "hinf-state", method: "auto", options: { gamma: 1e-3 } };
  expect(
    await app.ask("run.glance", { plantId, task: infeasible, afterId: draftId }),
  ).toBeUndefined();
});

test("runs are sorted and filtered, and a filter is plain text", async () => {
  const plantId = await app.addPlant();
  for (const r of [1, 100, 10]) await app.run(plantId, { ...LQR, options: { r } });
  await app.ask("item.rename", { type: "run", id: 1, name: "100% o'clock" });
  await app.ask("run.annotate", { id: 3, notes: "Für die Prüfung", starred: true });
  expect(await namesOfRuns({ order: "gainNorm", ascending: true })).toEqual([
    "LQR, r = 100",
    "LQR, r = 10",
    "100% o'clock",
  ]);
  expect(await namesOfRuns({ text: "PRÜFUNG" })).toEqual(["LQR, r = 10"]);
  expect(await namesOfRuns({ onlyStarred: true })).toEqual(["LQR, r = 10"]);
  for (const text of ["%", "'"]) expect(await namesOfRuns({ text })).toEqual(["100% o'clock"]);
});

test("what is in the trash comes back whole, and emptying it spares what a copy shares", async () => {
  const { id } = await app.run(await app.addPlant());
  const project = [{ type: "project", id: 1 }];
  const copy = await app.ask("item.duplicate", project[0]);
  await app.ask("items.trash", project);
  expect((await app.ask("projects.list")).map(({ name }) => name)).toEqual(["My project copy"]);
  await app.ask("items.restore", project);
  expect(await namesOfRuns()).toEqual(["LQR"]);
  await app.ask("items.trash", project);
  await app.ask("trash.empty");
  expect((await app.request("run.get", { id })).ok).toBe(false);
  app.close();
  app = openService(space.home);
  const [kept] = (await app.ask("runs.list", { projectId: copy })).runs;
  expect([...(await app.matrix("run", kept.id, "K")).data]).toEqual([1, Math.SQRT2]);
});

test("a sweep over γ marks the infeasible part, and stores nothing", async () => {
  const plantId = await app.addPlant();
  const task = { id: "hinf-state", method: "auto", options: {} };
  const sweep = { key: "gamma", from: 0.5, to: 8, count: 3, isLog: true, timeLimit: 60 };
  const id = await app.ask("study.sweep", { plantId, task, ...sweep });
  const study = () => app.ask("study.get", { id, x: "", y: "hinfNorm" });
  // B1 = B2, so the equation has the quadratic term (1 − γ⁻²)B2B2ᵀ, and needs γ > 1.
  await expect
    .poll(async () => (await study()).trials.map(({ status }) => status), { timeout: 60_000 })
    .toEqual(["no-solution", "solved", "solved"]);
  expect(await namesOfRuns()).toEqual([]);
});

test("a file name that is made of a user's text is no path", async () => {
  const { id } = await app.run(await app.addPlant(INTEGRATORS, "../../etc/<x>:\n"));
  const { fileName } = await app.fileOf("run.export", { id, format: "csv" });
  expect(fileName).toBe("etc x lqr 1.csv");
});

describe("a project file", () => {
  let bytes;
  beforeEach(async () => {
    const plantId = await app.addPlant();
    await app.run(plantId);
    await edit(plantId, {
      A: Matrix.fromRows([
        [-0, 1],
        [5e-324, 0.1],
      ]),
    });
    await app.run(plantId, { id: "hinf-state", method: "auto", options: { gamma: 0.5 } });
    const rod = await app.ask("plant.fromExample", { id: "heated-rod", options: { nodes: 1200 } });
    await app.run(rod);
    await app.ask("run.annotate", { id: 1, notes: "Zeile 1\n𝛾 ≤ 2", starred: true });
    ({ bytes } = await app.fileOf("project.export", { id: 1 }));
  });

  test("is imported elsewhere bit for bit", async () => {
    const elsewhere = openService(space.path("elsewhere"));
    await elsewhere.addPlant();
    await elsewhere.ask("item.rename", { type: "project", id: 1, name: "Other" });
    const { id } = await elsewhere.importProject(bytes);
    const again = await elsewhere.fileOf("project.export", { id });
    expect(Buffer.compare(again.bytes, bytes)).toBe(0);
    for (const run of [1, 3]) {
      expect(await elsewhere.matrix("run", run, "K")).toEqual(await app.matrix("run", run, "K"));
    }
    elsewhere.close();
  });

  test("that is damaged or newer imports nothing", async () => {
    const parts = unzipSync(bytes);
    const array = Object.keys(parts).at(-1);
    const newer = strFromU8(parts["project.json"]).replace(/"version":\d+/, '"version":99');
    for (const [file, message] of [
      [bytes.subarray(0, bytes.length >> 1), /damaged/],
      [zipSync({ ...parts, [array]: parts[array].map((byte) => byte ^ 1) }), /checksum/],
      [zipSync({ ...parts, "project.json": strToU8(newer) }), /newer Gainsmith/],
    ]) {
      await expect(app.importProject(file)).rejects.toThrow(message);
    }
    expect(await app.ask("projects.list")).toHaveLength(1);
  });
});
