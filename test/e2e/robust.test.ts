import { describe, expect, test } from "vitest";
import { hasChromium } from "./browser.ts";
import { withSessions } from "./session.ts";

describe.runIf(hasChromium)("robust design", () => {
  let user, page;
  withSessions((session) => ([user, page] = [session, session.page]));

  test("from a typed transfer function through specifications to a reduced controller", async () => {
    await user.button("Type one in…").click();
    await user.button("Create").click();
    await page.getByRole("textbox", { name: "Script", exact: true }).click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText("G = 200/((10*s + 1)*(0.05*s + 1)^2)");
    await page.getByText(/A plant of 3 states/).waitFor();
    await page.keyboard.press("ControlOrMeta+s");
    await user.button("Saved").waitFor();

    await user.tab("Design");
    await page.getByRole("combobox", { name: "Task", exact: true }).selectOption("mixsyn");
    const set = (label, value) => page.getByLabel(label, { exact: true }).fill(String(value));
    await set("Bandwidth", 5);
    await set("Max. control", 4);
    await user.solve(1);
    await set("Order", 2);
    await user.solve(2);
    await user.result.getByText(/reduced from \d to 2 states/).waitFor();
    await user.result.getByText(/with a bandwidth of 5 rad\/s/).waitFor();

    const { runs } = await user.app.ask("runs.list", { projectId: 1 });
    const [full, reduced] = runs.toSorted((a, b) => a.id - b.id).map(({ figures }) => figures);
    expect(full.gamma).toBeLessThan(1);
    expect(reduced.controllerOrder).toBe(2);
    expect(reduced.hinfNorm).toBeGreaterThanOrEqual(full.gammaOptimal);
    expect(reduced.hinfNorm).toBeLessThanOrEqual(reduced.gamma);
  });
});
