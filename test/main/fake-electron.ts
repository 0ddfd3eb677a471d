/**
 * A stand-in for Electron that records what it is asked. It follows the documentation and proves
 * nothing about Electron itself. Its utility processes are Node's children behind Electron's
 * interface.
 */
import { fork } from "node:child_process";
import { EventEmitter } from "node:events";
import { vi } from "vitest";

/** In the child, a message comes wrapped in an event. In the parent it comes bare. */
const PARENT_PORT = `data:text/javascript,
  process.parentPort = {
    postMessage: (message) => process.send(message),
    on: (_, listener) => process.on("message", (data) => listener({ data, ports: [] })),
  };`;

function forkUtility(entry) {
  const child = fork(entry, { execArgv: ["--import", PARENT_PORT], serialization: "advanced" });
  let isSpawned = false;
  const utility = Object.assign(new EventEmitter(), {
    postMessage: (message) => child.send(message, () => undefined),
    kill: () => isSpawned && child.kill(),
  });
  child.on("spawn", () => ((isSpawned = true), utility.emit("spawn")));
  child.on("message", (message) => utility.emit("message", message));
  child.on("exit", (code) => utility.emit("exit", code ?? 0));
  return utility;
}

export function fakeElectron({ hasLock = true, folder }) {
  const windows = [];
  const popups = [];
  const app = Object.assign(new EventEmitter(), {
    requestSingleInstanceLock: () => hasLock,
    whenReady: () => Promise.resolve(),
    getPath: () => folder,
    setPath: vi.fn(),
    quit: vi.fn(),
  });
  const protocol = { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() };
  const load = (url) => protocol.handle.mock.calls[0][1](new Request(url));

  class BrowserWindow extends EventEmitter {
    static getFocusedWindow = () => windows[0];
    focus = vi.fn();
    destroy = vi.fn();
    isMinimized = () => false;
    webContents = Object.assign(new EventEmitter(), {
      send: vi.fn(),
      setWindowOpenHandler: vi.fn(),
      executeJavaScript: async () => true,
      printToPDF: async () => Buffer.from(`printed: ${this.html}`),
    });

    constructor(options) {
      super();
      this.options = options;
      windows.push(this);
      app.emit("web-contents-created", {}, this.webContents);
    }

    async loadURL(url) {
      this.url = url;
      this.html = await (await load(url)).text();
    }
  }

  return {
    windows,
    popups,
    load,
    app,
    protocol,
    BrowserWindow,
    ipcMain: { handle: vi.fn() },
    Menu: {
      buildFromTemplate: (template) =>
        Object.assign([...template], { popup: () => popups.push(template) }),
      setApplicationMenu: vi.fn(),
    },
    dialog: { showSaveDialog: vi.fn(), showErrorBox: vi.fn(), showMessageBoxSync: vi.fn() },
    session: {
      defaultSession: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() },
    },
    utilityProcess: { fork: vi.fn(forkUtility) },
  };
}
