import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { packageFile } from "../../src-core/base/package-file.ts";
import { runInElectron } from "../../src-main/cli/app.ts";
import { DOWNLOAD_MILLISECONDS } from "../../src-main/cli/electron-binary.ts";
import { LAUNCHER, scratch, startApp } from "./processes.ts";

let space;
beforeEach(() => (space = scratch()));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  space.remove();
});

describe.skipIf(process.platform === "win32")("with a stand-in for the electron package", () => {
  beforeEach(() => {
    vi.stubEnv("DISPLAY", ":99").stubEnv("ELECTRON_SKIP_BINARY_DOWNLOAD", "");
    vi.stubEnv("GAINSMITH_HOME", space.home);
  });

  function writeBinary(script) {
    mkdirSync(space.path("dist"));
    space.write("path.txt", "electron");
    chmodSync(space.write("dist/electron", `#!/bin/sh\n${script}\n`), 0o755);
  }

  test("a download that fails shows its error, but no password", async () => {
    space.write("install.js", 'console.error(new Error("407 from http://me:secret@proxy.test"))');
    expect(await runInElectron(space.folder)).toMatch(
      /could not be downloaded \(Error: 407 from http:\/\/proxy\.test\)/,
    );
  });

  test("the download is told to use npm's proxy", async () => {
    vi.stubEnv("https_proxy", "").stubEnv("HTTPS_PROXY", "");
    vi.stubEnv("npm_config_https_proxy", "http://proxy.test:8080");
    const report = "console.error(process.env.ELECTRON_GET_USE_PROXY, process.env.HTTPS_PROXY)";
    space.write("install.js", report);
    expect(await runInElectron(space.folder)).toContain("(true http://proxy.test:8080)");
  });

  test("a download that has stalled is tried again only when asked", async () => {
    vi.spyOn(DOWNLOAD_MILLISECONDS, "limit", "get").mockReturnValueOnce(200);
    vi.spyOn(DOWNLOAD_MILLISECONDS, "stall", "get").mockReturnValueOnce(100);
    space.write("install.js", "setInterval(() => {}, 1000)");
    expect(await runInElectron(space.folder)).toMatch(/did not end within/);
    space.write("install.js", 'console.error("tried again")');
    expect(await runInElectron(space.folder)).toMatch(/last try stalled.*--download/);
    expect(await runInElectron(space.folder, true)).toContain("(tried again)");
    expect(await runInElectron(space.folder)).toContain("(tried again)");
  });

  test.each([
    [0, 0],
    [1, "Electron could not start"],
  ])("a binary that exits with %i gives %s", async (status, outcome) => {
    writeBinary(`exit ${status}`);
    expect(await runInElectron(space.folder)).toBe(outcome);
  });

  test("an abort over the sandbox helper gets the commands that mend it", async () => {
    const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    writeBinary('echo "FATAL: The SUID sandbox helper binary was found" >&2; kill -9 $$');
    expect(await runInElectron(space.folder)).toBe("Electron could not start");
    const helper = `'${space.path("dist", "chrome-sandbox")}'`;
    expect(written.mock.calls.join("")).toContain(
      `sudo chown root:root ${helper}\n  sudo chmod 4755 ${helper}`,
    );
  });
});

test("on an old Node without the one that it brings, the launcher says what to do", () => {
  cpSync(packageFile("bin"), space.path("bin"), { recursive: true });
  mkdirSync(space.path("dist", "main"), { recursive: true });
  space.write("dist/main/cli.js", "");
  space.write("package.json", readFileSync(packageFile("package.json")));
  const old = 'Object.defineProperty(process.versions, "node", { value: "20.19.0" })';
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${old}`, space.path("bin", "gainsmith.js")],
    { encoding: "utf8", env: { ...process.env, NODE_PATH: "" } },
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/is not installed.*Install Node 24/)]);
});

test.runIf(process.platform === "linux")(
  "without Electron, one line says so and the app is served",
  async () => {
    const env = { ...space.env, DISPLAY: "", WAYLAND_DISPLAY: "" };
    const app = await startApp(env, [process.execPath, LAUNCHER, "app"]);
    expect((await fetch(app.url)).status).toBe(200);
    await app.stop();
    expect(app.errors()).toMatch(/^Electron .*, so the same app is served to your browser\.\n$/);
  },
);
