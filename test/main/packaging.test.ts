/** What can be checked of the installers without Electron's binary. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";
import { load } from "js-yaml";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { nodePackageFor } from "../../bin/runtime.js";
import { keepSqliteUncompiled } from "../../scripts/lock-file.js";
import { notices } from "../../scripts/notices.ts";
import { packageFile } from "../../src-core/base/package-file.ts";
import { scratch, startApp } from "./processes.ts";
import { LQR } from "./services.ts";

const require = createRequire(import.meta.url);
const text = (name) => readFileSync(packageFile(name), "utf8");
const config = load(text("electron-builder.yml"));

test("the configuration follows electron-builder's schema", () => {
  const validate = new Ajv({ strict: false }).compile(require("app-builder-lib/scheme.json"));
  expect([validate(config), validate.errors]).toEqual([true, null]);
  expect(validate({ ...config, nsis: { oneKlick: false } })).toBe(false);
  // The schema takes any name for a target, and any path.
  expect([config.win, config.mac, config.linux].map(({ target }) => target)).toEqual([
    ["nsis"],
    ["dmg"],
    ["AppImage", "deb"],
  ]);
  const icon = readFileSync(packageFile(config.icon));
  expect([icon.readUInt32BE(16), icon.readUInt32BE(20)]).toEqual([1024, 1024]);
  expect(config.deb.depends).toContain("libopenblas0");
  expect(config.electronFuses).toMatchObject({ runAsNode: false, onlyLoadAppFromAsar: true });
});

test("the AppImage needs no FUSE 2, and the desktop knows the window", () => {
  expect(config.toolsets.appimage).not.toBe("0.0.0");
  expect(config.linux.syncDesktopName).toBe(true);
  expect(JSON.parse(text("package.json")).desktopName).toBe(
    `${config.linux.executableName}.desktop`,
  );
});

test("the lock file keeps npm 10 from compiling SQLite, and gets that back when npm drops it", () => {
  const sqliteIn = (lock) => JSON.parse(lock).packages["node_modules/better-sqlite3"];
  const lock = text("package-lock.json");
  expect(sqliteIn(lock).gypfile, "Run npm install to restore the key").toBe(false);
  const space = scratch();
  const path = space.write("lock.json", lock.replace(/,\s*"gypfile": false/, ""));
  expect(sqliteIn(readFileSync(path, "utf8")).gypfile).toBeUndefined();
  keepSqliteUncompiled(path);
  expect(readFileSync(path, "utf8")).toBe(lock);
  space.remove();
});

test.each(["linux", "darwin", "win32"].flatMap((os) => ["x64", "arm64"].map((cpu) => [os, cpu])))(
  "%s on %s has a Node of its own, which is optional and needs no install script",
  (os, cpu) => {
    const { packages } = JSON.parse(text("package-lock.json"));
    const entry = packages[`node_modules/${nodePackageFor(os, cpu)}`];
    expect([[entry.os].flat(), [entry.cpu].flat(), entry.optional]).toEqual([[os], [cpu], true]);
    expect(entry.hasInstallScript).toBeUndefined();
    expect(Number.parseInt(entry.version)).toBeGreaterThanOrEqual(24);
  },
);

test("the workflow tests and packages on three systems, with scripts that exist", () => {
  const { strategy, steps } = load(text(".github/workflows/platforms.yml")).jobs.build;
  expect(strategy.matrix.os.join()).toMatch(/ubuntu.*windows.*macos/);
  const commands = steps.map(({ run }) => run ?? "").join("\n");
  const scripts = Array.from(
    commands.matchAll(/npm (?:run (\w+)|(test))/g),
    (found) => found[1] ?? found[2],
  );
  expect(scripts).toEqual(expect.arrayContaining(["test", "dist"]));
  expect(Object.keys(JSON.parse(text("package.json")).scripts)).toEqual(
    expect.arrayContaining(scripts),
  );
});

test("the notices are up to date", () => expect(text("NOTICES.md")).toBe(notices()));

test("the lock file names no registry", () =>
  expect(text("package-lock.json")).not.toContain('"resolved"'));

describe.runIf(process.platform === "linux")("the files that electron-builder selects", () => {
  const space = scratch();
  const resources = space.path("release", "linux-unpacked", "resources");
  const copy = (...names) => space.path("app", ...names);
  afterAll(space.remove);

  // It packs the app beside an empty file that stands in for Electron, so nothing is downloaded.
  beforeAll(() => {
    mkdirSync(space.path("electron", "resources"), { recursive: true });
    space.write("electron/electron", "");
    const offline = {
      ...config,
      electronDist: space.path("electron"),
      electronFuses: null,
      directories: { ...config.directories, output: space.path("release") },
    };
    const file = space.write("config.json", JSON.stringify(offline));
    const flags = ["--linux", "dir", "--x64", "--publish", "never", "--config", file];
    execFileSync(process.execPath, [require.resolve("electron-builder/cli.js"), ...flags], {
      cwd: packageFile(),
      env: { ...process.env, NO_UPDATE_NOTIFIER: "1" },
    });
    createRequire(require.resolve("app-builder-lib"))("@electron/asar").extractAll(
      `${resources}/app.asar`,
      copy(),
    );
  });

  test("hold the shell, with its native code outside the archive and no second Node", () => {
    const { main } = JSON.parse(readFileSync(copy("package.json"), "utf8"));
    for (const file of [main, "dist/main/preload.cjs", "resources/icon.png", "NOTICES.md"]) {
      expect(existsSync(copy(file)), file).toBe(true);
    }
    const unpacked = readdirSync(`${resources}/app.asar.unpacked`, { recursive: true }).filter(
      (path) => path.endsWith(".node"),
    );
    expect(unpacked.join()).toMatch(/koffi.*better-sqlite3|better-sqlite3.*koffi/);
    expect(existsSync(copy("node_modules", nodePackageFor("linux", process.arch)))).toBe(false);
  });

  test.each(["embedded", ""])(
    "are enough to solve, store and report (GAINSMITH_LAPACK=%s)",
    async (lapack) => {
      const command = [
        process.execPath,
        copy("dist", "main", "cli.js"),
        "app",
        "--browser",
        "--no-open",
      ];
      const app = await startApp(
        { ...space.env, GAINSMITH_LAPACK: lapack, NODE_PATH: "" },
        command,
      );
      try {
        expect((await fetch(app.url)).status).toBe(200);
        const plantId = await app.ask("plant.fromExample", { id: "dc-motor", options: {} });
        const id = await app.ask("run.start", { plantId, task: LQR });
        await expect
          .poll(async () => (await app.ask("run.get", { id })).status, { timeout: 60_000 })
          .toBe("solved");
        const { url } = await app.ask("runs.report", { ids: [id], format: "html" });
        expect(await (await fetch(app.url + url)).text()).toContain("font/woff2");
      } finally {
        await app.stop();
      }
    },
  );
});
