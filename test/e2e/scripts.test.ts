import { describe, expect, test } from "vitest";
import { hasChromium } from "./browser.ts";
import { eventually, withSessions } from "./session.ts";

const RIG = `import numpy as np
import control as ct
mass = 1.0
F = np.array([[0, 1], [0, 0]])
H = np.array([[0], [1 / mass]])
K1, _, _ = ct.lqr(F, H, np.diag([1, 0]), 1)
K2, _, _ = ct.lqr(F, H, np.diag([16, 0]), 1)
`;

describe.runIf(hasChromium)("scripts", () => {
  let user, page;
  withSessions((session) => ([user, page] = [session, session.page]));

  const editor = () => page.getByRole("textbox", { name: "Script", exact: true });
  const poles = () => page.getByRole("list", { name: "Poles" }).innerText();

  test("one click reproduces a script's design, and the plant keeps the script", async () => {
    await user.button("Import a plant…").click();
    await page.getByLabel("Files").setInputFiles(user.space.write("rig.py", RIG));
    await user.dialog.getByText(/A plant of 2 states/).waitFor();
    expect(await user.accessibility()).toEqual([]);
    await user.button(/^Reproduce .*Line 7$/).click();
    await user.result.getByRole("heading", { name: /^#1 / }).waitFor();
    await user.result.getByText("2.82843").first().waitFor();

    await user.tab("Model");
    await eventually(() => editor().innerText()).toContain("mass = 1.0");
    await user.button(/^B2 /).click();
    await page.getByText(/detaches the plant from its script/).waitFor();
    await page.getByRole("gridcell").first().click();
    await page.keyboard.type("3\n", { delay: 20 });
    await page.getByText(/Saving will detach/).waitFor();
    await user.button("Save").click();
    await user.button(/^Script/).waitFor({ state: "detached" });
  });

  test("a formula is typed, tuned, broken, mended and saved", async () => {
    await user.button("Type one in…").click();
    await user.button("Create").click();
    await eventually(poles).toContain("-0.25 ± 1.98431i");
    await page.getByLabel("Tune b").fill("100");
    await eventually(poles).toMatch(/-1\s+-4/);

    await editor().click();
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.insertText("G = G*gain");
    await user.button("Go to line 7").waitFor();
    await page.locator(".cm-lintRange-error").first().waitFor();
    await page.keyboard.press("ControlOrMeta+s");
    await page.getByText(/^Not saved/).waitFor();
    expect(await user.accessibility()).toEqual([]);
    await page.keyboard.press("ControlOrMeta+z");
    await eventually(poles).toMatch(/-1\s+-4/);
    await page.keyboard.press("ControlOrMeta+s");
    await user.button("Saved").waitFor();

    await user.restart();
    await user.tab("Model");
    await user.button("Reset to 0.5: b").click();
    await eventually(poles).toContain("-0.25 ± 1.98431i");
  });
});
