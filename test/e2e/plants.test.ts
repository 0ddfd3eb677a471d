import { describe, expect, test } from "vitest";
import { writeBundle } from "../../src-core/formats/write/index.ts";
import { canLimitFiles, limitFileSize } from "../main/processes.ts";
import { INTEGRATORS } from "../main/services.ts";
import { hasChromium } from "./browser.ts";
import { eventually, withSessions } from "./session.ts";

describe.runIf(hasChromium)("plants", () => {
  let user, page;
  withSessions((session) => ([user, page] = [session, session.page]));

  const confirm = (name) => user.dialog.getByRole("button", { name, exact: true }).click();
  const cells = () => page.getByRole("gridcell");
  const texts = async () => (await cells().allInnerTexts()).map((text) => text.trim());

  test("import a file, solve, restart, find the run and export its gain", async () => {
    const file = user.space.write(
      "rig.mat",
      writeBundle("mat", { about: [], matrices: INTEGRATORS, principal: [] }),
    );
    await user.button("Import a plant…").click();
    await page.getByLabel("Files").setInputFiles(file);
    await eventually(() => page.getByLabel("Role of B2").inputValue()).toBe("B2");
    expect(await user.accessibility()).toEqual([]);
    await confirm("Import");
    await user.solve(1);

    await user.restart();
    await page.getByRole("heading", { name: "rig", level: 1 }).waitFor();
    await user.tab("Runs");
    await user.button("LQR").click();
    const exported = async (format) => {
      await user.button("Export…").click();
      await user.dialog.getByRole("radio", { name: format }).check();
      return (await user.download(() => confirm("Export"))).bytes.toString();
    };
    expect((await exported(".csv")).split(",").map(Number)).toEqual([1, Math.SQRT2]);
    expect(JSON.parse(await exported(".json")).K).toEqual([[1, Math.SQRT2]]);
  });

  test("pasted code is previewed, and a shape that disagrees is named", async () => {
    await user.button("Import a plant…").waitFor();
    await user.paste("k = 8; m = 2;\nA = [0 1; -k/m 0]\nB = [0; 1; 2]\nF = [0; 1]\nC = [1 0]");
    await user.dialog.getByText(/B2 is 3×1/).waitFor();
    expect(
      await user.dialog.getByRole("button", { name: "Import", exact: true }).isDisabled(),
    ).toBe(true);
    await page.getByLabel("Role of F").selectOption("B2");
    await confirm("Import");
    await user.tab("Model");
    await user.button(/^A /).click();
    await eventually(texts).toEqual(["0", "1", "-4", "0"]);
  });

  test("the grid takes keys, pastes, marks errors and undoes", async () => {
    await user.menu("File", "New plant");
    await confirm("Create");
    await cells().first().click();
    await user.paste("1\t2\n3\t4");
    await eventually(texts).toEqual(["1", "2", "3", "4"]);
    await cells().first().click();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.type("1/4\n", { delay: 20 });
    await eventually(texts).toEqual(["1", "0.25", "3", "4"]);
    await page.keyboard.type("oops\n", { delay: 20 });
    await eventually(() => cells().nth(3).getAttribute("aria-invalid")).toBe("true");
    expect(await user.accessibility()).toEqual([]);
    await page.keyboard.press("ControlOrMeta+z");
    await page.keyboard.press("ControlOrMeta+s");
    await user.button("Saved").waitFor();
    await page.reload();
    await user.tab("Model");
    await eventually(texts).toEqual(["1", "0.25", "3", "4"]);
  });

  test("a cell that is being edited leaves the shortcuts to a native menu", async () => {
    await user.addExample("dc-motor");
    await user.tab("Model");
    // Like Electron's menu, this takes only the keys whose default the page has not prevented.
    await page.evaluate(() =>
      document.addEventListener("keydown", (event) => {
        if (!(event.ctrlKey || event.metaKey) || !["s", "Enter"].includes(event.key)) return;
        event.stopPropagation();
        if (!event.defaultPrevented) (window.reachedMenu ??= []).push(event.key);
      }),
    );
    for (const [text, key] of [
      ["-7", "s"],
      ["-8", "Enter"],
    ]) {
      await cells().first().click();
      await page.keyboard.type(text, { delay: 20 });
      await page.keyboard.press(`ControlOrMeta+${key}`);
      await eventually(async () => (await texts())[0]).toBe(text);
    }
    expect(await page.evaluate(() => window.reachedMenu)).toEqual(["s", "Enter"]);
    await user.menu("Edit", "Undo");
    await eventually(async () => (await texts())[0]).toBe("-7");
    await cells().nth(1).click({ button: "right" });
    await user.paste("42");
    await eventually(async () => (await texts())[1]).toBe("42");
  });

  test("a large matrix is a sparsity plot, and its grid holds only what is in sight", async () => {
    await user.addExample("heated-rod", { nodes: 100_000 });
    await user.tab("Model");
    await page.getByRole("img", { name: /nonzero/i }).waitFor();
    await user.tab("Values");
    await cells().first().click();
    await page.keyboard.press("ControlOrMeta+End");
    await page.getByRole("rowheader", { name: "100000" }).waitFor();
    expect(await cells().count()).toBeLessThan(400);
  });

  test.runIf(canLimitFiles)("on a full disk an edit stays on the screen", async () => {
    await user.addExample("dc-motor");
    await user.tab("Model");
    await cells().first().click();
    await page.keyboard.type("-7\n", { delay: 20 });
    limitFileSize(user.app.pid, 1);
    await user.button("Save").click();
    await page.getByText(/Nothing was saved, because the disk/).waitFor();
    expect((await texts())[0]).toBe("-7");
    limitFileSize(user.app.pid, "unlimited");
    await user.button("Save").click();
    await user.button("Saved").waitFor();
    expect((await user.app.ask("plant.get", { id: 1 })).revision).toBe(2);
  });
});
