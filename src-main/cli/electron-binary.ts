/** Finding Electron's binary, and downloading it on first use. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { homeFolder } from "../store/files.ts";
import { showStatus } from "./terminal.ts";

export const DOWNLOAD_MILLISECONDS = {
  limit: 300_000,
  /** A failure that took longer than this is not repeated unasked. */
  stall: 15_000,
};

/** The folder of the `electron` package. Importing the package itself would start a download. */
export function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return undefined;
  }
}

/** Electron's program, if it has been downloaded. */
export function electronBinary(folder: string | undefined): string | undefined {
  if (!folder || !existsSync(join(folder, "path.txt"))) return undefined;
  const binary = join(folder, "dist", readFileSync(join(folder, "path.txt"), "utf8").trim());
  return existsSync(binary) ? binary : undefined;
}

/** Electron's downloader heeds a proxy only when told to, and does not know npm's settings. */
function withProxy(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const proxy = env.https_proxy || env.HTTPS_PROXY || env.npm_config_https_proxy;
  return {
    ...env,
    ELECTRON_GET_USE_PROXY: "true",
    HTTPS_PROXY: proxy || env.npm_config_proxy || undefined,
    NO_PROXY: env.NO_PROXY || env.npm_config_noproxy || undefined,
  };
}

/** Why the download failed, without the stack trace and without a password in an address. */
function causeIn(errors: string): string {
  const lines = errors.split("\n").map((line) => line.trim());
  const cause = lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.find(Boolean);
  return cause?.replace(/\/\/[^/\s]*@/g, "//").slice(0, 300) ?? "it gave no reason";
}

/** It only saves time, so a home that cannot be written is left for the database to explain. */
function remember(path: string, cause: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, cause);
  } catch {
    return;
  }
}

/** Runs the package's own installer. Gives the cause if the binary is still missing then. */
export function downloadElectron(folder: string, retriesStalled: boolean): string | undefined {
  const record = join(homeFolder(), "electron-download-stalled.txt");
  if (existsSync(record) && !retriesStalled) {
    return `the last try stalled: ${readFileSync(record, "utf8")}; --download tries again`;
  }
  showStatus("Downloading Electron. To do without it, stop this and add --browser.");
  const started = Date.now();
  const { stderr, error } = spawnSync(process.execPath, [join(folder, "install.js")], {
    env: withProxy(process.env),
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
    timeout: DOWNLOAD_MILLISECONDS.limit,
  });
  showStatus("");
  if (existsSync(record)) rmSync(record);
  if (electronBinary(folder)) return undefined;
  const isLate = (error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT";
  const cause = isLate
    ? `it did not end within ${DOWNLOAD_MILLISECONDS.limit / 1000} s`
    : causeIn(error?.message ?? stderr);
  if (Date.now() - started >= DOWNLOAD_MILLISECONDS.stall) remember(record, cause);
  return cause;
}
