/** The Electron host: one window, the service behind IPC, and solves in utility processes. */
import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import type { BrowserWindow } from "electron";
import { messageOf } from "../../src-core/base/errors.ts";
import { packageFile } from "../../src-core/base/package-file.ts";
import type { PageEvent, Reply } from "../service/api.ts";
import { pageFile } from "../service/page-files.ts";
import { Service } from "../service/service.ts";
import { SolverPool } from "../solver/pool.ts";
import { homeFolder } from "../store/files.ts";
import { PROJECT_EXTENSION } from "../store/project-file.ts";
import { EVENT_CHANNEL, REQUEST_CHANNEL } from "./channels.ts";
import { confirmsDiscard, saveDialog } from "./dialogs.ts";
import { CLIPBOARD_ITEMS, menuTemplate } from "./menu.ts";
import { Printer } from "./printing.ts";
import {
  LOCKED_DOWN,
  PAGE_URL,
  SCHEME,
  confine,
  isOwnUrl,
  refusePermissions,
  type Electron,
} from "./security.ts";
import { utilitySolver } from "./utility-solver.ts";

const REFUSED: Reply = {
  ok: false,
  failure: { cause: "input", message: "The request does not come from Gainsmith's page." },
};

class Shell {
  private readonly electron: Electron;
  private readonly service: Service;
  private window: BrowserWindow | undefined;
  /** The events for a page that is still loading, and would not hear them. */
  private held: PageEvent[] | undefined;

  constructor(electron: Electron) {
    const { app, ipcMain, protocol, Menu } = electron;
    const runner = new SolverPool(utilitySolver(electron));
    const printer = new Printer(electron);
    this.electron = electron;
    this.service = new Service({
      home: homeFolder(),
      runner,
      deliver: saveDialog(electron),
      printPdf: (html) => printer.print(html),
    });
    this.service.subscribe((event) => this.send(event));

    refusePermissions(electron);
    protocol.handle(SCHEME, async ({ url }) => {
      const file = isOwnUrl(url) ? await pageFile(new URL(url).pathname) : undefined;
      return (
        printer.responseFor(url) ??
        (file
          ? new Response(file.bytes, { headers: file.headers })
          : new Response("Not found.", { status: 404 }))
      );
    });
    ipcMain.handle(REQUEST_CHANNEL, ({ sender, senderFrame }, name: unknown, input: unknown) => {
      if (sender !== this.window?.webContents || !isOwnUrl(senderFrame?.url)) return REFUSED;
      // The page starts to listen before it asks for anything.
      this.releaseEvents();
      return this.service.handle(name, input);
    });
    Menu.setApplicationMenu(
      Menu.buildFromTemplate(menuTemplate((command) => this.send({ type: "command", command }))),
    );
    app.on("activate", () => this.show());
    app.on("will-quit", () => this.service.close());
    runner.warmUp();
    this.show();
  }

  show(): void {
    if (this.window) {
      if (this.window.isMinimized()) this.window.restore();
      this.window.focus();
      return;
    }
    const webPreferences = { ...LOCKED_DOWN, preload: packageFile("dist", "main", "preload.cjs") };
    const size = { width: 1440, height: 900, minWidth: 1000, minHeight: 620 };
    const window = new this.electron.BrowserWindow({
      ...size,
      title: "Gainsmith",
      icon: packageFile("resources", "icon.png"),
      webPreferences,
    });
    window.webContents.on(
      "will-prevent-unload",
      (event) => confirmsDiscard(this.electron) && event.preventDefault(),
    );
    window.webContents.on("context-menu", () =>
      this.electron.Menu.buildFromTemplate(CLIPBOARD_ITEMS).popup({ window }),
    );
    window.on("closed", () => (this.window = undefined));
    this.window = window;
    this.held = [];
    void window.loadURL(PAGE_URL);
  }

  /** Imports the project files among these paths, as when one is double-clicked. */
  async open(paths: string[]): Promise<void> {
    for (const path of paths.filter((candidate) => candidate.endsWith(`.${PROJECT_EXTENSION}`))) {
      try {
        const bytes = await readFile(path);
        const upload = await this.service.request("upload.add", {
          fileName: basename(path),
          size: bytes.length,
          bytes,
        });
        const reply = upload.ok
          ? await this.service.request("project.import", { uploadId: upload.value })
          : upload;
        if (!reply.ok) throw new Error(reply.failure.message);
        this.send({
          type: "notice",
          explanation: { message: `Imported the project ${reply.value.name}.` },
        });
      } catch (error) {
        this.electron.dialog.showErrorBox(`${basename(path)} was not imported`, messageOf(error));
      }
    }
  }

  private send(event: PageEvent): void {
    if (this.held) this.held.push(event);
    else this.window?.webContents.send(EVENT_CHANNEL, event);
  }

  private releaseEvents(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const event of held) this.send(event);
  }
}

export function startShell(electron: Electron): void {
  const { app, protocol } = electron;
  // The lock goes by this folder, so each home may have an app of its own.
  if (process.env.GAINSMITH_HOME) app.setPath("userData", homeFolder());
  if (!app.requestSingleInstanceLock()) {
    app.quit();
    return;
  }
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on("web-contents-created", (_, contents) => confine(contents));
  app.on("window-all-closed", () => process.platform !== "darwin" && app.quit());

  // A top-level await of this would hang for ever.
  const shell = app.whenReady().then(() => new Shell(electron));
  const open = (paths: string[]): void =>
    void shell.then((ready) => {
      ready.show();
      return ready.open(paths);
    });
  open(process.argv.slice(1));
  app.on("second-instance", (_, argv, folder) =>
    open(argv.slice(1).map((path) => resolve(folder, path))),
  );
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open([path]);
  });
}
