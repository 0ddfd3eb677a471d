/**
 * The real Electron app. It is skipped where Electron's binary has not been downloaded, unless
 * GAINSMITH_REQUIRE_ELECTRON is set.
 */
import { _electron } from "playwright-core";
import { expect, test } from "vitest";
import { packageFile } from "../../src-core/base/package-file.ts";
import { hasDisplay } from "../../src-main/cli/app.ts";
import { electronBinary, electronPackage } from "../../src-main/cli/electron-binary.ts";
import { scratch } from "./processes.ts";

const executablePath = electronBinary(electronPackage());

test.runIf((executablePath && hasDisplay()) || process.env.GAINSMITH_REQUIRE_ELECTRON)(
  "Electron opens the app and solves in a utility process",
  async () => {
    const space = scratch();
    const app = await _electron.launch({ executablePath, args: [packageFile()], env: space.env });
    try {
      const page = await app.firstWindow();
      await page.getByRole("button", { name: /^Cart and pendulum/ }).click();
      await page.getByRole("button", { name: "Solve", exact: true }).click();
      await page.getByRole("article", { name: "Result" }).getByText("Solved").waitFor();
      expect(await page.evaluate(() => [typeof require, Object.keys(window.gainsmith)])).toEqual([
        "undefined",
        ["request", "listen"],
      ]);
      const names = await app.evaluate((electron) =>
        electron.app.getAppMetrics().map(({ name }) => name),
      );
      expect(names).toContain("Gainsmith solver");
    } finally {
      await app.close();
      space.remove();
    }
  },
);
