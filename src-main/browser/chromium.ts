/** PDF printing for the hosts that have no Electron, by a Chromium that the user has installed. */
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import { DevToolsPipe } from "./devtools-pipe.ts";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
];
const MAC_APPS = ["Google Chrome", "Microsoft Edge", "Chromium"];
const WINDOWS_PROGRAMS = [
  ["Google", "Chrome", "Application", "chrome.exe"],
  ["Microsoft", "Edge", "Application", "msedge.exe"],
  ["Chromium", "Application", "chrome.exe"],
];
const PRINT_MILLISECONDS = 120_000;

/** They keep Chromium off the network. */
export const QUIET_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function usualPlaces(): string[] {
  const onMac = ["/Applications", join(homedir(), "Applications")].flatMap((folder) =>
    MAC_APPS.map((app) => join(folder, `${app}.app`, "Contents", "MacOS", app)),
  );
  const onWindows = ["ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA"].flatMap((variable) =>
    WINDOWS_PROGRAMS.map((names) => join(process.env[variable] ?? "", ...names)),
  );
  return [...onMac, ...onWindows];
}

/** GAINSMITH_CHROMIUM, or else the first one on the PATH or in a usual place. */
export function findChromium(): string | undefined {
  const { GAINSMITH_CHROMIUM, PATH = "" } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return (
    GAINSMITH_CHROMIUM ? [GAINSMITH_CHROMIUM] : [...onPath, ...usualPlaces()].filter(isAbsolute)
  ).find((path) => existsSync(path));
}

/** The page goes in and the PDF comes out by the pipes, since a snap cannot see our files. */
async function print(browser: DevToolsPipe, html: string): Promise<Uint8Array> {
  const { targetId } = await browser.send<{ targetId: string }>("Target.createTarget", {
    url: "about:blank",
  });
  const { sessionId } = await browser.send<{ sessionId: string }>("Target.attachToTarget", {
    targetId,
    flatten: true,
  });
  const inPage = <Result>(method: string, params?: object): Promise<Result> =>
    browser.send(method, params, sessionId);
  const { frameTree } = await inPage<{ frameTree: { frame: { id: string } } }>("Page.getFrameTree");
  await inPage("Page.setDocumentContent", { frameId: frameTree.frame.id, html });
  // Fonts are fetched only once a layout needs them.
  const expression = "document.body.offsetHeight, document.fonts.ready.then(() => true)";
  await inPage("Runtime.evaluate", { expression, awaitPromise: true });
  const { data } = await inPage<{ data: string }>("Page.printToPDF", {
    printBackground: true,
    preferCSSPageSize: true,
  });
  return Buffer.from(data, "base64");
}

export async function printWithChromium(html: string): Promise<Uint8Array> {
  const chromium = findChromium();
  const hint = "Install one or set GAINSMITH_CHROMIUM, or write the report as HTML and print that.";
  if (!chromium) {
    throw new InputError("A PDF is printed by Chromium, Chrome or Edge, and none was found.", {
      hint,
    });
  }
  const profile = await mkdtemp(join(tmpdir(), "gainsmith-"));
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const flags = ["--headless", ...QUIET_FLAGS, ...asRoot, `--user-data-dir=${profile}`];
  const browser = new DevToolsPipe(chromium, flags, PRINT_MILLISECONDS);
  try {
    return await print(browser, html);
  } catch (error) {
    throw new InputError(`${chromium} could not print the report: ${messageOf(error)}.`, { hint });
  } finally {
    await browser.close();
    // A helper process that still holds the profile is no reason to lose the PDF.
    await rm(profile, { recursive: true, force: true, maxRetries: 5 }).catch(() => undefined);
  }
}
