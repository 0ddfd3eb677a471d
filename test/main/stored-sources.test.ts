/** What format 2 adds to a revision, apart from how a script is evaluated. */
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { afterEach, beforeEach, expect, test } from "vitest";
import { duplicatePlant, duplicateProject } from "../../src-main/store/archive.ts";
import { addRevision, createPlant, getPlant, loadModel } from "../../src-main/store/plants.ts";
import { exportProject, importProject } from "../../src-main/store/project-file.ts";
import { createProject } from "../../src-main/store/projects.ts";
import { Store } from "../../src-main/store/store.ts";
import { scratch } from "./processes.ts";

const scalar = (value) => ({ rows: 1, cols: 1, isComplex: false, data: Float64Array.of(value) });

const MODEL = {
  kind: "plant",
  sampleTime: 0,
  signals: {},
  matrices: { A: scalar(-1), B2: scalar(2) },
  systems: {
    G: {
      dynamics: { form: "transfer", entries: [[{ numerator: [-0, 2], denominator: [1, 1] }]] },
      sampleTime: 0,
      delays: [[0.25]],
    },
    W1: {
      dynamics: { form: "state-space", A: scalar(-3), B: scalar(4), C: scalar(5), D: scalar(6) },
      sampleTime: 0,
    },
  },
  padeOrder: 4,
  source: {
    fileName: "rig.m",
    language: "matlab",
    text: `% Prüfstand {"$bytes":"${"0".repeat(64)}"}\r\nload gains\r\n`,
    companions: { "gains.mat": Uint8Array.of(0, 255, 7), $bytes: new Uint8Array(0) },
    parameters: { k: 2, m: 1 },
    choices: { call: 2, use: { Q: "Q1" } },
  },
};

let space, store, plantId;
beforeEach(() => {
  space = scratch();
  store = new Store(space.home);
  plantId = createPlant(store, createProject(store, "Rigs"), "Rig", MODEL);
});
afterEach(() => {
  store.db.close();
  space.remove();
});

const latest = (id) => loadModel(store, getPlant(store, id).revisionId);

test("a source and its systems are kept whole, in copies and in a project file", () => {
  store.arrays.collectGarbage();
  const file = exportProject(store, 1);
  duplicatePlant(store, plantId);
  duplicateProject(store, 1);
  for (const id of [1, 2, 3, 4]) expect(latest(id)).toEqual(MODEL);

  store.db.exec("DELETE FROM projects");
  store.arrays.collectGarbage();
  expect(store.all("SELECT * FROM arrays")).toEqual([]);
  importProject(store, file);
  expect(latest(5)).toEqual(MODEL);
});

test("only a real change of the source is a new revision", () => {
  const revisionWith = (changes) =>
    addRevision(store, plantId, { ...MODEL, source: { ...MODEL.source, ...changes } });
  const same = {
    parameters: { m: 1, k: 2 },
    companions: { $bytes: Buffer.alloc(0), "gains.mat": Buffer.from([0, 255, 7]) },
    choices: { ignore: [], ...MODEL.source.choices },
  };
  expect(revisionWith(same)).toBe(1);
  expect(revisionWith({ text: `${MODEL.source.text}% A comment` })).toBe(2);
});

test("a project file with a malformed system is refused", () => {
  const files = unzipSync(exportProject(store, 1));
  const manifest = strFromU8(files["project.json"]).replace("denominator", "divisor");
  const file = zipSync({ ...files, "project.json": strToU8(manifest) });
  expect(() => importProject(store, file)).toThrow(/systems\.G.*denominator/);
});
