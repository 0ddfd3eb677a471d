/**
 * What a release has stored must open in every later one. The fixtures were written by the release
 * that each is named after, and are never made anew. A new format adds a pair of its own.
 */
import { copyFileSync, mkdirSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { packageFile } from "../../src-core/base/package-file.ts";
import { DATABASE_FILE } from "../../src-main/store/database.ts";
import { addRevision, loadModel } from "../../src-main/store/plants.ts";
import { Store } from "../../src-main/store/store.ts";
import { scratch } from "./processes.ts";
import { openService } from "./services.ts";

const fixture = (name) => packageFile("test", "fixtures", name);

const RUNS = [
  ["Integrators", "lqr", "solved"],
  ["Integrators", "hinf-state", "no-solution"],
  ["Integrators", "lqg", "solved"],
  ["Integrators", "hinf-output", "solved"],
  ["Integrators", "analyze", "solved"],
  ["Heated rod", "lqr", "solved"],
  ["Heated rod", "reduce", "solved"],
  ["Thermal plate", "steady-state", "solved"],
  ["Complex", "sylvester", "solved"],
];

let space, app, runs;

function openForEach(name) {
  beforeEach(async () => {
    space = scratch();
    mkdirSync(space.home);
    app = openService(space.home);
    if (name.endsWith(".db")) copyFileSync(fixture(name), join(space.home, DATABASE_FILE));
    else await app.importProject(readFileSync(fixture(name)));
    ({ runs } = await app.ask("runs.list", { projectId: 1, ascending: true }));
  });
  afterEach(() => {
    app.close();
    space.remove();
  });
}

function testThatRunsWork() {
  test("has runs that can be drawn, reported and run again", async () => {
    for (const { id, plantId, task, status } of runs) {
      const { details } = await app.ask("run.get", { id });
      for (const { kind } of details.plots) {
        await app.ask("runs.plot", { ids: [id], kind, input: 0, output: -1 });
      }
      expect(
        (await app.fileOf("runs.report", { ids: [id], format: "md" })).bytes.length,
      ).toBeGreaterThan(100);
      expect((await app.run(plantId, task)).status).toBe(status);
    }
  });
}

describe.each(["format-1.db", "format-1.gainsmith"])("%s", (name) => {
  openForEach(name);
  testThatRunsWork();

  test("has its plants, runs and numbers", async () => {
    expect(runs.map(({ plantName, task, status }) => [plantName, task.id, status])).toEqual(RUNS);
    expect(runs[0]).toMatchObject({
      notes: "Für die Prüfung: γ ≤ 2",
      starred: true,
      revision: 1,
      isOutdated: true,
    });
    expect([...(await app.matrix("run", runs[0].id, "K")).data]).toEqual([1, Math.SQRT2]);
    expect([...(await app.matrix("revision", runs[2].revisionId, "A")).data]).toEqual([
      -0, -0.1, 1, -5e-324,
    ]);
    expect([...(await app.matrix("run", runs[8].id, "X")).data]).toEqual([2, -2]);
    const { model } = await app.ask("plant.get", { id: runs[0].plantId });
    expect(model.signals.states).toEqual(["position", "speed"]);
  });

  test("gets no new revision when a plant is saved as it is", () => {
    const store = new Store(space.home);
    const latest = store.all("SELECT plant_id, max(id) AS id FROM revisions GROUP BY plant_id");
    const saved = latest.map(({ plant_id, id }) =>
      addRevision(store, plant_id, loadModel(store, id)),
    );
    store.db.close();
    expect(saved).toEqual(latest.map(({ id }) => id));
  });

  test.runIf(name.endsWith(".db"))("is backed up before it is migrated", () => {
    expect(readdirSync(space.home).filter((file) => /format-1\..*backup$/.test(file))).toHaveLength(
      1,
    );
  });
});

describe.each(["format-2.db", "format-2.gainsmith"])("%s", (name) => {
  openForEach(name);
  testThatRunsWork();

  const modelOf = async ({ plantId }) => (await app.ask("plant.get", { id: plantId })).model;

  test("has its scripts, with their files, parameters and choices", async () => {
    const { source } = await modelOf(runs[0]);
    expect(source).toMatchObject({
      fileName: "cart.m",
      parameters: { mass: 2 },
      choices: { call: 2 },
    });
    expect(source.text).toMatch(/^% Prüfstand\n/);
    const { companions, overview } = await app.ask("script.evaluate", {
      revisionId: runs[0].revisionId,
      script: source,
    });
    expect(companions).toEqual(["constants.m"]);
    expect([...overview.matrices[1].values.data]).toEqual([0, 0.5]);
    expect([...(await app.matrix("run", runs[0].id, "K")).data]).toEqual([4, 4]);
  });

  test("has no goals yet, and takes them without a new revision", async () => {
    const { plantId } = runs[0];
    const before = await app.ask("plant.get", { id: plantId });
    expect(before.goals).toEqual({ requirements: [], scenarios: [] });
    const requirements = [
      { name: "phaseMargin", relation: ">=", limit: 45 },
      { name: "settlingTime", relation: "<=", limit: 9 },
    ];
    await app.ask("requirements.set", { plantId, requirements });
    const run = await app.ask("run.get", { id: runs[0].id });
    expect(run.requirements.map(({ text }) => text.state)).toEqual(["met", "not judged"]);
    expect((await app.ask("plant.get", { id: plantId })).revisionId).toBe(before.revisionId);
  });

  test("has its delay and its weights", async () => {
    const [tank, servo] = [await modelOf(runs[1]), await modelOf(runs[2])];
    expect(tank).toMatchObject({ padeOrder: 4, systems: { G: { delays: [[0.5]] } } });
    expect(servo.source.language).toBe("python");
    expect(Object.keys(servo.systems)).toEqual(expect.arrayContaining(["W1", "W2"]));
  });
});

describe.each(["format-3.db", "format-3.gainsmith"])("%s", (name) => {
  openForEach(name);
  testThatRunsWork();

  test("has its requirements, its range and a scenario that still runs", async () => {
    const { goals, model } = await app.ask("plant.get", { id: runs[0].plantId });
    expect(model.source.ranges).toEqual({ k: [3, 5], m: [0.8, 1.2] });
    expect(runs.map((run) => run.requirements.map(({ met }) => met))).toEqual([
      [false, true],
      [true, true],
    ]);
    const { details } = await app.ask("run.get", { id: runs[1].id });
    expect(details.range.isStable).toBe(true);
    const [scenario] = goals.scenarios;
    expect(scenario).toMatchObject({ name: "Prüfung", limits: { u1: [-20, 25] }, seed: 7 });
    const { summary } = await app.ask("runs.simulate", { ids: [runs[1].id], scenario });
    expect(summary).toMatch(/0\.01 s.*single/);
  });
});
