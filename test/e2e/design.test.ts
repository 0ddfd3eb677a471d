import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { optionLabel } from "../../src-renderer/widgets/option-label.ts";
import { ENDLESS, LQR } from "../main/services.ts";
import { hasChromium } from "./browser.ts";
import { eventually, withSessions } from "./session.ts";

describe.runIf(hasChromium)("designing", () => {
  let user, page;
  withSessions((session) => ([user, page] = [session, session.page]));

  const choose = (name, value) =>
    page.getByRole("combobox", { name, exact: true }).selectOption(value);
  const runs = async () => (await user.app.ask("runs.list", { projectId: 1 })).runs;

  test("a first gain is two clicks away, and every plot is drawn in both themes", async () => {
    await user.button(/^Cart and pendulum/).waitFor();
    expect(await user.accessibility()).toEqual([]);
    await user.button(/^Cart and pendulum/).click();
    await user.solve(1);
    await user.result.getByRole("button", { name: /1[56] correct digits/ }).waitFor();
    await user.drawn();
    await page.getByRole("img", { name: /^Sensitivity S/ }).waitFor();
    const kinds = page
      .getByRole("group", { name: "First plot" })
      .getByLabel("Plot", { exact: true });
    for (const label of await kinds.getByRole("option").allInnerTexts()) {
      await kinds.selectOption({ label });
      await user.drawn();
    }
    for (const theme of ["Dark theme", "Light theme"]) {
      await user.menu("View", theme);
      expect(await user.accessibility()).toEqual([]);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      1280,
    );
    const save = (item) => user.download(() => user.menu(/^Save the plot Convergence/, item));
    expect((await save("PNG")).bytes.toString("latin1", 1, 4)).toBe("PNG");
    expect((await save("CSV")).bytes.toString()).toMatch(/^"Series","Step"/);
  });

  test("a refusal says why, and a bad option is marked", async () => {
    await user.addExample("cart-pendulum");
    await choose("Task", "hinf-state");
    const gamma = page.getByLabel("γ", { exact: true });
    await gamma.fill("-1");
    await user.button("Solve").click();
    await eventually(() => gamma.getAttribute("aria-invalid")).toBe("true");
    await gamma.fill("0.01");
    await user.solve(1);
    expect(await user.result.innerText()).toMatch(
      /No solution[^]*too small[^]*least γ that works is 7\.09/,
    );
  });

  test("a result says what was understood, and C is exported only if its loop is stable", async () => {
    await user.addExample("cart-pendulum");
    await user.solve(1);
    await user.result.getByText(/A plant of 4 states.*continuous time.*no Q is given/).waitFor();
    await user.button("Export…").click();
    await user.dialog.getByRole("radio", { name: /\.c$/ }).check();
    await user.dialog.getByText(/longest sample time .* 0\.199 s/).waitFor();
    const confirm = user.dialog.getByRole("button", { name: "Export", exact: true });
    await user.dialog.getByLabel("Sample time in s").fill("0.4");
    await user.dialog
      .getByRole("alert")
      .getByText(/does not stabilize/)
      .waitFor();
    expect(await confirm.isDisabled()).toBe(true);
    await user.dialog.getByLabel("Sample time in s").fill("0.15");
    await user.dialog.getByText(/margins much worse/).waitFor();
    await user.dialog.getByRole("table", { name: "Margins of the sampled loop" }).waitFor();
    await user.dialog.getByLabel("Upper limit of force").fill("5");
    await user.dialog.getByLabel("Precision").selectOption("single");
    await user.dialog.getByText(/rounded to single precision the loop is stable/).waitFor();
    const files = unzipSync((await user.download(() => confirm.click())).bytes);
    expect(Object.keys(files)).toEqual(["gainsmith.c", "gainsmith.h"]);
    expect(strFromU8(files["gainsmith.c"])).toMatch(/is stable[^]*output\[0\] < -5\.0f/);
  });

  test("a task that does not apply is listed with the reason", async () => {
    await user.button("Import a plant…").waitFor();
    await user.paste("A = [1 0.1; 0 1]\nB = [0; 0.1]\nTs = -1");
    await user.dialog.getByText(/Ts = -1 marks a discrete plant/).waitFor();
    await user.dialog.getByRole("button", { name: "Import", exact: true }).click();
    const option = page.getByRole("option", { name: "Kalman filter (needs C or C1)" });
    await eventually(() => option.getAttribute("disabled")).toBe("");
  });

  test("tuning saves only what is kept", async () => {
    await user.addExample("dc-motor");
    for (const power of ["-1", "-2"]) {
      await page.getByRole("slider", { name: "Tune r", exact: true }).fill(power);
    }
    await user.result.getByRole("heading", { name: "LQR, r = 0.01" }).waitFor();
    expect(await runs()).toEqual([]);
    await user.button("Keep as a run").click();
    await user.result.getByRole("heading", { name: "#1 LQR, r = 0.01" }).waitFor();
    expect(await runs()).toHaveLength(1);
  });

  test("the bound on S is moved by pointer and by keys, and no selector goes blank", async () => {
    await user.addExample("dc-motor");
    await user.solve(1);
    const input = page
      .getByRole("group", { name: "First plot" })
      .getByLabel("Input", { exact: true });
    await input.selectOption({ index: 1 });
    await choose("Task", "mixsyn");
    const bandwidth = page.getByLabel("Bandwidth", { exact: true });
    await bandwidth.fill("2");
    await user.solve(2);
    await eventually(() => input.evaluate(({ selectedIndex }) => selectedIndex)).not.toBe(-1);
    const handle = page.getByRole("slider", { name: "Move the bound: Bandwidth" });
    await handle.press("ArrowRight");
    await user.result.getByRole("heading", { name: /= 2\.24/ }).waitFor();
    await user.drawn();
    await handle.hover();
    const { x, y } = await handle.boundingBox();
    await page.mouse.down();
    await page.mouse.move(x - 20, y, { steps: 3 });
    await page.mouse.up();
    await eventually(async () => Number(await bandwidth.inputValue())).toBeLessThan(1.5);
    await user.result.getByRole("heading", { name: `= ${await bandwidth.inputValue()}` }).waitFor();
    await user.drawn();
    expect(await user.accessibility()).toEqual([]);
  });

  test("a sweep over γ shows which part is infeasible", async () => {
    await user.addExample("cart-pendulum");
    await choose("Task", "hinf-state");
    await page.getByText("Sweep, or run").click();
    for (const [label, value] of [
      ["From", "1"],
      ["To", "100"],
      ["Points", "5"],
    ]) {
      await page.getByLabel(label, { exact: true }).fill(value);
    }
    await user.button("Sweep").click();
    await page.getByText("5 of 5 done").waitFor();
    const statuses = (await page.getByRole("table", { name: "Trials" }).innerText()).match(
      /No solution|Solved/g,
    );
    expect(statuses).toEqual(["No solution", "No solution", "Solved", "Solved", "Solved"]);
    expect(await page.getByRole("region", { name: "Study" }).getByRole("img").count()).toBe(1);
    expect(await user.accessibility()).toEqual([]);
  });

  test("all methods give one table and one chart", async () => {
    await user.addExample("zhang-2-5-1", { n: 16 });
    await page.getByText("Sweep, or run").click();
    await user.button("Run all applicable methods").click();
    await page.getByText(/^([1-9]\d*) of \1 done/).waitFor();
    const table = await page.getByRole("table", { name: "Trials" }).innerText();
    expect(table).toMatch(/wachspress-adi\s+Solved[^]*r-gadi\s+Solved/);
    expect(await page.getByRole("img", { name: /^Convergence/ }).count()).toBe(1);
  });

  test("a long solve shows its convergence and can be cancelled", async () => {
    await user.addExample(ENDLESS.example.id, ENDLESS.example.options);
    await choose("Method", ENDLESS.task.method);
    for (const [name, value] of Object.entries(ENDLESS.task.options)) {
      await page.getByLabel(optionLabel(name), { exact: true }).fill(String(value));
    }
    await user.button("Solve").click();
    await page
      .getByRole("status")
      .getByRole("img", { name: /^Convergence/ })
      .waitFor();
    await user.button("Cancel").click();
    await user.result.getByText("Cancelled", { exact: true }).waitFor();
    await user.button("Reset").click();
    await user.solve(2);
    expect((await runs()).map(({ status }) => status)).toEqual(["solved", "cancelled"]);
  });

  test("runs are compared, reported, deleted with undo, and reopened", async () => {
    const plantId = await user.addExample("aircraft");
    for (const r of [1, 0.1]) {
      await user.app.ask("run.start", { plantId, task: { ...LQR, options: { r } } });
    }
    const markup = '<img src=x onerror="console.error(1)">';
    await user.app.ask("item.rename", { type: "run", id: 1, name: markup });
    await user.tab("Runs");
    await eventually(() => page.getByRole("cell", { name: "Solved" }).count()).toBe(2);
    await user.button(markup).waitFor();
    for (const id of [1, 2]) await page.getByLabel(`Select run ${id}`).check();
    expect(await user.accessibility()).toEqual([]);
    await user.button("Compare 2").click();
    await user.drawn();
    await page.getByRole("row", { name: "r 1 0.1" }).waitFor();
    expect(await user.accessibility()).toEqual([]);

    await user.button(/^Report/).click();
    const report = await user.download(() =>
      user.dialog.getByRole("button", { name: "Export" }).click(),
    );
    expect([report.name, report.bytes.toString("latin1", 0, 4)]).toEqual([
      expect.stringMatching(/comparison\.pdf$/),
      "%PDF",
    ]);

    await user.button(/All runs/).click();
    await user.menu("More for run 2", "Move to the trash");
    await page.getByText("1 of 1 shown").waitFor();
    await user.button("Undo").click();
    await user.button("LQR, r = 0.1").click();
    await eventually(() => page.getByRole("textbox", { name: "r", exact: true }).inputValue()).toBe(
      "0.1",
    );
  });
});
