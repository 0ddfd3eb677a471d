/** Nothing is lost: on the real database, with real processes. */
import { execFile } from "node:child_process";
import { chmodSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import Database from "better-sqlite3";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { DATABASE_FILE, openDatabase } from "../../src-main/store/database.ts";
import { MIGRATIONS } from "../../src-main/store/migrations.ts";
import { LAUNCHER, canLimitFiles, limitFileSize, scratch, startApp } from "./processes.ts";
import { ENDLESS, LQR, openService } from "./services.ts";

let space, path;
beforeEach(() => {
  space = scratch();
  path = join(space.home, DATABASE_FILE);
});
afterEach(() => space.remove());

function inDatabase(work, file = path) {
  const db = new Database(file);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

function expectSound() {
  expect(
    inDatabase((db) => [
      db.pragma("integrity_check", { simple: true }),
      db.pragma("foreign_key_check"),
    ]),
  ).toEqual(["ok", []]);
}

async function withOneRun() {
  const app = openService(space.home);
  await app.run(await app.addPlant());
  app.close();
}

/** A plant whose every entry tells which save it belongs to. */
const marked = (mark, order = 40) => ({
  A: Matrix.build(order, order, (i, j) => mark + i / 64 + j / 4096),
  B2: Matrix.zeros(order, 1),
});
const plantOf = (mark, order) => ({
  name: `Plant ${mark}`,
  kind: "plant",
  matrices: marked(mark, order),
});

const KILLS = Number(process.env.GAINSMITH_KILLS ?? 10);

test(`after ${KILLS} kills, every acknowledged save is there`, { timeout: 600_000 }, async () => {
  const setUp = openService(space.home);
  const quick = await setUp.addPlant();
  const slow = await setUp.ask("plant.fromExample", ENDLESS.example);
  setUp.close();
  const acknowledged = { plants: new Map(), runs: [], solved: [], endless: [] };
  let mark = 0;
  const untilKilled = async (step) => {
    try {
      for (;;) await step();
    } catch (error) {
      // Only the lost connection may end it, and fetch reports that as a TypeError.
      if (!(error instanceof TypeError)) throw error;
    }
  };
  const delays = fc.sample(fc.noBias(fc.integer({ min: 0, max: 400 })), {
    seed: 1960,
    numRuns: KILLS,
  });
  for (const delay of delays) {
    const app = await startApp(space.env);
    acknowledged.endless.push(await app.ask("run.start", { plantId: slow, task: ENDLESS.task }));
    const saving = untilKilled(async () =>
      acknowledged.plants.set(await app.ask("plant.create", plantOf(++mark)), mark),
    );
    const solving = untilKilled(async () => {
      const id = await app.ask("run.start", { plantId: quick, task: LQR });
      acknowledged.runs.push(id);
      while ((await app.ask("run.get", { id })).status === "running") await pause(5);
      acknowledged.solved.push(id);
    });
    await pause(delay);
    await Promise.all([app.stop("SIGKILL"), saving, solving]);
  }

  expectSound();
  const app = openService(space.home);
  const [{ plants }] = await app.ask("projects.list");
  expect(acknowledged.plants.size).toBeGreaterThan(KILLS);
  expect(plants.map(({ id }) => id)).toEqual(
    expect.arrayContaining([...acknowledged.plants.keys()]),
  );
  // A save that was cut off may be there too, but then whole.
  for (const { id, name } of plants.filter((plant) => plant.id > slow)) {
    const { data } = await app.matrix(
      "revision",
      (await app.ask("plant.get", { id })).revisionId,
      "A",
    );
    const expected = marked(acknowledged.plants.get(id) ?? Number(name.split(" ")[1])).A.data;
    expect(Buffer.from(data.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
  }
  const statuses = new Map(
    (await app.ask("runs.list", { projectId: 1 })).runs.map(({ id, status }) => [id, status]),
  );
  for (const id of acknowledged.endless) expect(statuses.get(id)).toBe("interrupted");
  for (const id of acknowledged.runs) expect(statuses.get(id)).toMatch(/^(solved|interrupted)$/);
  for (const id of acknowledged.solved) {
    expect([...(await app.matrix("run", id, "K")).data]).toEqual([1, Math.SQRT2]);
  }
  app.close();
});

test("the app and the command line write at once, starting from no database", async () => {
  const file = space.write("plant.json", '{"A": [[-1]], "B": [[1]], "C": [[1]]}');
  const app = await startApp(space.env);
  const solve = () =>
    promisify(execFile)(
      process.execPath,
      [LAUNCHER, "solve", "care", file, "--project", "Shared"],
      { env: space.env },
    );
  let [isDone, saves] = [false, 0];
  const solves = Promise.all(Array.from({ length: 8 }, solve)).finally(() => (isDone = true));
  while (!isDone) await app.ask("plant.create", plantOf(++saves, 4));
  await solves;
  const plants = (await app.ask("projects.list")).flatMap((project) => project.plants);
  await app.stop();
  expect(plants).toHaveLength(saves + 1);
  expect(plants.find(({ name }) => name === "plant")).toMatchObject({ runCount: 8 });
  expectSound();
});

test.skipIf(!canLimitFiles)(
  "a full disk refuses a save, and takes it once there is room",
  async () => {
    await withOneRun();
    const app = await startApp(space.env);
    await app.ask("projects.list");
    limitFileSize(app.pid, 200_000);
    const { failure } = await app.request("plant.create", plantOf(1, 300));
    expect(failure).toMatchObject({
      cause: "storage",
      message: expect.stringMatching(/Nothing was saved.*full/),
    });
    expect((await app.ask("projects.list"))[0].plants).toHaveLength(1);
    limitFileSize(app.pid, "unlimited");
    await app.ask("plant.create", plantOf(1, 300));
    await app.stop();
    expectSound();
  },
);

test.skipIf(process.platform === "win32")("a read-only folder is named as the cause", async () => {
  await withOneRun();
  const before = readFileSync(path);
  chmodSync(space.folder, 0o755);
  chmodSync(path, 0o444);
  chmodSync(space.home, 0o555);
  const app = openService(space.home);
  const isRoot = process.geteuid() === 0;
  try {
    // Permissions do not bind root.
    if (isRoot) process.seteuid(65534);
    await expect(app.addPlant()).rejects.toThrow(/read-only/);
  } finally {
    if (isRoot) process.seteuid(0);
    app.close();
    chmodSync(space.home, 0o755);
  }
  expect(readFileSync(path).equals(before)).toBe(true);
});

describe("a database that cannot be used is explained and left untouched", () => {
  const overwrite = (from, to) => writeFileSync(path, readFileSync(path).fill(0xa5, from, to));
  test.each([
    ["newer", () => inDatabase((db) => db.pragma("user_version = 99")), /newer Gainsmith/],
    ["foreign", () => inDatabase((db) => db.pragma("application_id = 7")), /another program/],
    ["with a broken header", () => overwrite(0, 16), /damaged/],
    ["with broken pages", () => overwrite(4 * 4096, 7 * 4096), /damaged/],
    ["cut short", () => writeFileSync(path, readFileSync(path).subarray(0, 30_000)), /damaged/],
  ])("%s", async (_, spoil, message) => {
    await withOneRun();
    spoil();
    const before = readFileSync(path);
    const file = space.write("plant.m", "A = -1; B = 1; C = 1");
    const { status, stderr } = space.cli("solve", "care", file, "--project", "P");
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  test("a changed bit in a matrix is noticed", async () => {
    await withOneRun();
    inDatabase((db) => db.exec("UPDATE chunks SET bytes = zeroblob(length(bytes))"));
    const app = openService(space.home);
    await expect(app.matrix("run", 1, "K")).rejects.toThrow(/checksum/);
    app.close();
  });
});

describe("a migration", () => {
  const versionAndRuns = (db) => [
    db.pragma("user_version", { simple: true }),
    db.prepare("SELECT count(*) FROM runs").pluck().get(),
  ];

  test("is preceded by a backup", async () => {
    await withOneRun();
    openDatabase(space.home, [...MIGRATIONS, "ALTER TABLE runs ADD COLUMN colour TEXT"]).close();
    const [backup] = readdirSync(space.home).filter((name) => name.endsWith(".backup"));
    expect(inDatabase(versionAndRuns, join(space.home, backup))).toEqual([MIGRATIONS.length, 1]);
    expect(inDatabase(versionAndRuns)).toEqual([MIGRATIONS.length + 1, 1]);
  });

  test("that fails changes nothing", async () => {
    await withOneRun();
    expect(() => openDatabase(space.home, [...MIGRATIONS, "DELETE FROM runs; NONSENSE"])).toThrow();
    expect(inDatabase(versionAndRuns)).toEqual([MIGRATIONS.length, 1]);
  });
});
