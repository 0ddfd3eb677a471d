/** What Windows, macOS and older Linux systems do, played by stand-ins. */
import * as fs from "node:fs";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { libraryCandidates } from "../../src-core/linalg/lapack/libraries.ts";
import { findChromium, printWithChromium } from "../../src-main/browser/chromium.ts";
import { writeWhole } from "../../src-main/store/files.ts";
import { killTree, scratch } from "./processes.ts";

vi.mock("node:fs", async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

const { platform } = process;
const playSystem = (value) => Object.defineProperty(process, "platform", { value });

let space;
beforeEach(() => (space = scratch()));
afterEach(() => {
  playSystem(platform);
  fs.renameSync.mockReset();
  vi.unstubAllEnvs();
  space.remove();
});

function writeProgram(name, script) {
  fs.chmodSync(space.write(name, script), 0o755);
  return space.path(name);
}

describe("a library's bare name never reaches a loader that would try the working folder", () => {
  const everywhere = { exists: () => true };

  test("on Windows", () => {
    const env = { PATH: '.;;tools;"C:\\Program Files\\OpenBLAS\\bin"' };
    const machine = { platform: "win32", env, ...everywhere };
    expect(libraryCandidates("libopenblas.dll", machine)).toEqual([
      "C:\\Program Files\\OpenBLAS\\bin\\libopenblas.dll",
    ]);
    expect(libraryCandidates(undefined, { ...machine, exists: () => false })).toEqual([]);
    expect(libraryCandidates("D:\\blas.dll", machine)).toEqual(["D:\\blas.dll"]);
  });

  test("on macOS", () => {
    const machine = { platform: "darwin", env: { DYLD_LIBRARY_PATH: ".:" }, ...everywhere };
    const found = libraryCandidates(undefined, machine);
    expect(found.filter((path) => !path.startsWith("/"))).toEqual([]);
    expect(found).toContain("/opt/homebrew/opt/openblas/lib/libopenblas.dylib");
  });
});

describe("on Windows, replacing a file", () => {
  const refuse = () => {
    throw Object.assign(new Error("operation not permitted"), { code: "EPERM" });
  };
  const replace = () => writeWhole(space.path("K.csv"), Buffer.from("new"));
  beforeEach(() => {
    space.write("K.csv", "old");
    playSystem("win32");
  });

  test("outlasts a program that holds it for a moment", () => {
    fs.renameSync.mockImplementationOnce(refuse).mockImplementationOnce(refuse);
    replace();
    expect(fs.readFileSync(space.path("K.csv"), "utf8")).toBe("new");
  });

  test("that stays open names that as the cause, and leaves it as it was", () => {
    fs.renameSync.mockImplementation(refuse);
    expect(replace).toThrow(/another program has it open/);
    expect(fs.readdirSync(space.folder)).toEqual(["K.csv"]);
    expect(fs.readFileSync(space.path("K.csv"), "utf8")).toBe("old");
  });

  test("that is read-only is still called that", () => {
    fs.chmodSync(space.path("K.csv"), 0o444);
    fs.renameSync.mockImplementation(refuse);
    expect(replace).toThrow(/read-only/);
  });
});

test("an old glibc is named, and designing still works", () => {
  const loader = space.write(
    "old-glibc.cjs",
    `const { dlopen } = process;
    process.dlopen = (module, path, ...rest) => {
      if (!path.includes("better-sqlite3")) return dlopen(module, path, ...rest);
      const message = "libc.so.6: version \`GLIBC_2.34' not found (required by " + path + ")";
      throw Object.assign(new Error(message), { code: "ERR_DLOPEN_FAILED" });
    };`,
  );
  space.env.NODE_OPTIONS = `--require ${JSON.stringify(loader)}`;
  const { status, stderr } = space.cli("projects");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/glibc is older than 2\.34/)]);
  const plant = space.write("plant.m", "A = 0; B = 1; C = 1");
  expect(space.cli("design", "lqr", plant, "--json").json.K).toEqual([[1]]);
});

describe.skipIf(platform === "win32")("with shell scripts as stand-ins", () => {
  test("on Windows a test's server is ended by taskkill", () => {
    writeProgram("taskkill", `#!/bin/sh\necho "$@" > '${space.path("called")}'\n`);
    vi.stubEnv("PATH", space.folder);
    playSystem("win32");
    killTree(4242, "SIGTERM");
    expect(fs.readFileSync(space.path("called"), "utf8")).toBe("/PID 4242 /T /F\n");
  });

  test("Edge is found among a Mac user's applications", () => {
    const folder = "Applications/Microsoft Edge.app/Contents/MacOS";
    fs.mkdirSync(space.path(folder), { recursive: true });
    space.write(`${folder}/Microsoft Edge`, "");
    vi.stubEnv("HOME", space.folder).stubEnv("PATH", "").stubEnv("GAINSMITH_CHROMIUM", "");
    expect(findChromium()).toMatch(/\/Applications\/.*\.app\/Contents\/MacOS\//);
  });

  test("a Chrome that sees none of our files and never exits still gives its PDF", async () => {
    const script = space.write(
      "chrome.cjs",
      `const fs = require("fs");
      let [buffered, page] = ["", ""];
      process.on("SIGTERM", () => {});
      setInterval(() => {}, 1000);
      fs.createReadStream("", { fd: 3, encoding: "utf8" }).on("data", (text) => {
        const messages = (buffered + text).split("\\0");
        buffered = messages.pop();
        for (const { id, params } of messages.map((message) => JSON.parse(message))) {
          page = params.html ?? page;
          const data = Buffer.from("%PDF of " + page).toString("base64");
          fs.writeSync(4, JSON.stringify({ id, result: { data, frameTree: { frame: {} } } }) + "\\0");
        }
      });`,
    );
    const program = writeProgram("chrome", `#!/bin/sh\nexec '${process.execPath}' '${script}'\n`);
    vi.stubEnv("GAINSMITH_CHROMIUM", program);
    expect(String(await printWithChromium("<p>γ ≤ 1</p>"))).toBe("%PDF of <p>γ ≤ 1</p>");
  });

  test("a browser that dies is reported with its status", async () => {
    vi.stubEnv("GAINSMITH_CHROMIUM", writeProgram("chrome", "#!/bin/sh\nexit 7\n"));
    await expect(printWithChromium("<p></p>")).rejects.toThrow(/ended with status 7/);
  });
});
