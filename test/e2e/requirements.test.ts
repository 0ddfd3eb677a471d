import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { hasChromium } from "./browser.ts";
import { eventually, withSessions } from "./session.ts";

const CART = "mass = 1;\nA = [0 1; 0 0];\nB = [0; 1/mass];\nC = [1 0];\n";

describe.runIf(hasChromium)("requirements", () => {
  let user, page;
  withSessions((session) => ([user, page] = [session, session.page]));

  const field = (label) => page.getByLabel(label, { exact: true });
  const verdicts = () => page.getByRole("group", { name: "Verdicts" }).innerText();
  const shows = (number) =>
    user.result.getByRole("heading", { name: new RegExp(`^#${number} `) }).waitFor();

  test("lead from a script to code that was simulated", async () => {
    await user.app.ask("plant.fromScript", { name: "Cart", text: CART });
    await page.reload();

    await user.menu("+ Add a requirement", /^Settling time/);
    await field("Settling time: limit").fill("-2");
    await page.getByText(/^Not saved\..*never negative/).waitFor();
    await field("Settling time: limit").fill("2");
    await user.button("Tune").click();
    await shows(1);
    await eventually(verdicts).toContain("The requirement is met.");
    const { task } = await user.app.ask("run.get", { id: 1 });
    await eventually(async () => Number(await field("r").inputValue())).toBe(task.options.r);

    await user.button("Give uncertain parameters a range").click();
    await user.button("Give mass a range").click();
    await field("Lowest mass").fill("3");
    await page.getByText("This range is empty").waitFor();
    await field("Percent around mass").fill("30");
    await user.tab("Design");
    await user.solve(2);
    await eventually(verdicts).toContain("not met over the range");
    await user.button("Tune").click();
    await shows(3);
    await eventually(verdicts).toContain("is met over the range");
    await page.getByText(/This is sampling, and no proof/).waitFor();
    expect(await user.accessibility()).toEqual([]);

    await user.button("Simulate…").click();
    await user.menu("More for this scenario", "Duplicate");
    await field("Sample time in s").fill("0.02");
    await user.menu("Add a limit", "u1");
    await field("Upper limit of u1").fill("2.5");
    await user.menu("+ Overlay a run", /^#2 /);
    const control = page.getByRole("row", { name: /^u1, #3/ }).getByRole("cell");
    await eventually(() => control.nth(1).innerText()).toBe("2.5");
    expect(await user.accessibility()).toEqual([]);

    await user.button("Export…").first().click();
    await user.dialog.getByRole("radio", { name: /\.c$/, checked: true }).waitFor();
    const { bytes } = await user.download(() => user.button("Export").click());
    const code = strFromU8(unzipSync(bytes)["gainsmith.c"]);
    expect(code).toContain("run #3");
    expect(code).toMatch(/\b2\.5\b/);

    await user.tab("Runs");
    const listed = page.getByRole("list", { name: "Requirements" });
    await eventually(() => listed.allTextContents()).toEqual(
      [/: met/, /: not met/, /: met/].map((text) => expect.stringMatching(text)),
    );
  });
});
