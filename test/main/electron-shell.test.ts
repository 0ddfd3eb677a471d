import { existsSync, readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { packageFile } from "../../src-core/base/package-file.ts";
import { startShell } from "../../src-main/electron/shell.ts";
import { fakeElectron } from "./fake-electron.ts";
import { scratch } from "./processes.ts";
import { ENDLESS, INTEGRATORS, LQR } from "./services.ts";

let space, electron, window;
beforeEach(async () => {
  space = scratch();
  vi.stubEnv("GAINSMITH_HOME", space.home);
  electron = fakeElectron({ folder: space.folder });
  startShell(electron);
  await vi.waitUntil(() => electron.windows.at(0)?.html, 60_000);
  [window] = electron.windows;
});
afterEach(() => {
  electron.app.emit("will-quit");
  space.remove();
});

const invoke = async (event, name, input) =>
  structuredClone(
    await electron.ipcMain.handle.mock.calls[0][1](event, name, structuredClone(input)),
  );
async function ask(name, input = {}) {
  const reply = await invoke(
    { sender: window.webContents, senderFrame: { url: window.url } },
    name,
    input,
  );
  expect(reply.failure).toBeUndefined();
  return reply.value;
}
const sent = () => window.webContents.send.mock.calls.map(([, event]) => event);
const told = (type, runId) =>
  vi.waitUntil(() => sent().some((event) => event.type === type && event.runId === runId), 60_000);
async function solved() {
  const plantId = await ask("plant.create", { name: "P", kind: "plant", matrices: INTEGRATORS });
  const id = await ask("run.start", { plantId, task: LQR });
  await told("finished", id);
  return id;
}

test("the window is sandboxed, and can go nowhere and ask for nothing", () => {
  const { webPreferences } = window.options;
  expect(webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    webSecurity: true,
    nodeIntegration: false,
  });
  expect([webPreferences.preload, window.options.icon].every((path) => existsSync(path))).toBe(
    true,
  );
  const preventDefault = vi.fn();
  for (const event of ["will-navigate", "will-attach-webview"]) {
    window.webContents.emit(event, { preventDefault });
  }
  expect(preventDefault).toHaveBeenCalledTimes(2);
  expect(window.webContents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: "deny" });
  const answer = vi.fn();
  electron.session.defaultSession.setPermissionRequestHandler.mock.calls[0][0]({}, "media", answer);
  expect(answer).toHaveBeenCalledWith(false);
});

test("the scheme serves the page and nothing else", async () => {
  expect(window.html).toContain("<title>Gainsmith</title>");
  expect((await electron.load(window.url)).headers.get("Content-Security-Policy")).toMatch(
    /default-src 'none'/,
  );
  for (const url of [
    "app://other/",
    "app://gainsmith/..%2Fmain%2Fcli.js",
    "app://gainsmith/print/1",
  ]) {
    expect((await electron.load(url)).status).toBe(404);
  }
});

test("only our page in our window is answered", async () => {
  const sender = window.webContents;
  for (const event of [
    { sender, senderFrame: null },
    { sender, senderFrame: { url: "app://other/" } },
    { sender: {}, senderFrame: { url: window.url } },
  ]) {
    expect((await invoke(event, "project.create", { name: "P" })).ok).toBe(false);
  }
  expect(await ask("projects.list")).toEqual([]);
});

test("a solve runs in a utility process, and its gain goes where the dialog says", async () => {
  const id = await solved();
  electron.dialog.showSaveDialog.mockResolvedValueOnce({ canceled: true });
  expect(await ask("run.export", { id, format: "csv" })).toEqual({});
  electron.dialog.showSaveDialog.mockResolvedValue({ filePath: space.path("K.csv") });
  await ask("run.export", { id, format: "csv" });
  expect(readFileSync(space.path("K.csv"), "utf8").trim()).toBe(`1.0,${Math.SQRT2}`);
});

test("a cancelled run is no crash, although its process exits with 0", async () => {
  const plantId = await ask("plant.fromExample", ENDLESS.example);
  const id = await ask("run.start", { plantId, task: ENDLESS.task });
  await told("progress", id);
  await ask("run.cancel", { id });
  await told("finished", id);
  expect((await ask("run.get", { id })).status).toBe("cancelled");
});

test("a report is printed in a hidden window that is then destroyed", async () => {
  electron.dialog.showSaveDialog.mockResolvedValue({ filePath: space.path("report.pdf") });
  await ask("runs.report", { ids: [await solved()], format: "pdf" });
  const [, printer] = electron.windows;
  expect(printer.options).toMatchObject({ show: false, webPreferences: { sandbox: true } });
  expect(printer.destroy).toHaveBeenCalled();
  expect(readFileSync(space.path("report.pdf"), "utf8")).toMatch(/^printed: <!doctype html>/i);
});

test("a second instance quits, and the first opens its project file", async () => {
  const second = fakeElectron({ hasLock: false });
  startShell(second);
  expect([second.app.quit.mock.calls.length, second.windows]).toEqual([1, []]);
  const files = ["format-1.gainsmith", "missing.gainsmith"];
  electron.app.emit(
    "second-instance",
    {},
    ["gainsmith", ...files],
    packageFile("test", "fixtures"),
  );
  await vi.waitUntil(() => electron.dialog.showErrorBox.mock.calls.length > 0, 60_000);
  expect(window.focus).toHaveBeenCalled();
  expect(await ask("projects.list")).toHaveLength(1);
});

test("a project file that starts the app is announced only once the page listens", async () => {
  const file = packageFile("test", "fixtures", "format-1.gainsmith");
  electron.app.emit("open-file", { preventDefault: vi.fn() }, file);
  await vi.waitUntil(() => space.cli("projects", "--json").stdout.includes('"name"'), 60_000);
  expect(sent()).toEqual([]);
  await ask("app.info");
  await vi.waitUntil(() => sent().some(({ type }) => type === "notice"), 60_000);
});

test("a menu item sends its command to the page, Undo and Redo too", async () => {
  await ask("app.info");
  const [menus] = electron.Menu.setApplicationMenu.mock.calls[0];
  const edit = menus.find(({ label }) => label === "Edit").submenu;
  edit.slice(0, 2).forEach((item) => item.click());
  expect(sent().flatMap(({ command }) => command ?? [])).toEqual(["undo", "redo"]);
  expect(edit).toContainEqual({ role: "paste" });
});

test("a right click offers Paste", () => {
  window.webContents.emit("context-menu", {}, { isEditable: false });
  expect(electron.popups).toEqual([expect.arrayContaining([{ role: "paste" }])]);
});

test("the preload is one CommonJS file that exposes two functions", () => {
  const exposeInMainWorld = vi.fn();
  const required = [];
  const require = (name) => (required.push(name), { contextBridge: { exposeInMainWorld } });
  runInNewContext(readFileSync(window.options.webPreferences.preload, "utf8"), { require });
  const [name, bridge] = exposeInMainWorld.mock.calls[0];
  expect([required, name, Object.keys(bridge)]).toEqual([
    ["electron"],
    "gainsmith",
    ["request", "listen"],
  ]);
});
