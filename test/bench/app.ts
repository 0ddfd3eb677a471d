/**
 * What a user waits for, through the browser host and, where there is a Chromium, on the screen.
 */
import { buildExample } from "../../src-core/examples/index.ts";
import { RandomSource } from "../../src-core/linalg/random.ts";
import { runTask } from "../../src-core/tasks/table.ts";
import { createPlant, getPlant } from "../../src-main/store/plants.ts";
import { createProject } from "../../src-main/store/projects.ts";
import { beginRun, finishRun } from "../../src-main/store/runs.ts";
import { Store } from "../../src-main/store/store.ts";
import { hasChromium, launchChromium, openSession } from "../e2e/browser.ts";
import { scratch, startApp } from "../main/processes.ts";
import { ENDLESS, LQR } from "../main/services.ts";
import { formatSeconds, medianTime, printTable } from "./timing.ts";

const [PLANTS, RUNS_EACH] = [200, 50];

function fillDatabase(home) {
  const store = new Store(home);
  const model = buildExample("aircraft");
  const tasks = Array.from({ length: RUNS_EACH }, (_, k) => ({ ...LQR, options: { r: k + 1 } }));
  const results = tasks.map((task) => runTask(task, model));
  store.write(() => {
    const projectId = createProject(store, "Fleet");
    for (let p = 0; p < PLANTS; p++) {
      const { revisionId } = getPlant(
        store,
        createPlant(store, projectId, `Plant ${p}`, model, ""),
      );
      tasks.forEach((task, k) =>
        finishRun(
          store,
          beginRun(store, revisionId, task, `LQR, r = ${k + 1}`, "bench"),
          task.id,
          results[k],
        ),
      );
    }
  });
  store.db.close();
}

async function storeTimes() {
  const space = scratch();
  fillDatabase(space.home);
  const app = await startApp(space.env);
  const list = (filter) => app.ask("runs.list", { projectId: 1, limit: 100, ...filter });
  const open = async () => [
    await app.ask("projects.list"),
    await app.ask("plant.get", { id: 1 }),
    await list({}),
  ];
  const times = {
    "Opening a project of 200 plants and 10,000 runs, first after launch": await medianTime(
      open,
      1,
    ),
    "The same, later": await medianTime(open),
    "Filtering its runs by text, sorted by the H∞ norm": await medianTime((k) =>
      list({ text: `r = ${k + 1}`, order: "hinfNorm" }),
    ),
  };
  const plantId = await app.ask("plant.fromExample", ENDLESS.example);
  const id = await app.ask("run.start", { plantId, task: ENDLESS.task });
  await new Promise((resolve) => setTimeout(resolve, 1500));
  times["Cancelling a solve"] = await medianTime(async () => {
    await app.ask("run.cancel", { id });
    while ((await app.ask("run.get", { id })).status === "running");
  }, 1);
  await app.stop();
  space.remove();
  return times;
}

/** Runs in the page: the seconds from a move of a slider until the gain on the screen has changed. */
async function slide(slider, step) {
  const gain = () =>
    Array.from(
      document.querySelectorAll('[aria-label="Matrices"] td'),
      ({ title }) => title,
    ).join();
  const [before, started] = [gain(), performance.now()];
  slider.value = Number(slider.value) + step;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  while (!gain() || gain() === before) {
    if (performance.now() - started > 5000) throw new Error("The gain has not changed.");
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - started) / 1000;
}

const SLIDERS = [
  ["lqr", "r"],
  ["lqi", "r"],
  ["kalman", "Process noise"],
  ["lqg", "r"],
  ["h2", "r"],
  ["hinf-state", "γ"],
  ["hinf-output", "r"],
  ["mixsyn", "Bandwidth"],
  ["loop-shaping", "Crossover"],
  ["place", "Bandwidth"],
];

/** Each design as its form starts: one solve, and then the median of a drag of 21 steps. */
async function sliderTimes(user) {
  const { page } = user;
  const times = {};
  await user.addExample("mass-spring", { masses: 10 });
  for (const [k, [task, name]] of SLIDERS.entries()) {
    await page.getByRole("combobox", { name: "Task" }).selectOption(task);
    if (task === "hinf-state") await page.getByLabel("γ", { exact: true }).fill("10");
    if (task === "lqi") {
      await page.getByText("Outputs to track").click();
      await page.getByRole("combobox", { name: "first (dm)" }).selectOption("true");
    }
    await user.solve(k + 1);
    await user.drawn();
    const output = page.getByRole("tab", { name: "Ck", exact: true });
    if (await output.isVisible()) await output.click();
    const slider = await page
      .getByRole("slider", { name: `Tune ${name}`, exact: true })
      .elementHandle();
    const drag = [];
    while (drag.length < 21) drag.push(await slider.evaluate(slide, 0.02));
    times[`From a slider to the new gain, 20 states: \`${task}\``] = drag.sort((a, b) => a - b)[10];
    await page.locator('article[aria-busy="false"]').waitFor();
  }
  return times;
}

/** Runs in the page: the seconds for each frame while the grid is scrolled along its diagonal. */
async function scroll(scroller) {
  const started = performance.now();
  const frames = 120;
  for (let k = 1; k <= frames; k++) {
    scroller.scrollTo(700 * k, 200 * k);
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - started) / 1000 / frames;
}

async function pageTimes() {
  const browser = await launchChromium();
  const user = await openSession(browser);
  const { page } = user;
  const times = await sliderTimes(user);
  const random = new RandomSource(1);
  const matrices = { A: random.matrix(1000, 1000), B2: random.matrix(1000, 1) };
  await user.app.ask("plant.create", { name: "Wide", kind: "plant", matrices });
  await page.getByTitle("Wide", { exact: true }).click();
  await user.tab("Model");
  await page
    .getByRole("gridcell", { name: /\d\.\d/ })
    .first()
    .waitFor();
  times["A frame while scrolling a 1000×1000 grid"] = await page
    .locator(".scroller")
    .evaluate(scroll);
  await page.getByRole("gridcell").first().click();
  times["Typing a value into it"] = await medianTime(async (k) => {
    await page.keyboard.type(`${k + 2}\n`);
    await page.evaluate(() => new Promise(requestAnimationFrame));
  });
  await user.close();
  await browser.close();
  return times;
}

export async function benchApp() {
  const times = { ...(await storeTimes()), ...(hasChromium && (await pageTimes())) };
  printTable(
    "The app",
    ["Action", "Time"],
    Object.entries(times).map(([action, seconds]) => [action, formatSeconds(seconds)]),
  );
}
