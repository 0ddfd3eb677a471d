/** Drives the browser host in Chromium, as a user would. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import { QUIET_FLAGS, findChromium } from "../../src-main/browser/chromium.ts";
import { scratch, startApp } from "../main/processes.ts";

const executablePath = findChromium();
if (!executablePath && process.env.CI) {
  throw new Error("CI needs Chromium on the PATH or in GAINSMITH_CHROMIUM.");
}

export const hasChromium = executablePath !== undefined;

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

const PLOTS = 'section[aria-label="Plots"][aria-busy="false"]';

export const launchChromium = () =>
  chromium.launch({ executablePath, args: QUIET_FLAGS, ignoreDefaultArgs: ["--hide-scrollbars"] });

/** A fresh app in a window of the least size that it is laid out for. */
export async function openSession(browser, { command, space = scratch() } = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  const errors = [];
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()),
  );
  page.on("pageerror", (error) => errors.push(error.stack ?? error.message));

  const session = {
    page,
    space,
    errors,
    app: await startApp(space.env, command),
    button: (name) => page.getByRole("button", { name, exact: typeof name === "string" }),
    tab: (name) => page.getByRole("tab", { name, exact: true }).click(),
    result: page.getByRole("article", { name: "Result" }),
    dialog: page.getByRole("dialog"),

    async menu(name, item) {
      await session.button(name).click();
      await page.getByRole("menuitem", { name: item }).click();
    },
    async addExample(id, options = {}) {
      const plantId = await session.app.ask("plant.fromExample", { id, options });
      const { name } = await session.app.ask("plant.get", { id: plantId });
      await page
        .getByRole("navigation", { name: "Projects and plants" })
        .getByTitle(name, { exact: true })
        .click();
      await page.getByRole("heading", { name, level: 1 }).waitFor();
      return plantId;
    },
    /** Solves, and waits for the run with this number. */
    async solve(number) {
      await session.button("Solve").click();
      await session.result.getByRole("heading", { name: new RegExp(`^#${number} `) }).waitFor();
    },
    drawn: () =>
      page.locator(`:not(article[aria-busy="true"]) > ${PLOTS} canvas`).first().waitFor(),
    paste: (text) =>
      page.evaluate((pasted) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", pasted);
        document.activeElement.dispatchEvent(
          new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
        );
      }, text),
    async download(trigger) {
      const [file] = await Promise.all([page.waitForEvent("download"), trigger()]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
    /** The serious and critical findings of axe on what is shown. */
    async accessibility() {
      await page.evaluate(AXE);
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
      return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    },
    async restart() {
      await page.goto("about:blank");
      await session.app.stop();
      session.app = await startApp(space.env, command);
      await page.goto(session.app.url);
    },
    async close() {
      await context.close();
      await session.app.stop();
      space.remove();
    },
  };
  await page.goto(session.app.url);
  return session;
}
