/** Opens the app: in Electron where that can be had, and otherwise in the browser. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { InputError } from "../../src-core/base/errors.ts";
import { packageFile } from "../../src-core/base/package-file.ts";
import { homeFolder } from "../store/files.ts";
import { downloadElectron, electronBinary, electronPackage } from "./electron-binary.ts";
import { print, warn } from "./terminal.ts";

/** An Electron that fails sooner than this never showed a window. */
const START_MILLISECONDS = 10_000;

export const hasDisplay = (): boolean =>
  process.platform !== "linux" || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Ubuntu 24.04 and later deny Chromium its usual sandbox, and the other kind has to be root's. */
function sandboxAdvice(binary: string): string {
  const helper = `'${join(dirname(binary), "chrome-sandbox").replaceAll("'", "'\\''")}'`;
  return [
    "This system lets Electron start only if its sandbox helper belongs to root. To allow it:",
    `  sudo chown root:root ${helper}`,
    `  sudo chmod 4755 ${helper}`,
  ].join("\n");
}

/** Runs the app in Electron to its end, or says why that cannot be done. */
export async function runInElectron(
  folder: string | undefined,
  retriesDownload = false,
): Promise<number | string> {
  if (!hasDisplay()) return "Electron needs a display, and there is none";
  if (!folder) return "Electron is not installed with this copy";
  const cause = electronBinary(folder)
    ? undefined
    : process.env.ELECTRON_SKIP_BINARY_DOWNLOAD
      ? "ELECTRON_SKIP_BINARY_DOWNLOAD is set"
      : downloadElectron(folder, retriesDownload);
  const binary = electronBinary(folder);
  if (!binary) return `Electron's binary could not be downloaded (${cause})`;
  const started = Date.now();
  const child = spawn(binary, [packageFile()], {
    stdio: ["inherit", "inherit", "pipe"],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  let firstErrors = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    process.stderr.write(text);
    if (Date.now() - started < START_MILLISECONDS) firstErrors += text;
  });
  const [code] = (await once(child, "close").catch(() => [1])) as [number | null];
  if (code === 0 || Date.now() - started >= START_MILLISECONDS) return code ?? 1;
  if (/SUID sandbox|No usable sandbox/.test(firstErrors)) warn(sandboxAdvice(binary));
  return "Electron could not start";
}

function openInBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ["open"],
    win32: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [command, ...args] = openers[process.platform] ?? ["xdg-open"];
  // The address has been printed, so a missing opener does no harm.
  spawn(command, [...args, url], { stdio: "ignore", detached: true })
    .on("error", () => undefined)
    .unref();
}

export async function appCommand(flags: {
  browser?: boolean;
  download?: boolean;
  open: boolean;
  port: string;
}): Promise<number> {
  if (!/^\d{1,5}$/.test(flags.port) || Number(flags.port) > 65535) {
    throw new InputError(`--port must be a number up to 65535, not "${flags.port}".`);
  }
  if (!flags.browser) {
    const outcome = await runInElectron(electronPackage(), flags.download);
    if (typeof outcome === "number") return outcome;
    warn(`${outcome}, so the same app is served to your browser.`);
  }
  const { startBrowserHost } = await import("../browser/server.ts");
  const host = await startBrowserHost(homeFolder(), Number(flags.port));
  const stopped = Promise.race(
    ["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)),
  );
  print(`Gainsmith is at ${host.url} (Ctrl-C stops it)`);
  if (flags.open && hasDisplay()) openInBrowser(host.url);
  await stopped;
  host.close();
  return 0;
}
