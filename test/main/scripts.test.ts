/** Plants that come from scripts, through the service. */
import { afterEach, beforeEach, expect, test } from "vitest";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { SavedObjects, cells, numbers } from "../core/formats/saved-objects.ts";
import { scratch } from "./processes.ts";
import { openService } from "./services.ts";

const SPRING = "m = 1;\nb = 2;\nk = 5;\ns = tf('s');\nG = 1/(m*s^2 + b*s + k)\n";
const TWO_DESIGNS = `mass = 1;
F = [0 1; 0 0]; H = [0; 1/mass];
K1 = lqr(F, H, diag([1 0]), 1);
K2 = lqr(F, H, diag([16 0]), 1);
K3 = lqr(F, H, weights_of_a_colleague(), 1);
`;

let space, app;
beforeEach(() => {
  space = scratch();
  app = openService(space.home);
});
afterEach(() => {
  app.close();
  space.remove();
});

async function preview(files) {
  const uploadIds = [];
  for (const [fileName, text] of Object.entries(files)) {
    const bytes = Buffer.from(text);
    uploadIds.push(await app.ask("upload.add", { fileName, size: bytes.length, bytes }));
  }
  return app.ask("import.read", { uploadIds });
}

async function importByNames(files, changes = (roles) => roles) {
  const { importId, proposals } = await preview(files);
  const roles = changes(proposals.plant.roles);
  return plantOf(await app.ask("import.accept", { importId, kind: "plant", roles, name: "Rig" }));
}

const plantOf = (id) => app.ask("plant.get", { id });
const typeIn = async (text) => plantOf(await app.ask("plant.fromScript", { name: "Typed", text }));
const entries = async ({ revisionId }, role) => [
  ...(await app.matrix("revision", revisionId, role)).data,
];

const editOf = ({ id, revisionId, model: { source, signals } }, changes = {}) => ({
  id,
  revisionId,
  signals,
  script: { text: source.text, parameters: source.parameters, choices: source.choices, ...changes },
});
const evaluate = (plant, changes) => app.ask("script.evaluate", editOf(plant, changes));
async function save(plant, changes) {
  await app.ask("script.save", editOf(plant, changes));
  return plantOf(plant.id);
}

test("the preview lists the calls, and each reproduces its own gain", async () => {
  const { importId, offers } = await preview({ "rig.m": TWO_DESIGNS });
  expect(offers.calls.map(({ line, fault }) => [line, fault?.line])).toEqual([
    [3, undefined],
    [4, undefined],
    [5, 5],
  ]);
  const choose = (call) => ({ importId, choices: { call }, name: "Rig" });
  expect((await app.ask("import.derive", choose(3))).refusal.line).toBe(5);
  await expect(app.ask("import.acceptDerived", choose(3))).rejects.toThrow(/colleague/);

  const id = await app.ask("import.acceptDerived", choose(2));
  const run = await app.run(id, offers.calls[1].task);
  const { data } = await app.matrix("run", run.id, "K");
  expect([...data]).toEqual([expect.closeTo(4, 12), expect.closeTo(Math.sqrt(8), 12)]);
  expect((await plantOf(id)).model.source).toMatchObject({
    text: TWO_DESIGNS,
    choices: { call: 2 },
  });
});

test("a parameter changes the plant and not the text, and is forgotten with its scalar", async () => {
  const plant = await typeIn(SPRING);
  const { overview, parameters } = await evaluate(plant, { parameters: { k: 10 } });
  expect(overview.poles).toEqual([{ text: "-1 ± 3i", isUnstable: false }]);
  expect(parameters.at(-1)).toMatchObject({ name: "k", value: 10, written: 5, line: 3 });

  expect((await save(plant)).revision).toBe(1);
  const stiff = await save(plant, { parameters: { k: 10 } });
  expect(stiff).toMatchObject({ revision: 2, model: { source: { text: SPRING } } });
  expect(stiff.model.source.parameters).toEqual({ k: 10 });
  const lag = await save(stiff, { text: "G = tf(1, [1 3])" });
  expect(lag.model.source.parameters).toEqual({});
  expect(await entries(lag, "A")).toEqual([expect.closeTo(-3, 12)]);
});

test("a script that gives no plant says where, and is not saved", async () => {
  const plant = await typeIn(SPRING);
  const broken = { text: SPRING.replace("b = 2", "b = 2*zeta") };
  expect((await evaluate(plant, broken)).refusal.line).toBe(2);
  await expect(save(plant, broken)).rejects.toThrow(/zeta/);
  for (const text of ["", "G = [1 2", "import numpy as np\nA = np.array(("]) {
    expect((await evaluate(plant, { text })).refusal.message).toBeTruthy();
  }
  expect((await evaluate(plant, { text: "while true\nend" })).refusal.hint).toMatch(/^Line \d/);
  expect((await plantOf(plant.id)).revision).toBe(1);
});

test("a weight that can no longer be evaluated is missed aloud", async () => {
  const plant = await typeIn("A = -1;\nB = 1;\nQ = 4;");
  const { overview } = await evaluate(plant, { text: "A = -1;\nB = 1;\nQ = 4*w;" });
  expect(overview.warnings).toEqual([expect.stringMatching(/without Q/)]);
});

test("a system is chosen by its name, with no word of flags", async () => {
  const text = "s = tf('s');\ntank = 2/(5*s + 1);\nvalve = 1/(s + 3);";
  const { importId, offers } = await preview({ "rig.m": text });
  expect(offers.systems.map(({ name }) => name)).toEqual(["tank", "valve"]);
  const { refusal } = await app.ask("import.derive", { importId, choices: {} });
  expect(refusal.hint).toMatch(/valve\. Choose one\.$/);
  const request = { importId, choices: { use: { plant: "valve" } }, name: "Valve" };
  const plant = await plantOf(await app.ask("import.acceptDerived", request));
  expect(await entries(plant, "A")).toEqual([expect.closeTo(-3, 12)]);
});

test("a system that MATLAB saved is offered, and has no script", async () => {
  const saved = new SavedObjects();
  const data = { num: cells([[numbers([[0, 3]])]]), den: cells([[numbers([[1, 6]])]]) };
  const { importId, offers } = await preview({
    "rig.mat": saved.file(saved.system("lag", "tf", data)),
  });
  expect(offers).toMatchObject({ isDerived: true, systems: [{ name: "lag" }] });
  const request = { importId, choices: { use: { plant: "lag" } }, name: "Lag" };
  const plant = await plantOf(await app.ask("import.acceptDerived", request));
  expect(await entries(plant, "A")).toEqual([expect.closeTo(-6, 12)]);
  expect(plant.model.source).toBeUndefined();
});

test("roles that were chosen by hand hold when the script is edited", async () => {
  const text = "a = 2;\nA = [0 1; 0 -a];\nB = [1; 1];\nF = [0; 1];\nC = [1 0];\nD = 0;\nR = 0.3;";
  const plant = await importByNames({ "rig.m": text }, ({ R: _, ...roles }) => ({
    ...roles,
    B2: "F",
  }));
  const edited = await save(plant, { parameters: { a: 7 } });
  expect(await entries(edited, "A")).toEqual([0, 0, 1, -7]);
  expect(await entries(edited, "B2")).toEqual([0, 1]);
  expect(edited.model.matrices.R).toBeUndefined();
});

test("the files that a script reads stay with it, even while it does not read them", async () => {
  const text = "constants\nA = -rate;\nB = 1;";
  const plant = await importByNames({ "rig.m": text, "constants.m": "rate = 4;" });
  const without = await save(plant, { text: "A = -1;\nB = 1;" });
  expect(await entries(await save(without, { text }), "A")).toEqual([-4]);
});

test("a script that gives only part of the plant is not kept, and the page is told", async () => {
  const plant = await importByNames({ "rig.m": "A = -1;\nB = 1;", "Q.csv": "9" });
  expect(await entries(plant, "Q")).toEqual([9]);
  expect(plant.model.source).toBeUndefined();
  expect(app.events.filter(({ type }) => type === "notice")).toHaveLength(1);
});

test("naming a signal keeps the script and the delay, and editing a matrix detaches both", async () => {
  const first = await typeIn("s = tf('s');\nG = exp(-0.5*s)/(s + 1)");
  const plant = await save(first, { choices: { padeOrder: 5 } });
  expect(plant.model).toMatchObject({ padeOrder: 5, matrices: { A: { rows: 6 } } });
  const edit = async ({ id, revisionId }, matrices) => {
    const signals = { inputs: ["valve"] };
    await app.ask("plant.save", { id, revisionId, matrices, signals, sampleTime: 0 });
    return plantOf(id);
  };
  const named = await save(await edit(plant, {}), { choices: { padeOrder: 2 } });
  expect(named.model).toMatchObject({ signals: { inputs: ["valve"] }, systems: { G: {} } });
  const { model } = await edit(named, { R: Matrix.identity(1) });
  expect([model.source, model.systems, model.padeOrder]).toEqual([undefined, undefined, undefined]);
});

test("a transfer function that is pasted into the grid goes to the import", async () => {
  const pasted = { text: "G = tf(1, [1 1])", isExpression: false };
  expect(await app.ask("text.parse", pasted)).toEqual({ isSeveral: true });
});
