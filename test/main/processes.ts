/** The built program, as real processes in folders of their own. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { packageFile } from "../../src-core/base/package-file.ts";
import { fromWire, toWire } from "../../src-main/browser/wire.ts";

export const LAUNCHER = packageFile("bin", "gainsmith.js");

/** A folder for files, with a home for the database inside it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "gainsmith-test-"));
  const path = (...names) => join(folder, ...names);
  const env = { ...process.env, GAINSMITH_HOME: path("home") };
  return {
    folder,
    path,
    env,
    home: env.GAINSMITH_HOME,
    write(name, content) {
      writeFileSync(path(name), content);
      return path(name);
    },
    /** Runs the command line there. */
    cli(...args) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [LAUNCHER, ...args], {
        cwd: folder,
        env,
        encoding: "utf8",
        maxBuffer: 1e9,
      });
      return {
        status,
        stdout,
        stderr,
        json: args.includes("--json") ? JSON.parse(stdout) : undefined,
      };
    },
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
}

/** Ends a process with all that it started. Windows has no process groups, and no signals. */
export function killTree(pid, signal) {
  if (process.platform === "win32") spawnSync("taskkill", ["/PID", String(pid), "/T", "/F"]);
  else process.kill(-pid, signal);
}

/** Starts the browser host in a process group of its own, and waits for its address. */
export async function startApp(
  env,
  command = [process.execPath, LAUNCHER, "app", "--browser", "--no-open"],
) {
  const child = spawn(command[0], command.slice(1), {
    env,
    detached: process.platform !== "win32",
    stdio: ["ignore", "pipe", "pipe"],
  });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  const exited = once(child, "exit");
  let url;
  for await (const line of createInterface(child.stdout)) {
    if ((url = /http:\S+/.exec(line)?.[0])) break;
  }
  if (!url) throw new Error(`The app did not start: ${errors}`);

  async function request(name, input = {}) {
    const headers = { "Content-Type": "application/json", Origin: new URL(url).origin };
    return fromWire(
      await (
        await fetch(`${url}api/${name}`, { method: "POST", headers, body: toWire(input) })
      ).text(),
    );
  }
  return {
    url,
    pid: child.pid,
    errors: () => errors,
    request,
    async ask(name, input) {
      const reply = await request(name, input);
      if (!reply.ok) throw new Error(reply.failure.message);
      return reply.value;
    },
    async stop(signal = "SIGTERM") {
      if (child.exitCode === null && child.signalCode === null) killTree(child.pid, signal);
      await exited;
    },
  };
}

export const canLimitFiles = !spawnSync("prlimit", ["--version"]).error;

/** Makes the kernel refuse a running process's writes past this size, as a full disk would. */
export function limitFileSize(pid, bytes) {
  execFileSync("prlimit", ["--pid", String(pid), `--fsize=${bytes}:`]);
}
