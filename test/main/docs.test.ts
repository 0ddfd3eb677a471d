import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { METHODS_PAGE, withMethodList } from "../../scripts/method-list.ts";
import { packageFile } from "../../src-core/base/package-file.ts";
import { scratch } from "./processes.ts";

const PAGES = [
  "README.md",
  ...readdirSync(packageFile("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const COMMAND = /^(?:gainsmith|node bin\/gainsmith\.js) (?!app)(.*?)(?: # exits with (\d))?$/gm;

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(packageFile(page), "utf8");

  test("links only to files that exist", () => {
    const targets = Array.from(text.matchAll(/\]\(([^)#:]+)[)#]/g), ([, path]) =>
      join(dirname(packageFile(page)), path),
    );
    expect(targets.filter((path) => !existsSync(path))).toEqual([]);
  });

  if (text.match(COMMAND)) {
    test("shows commands that work, and what they print", () => {
      const space = scratch();
      for (const [, script, name] of text.matchAll(/```matlab\n(% (\w+\.m)\n[^]*?)```/g)) {
        space.write(name, script);
      }
      let printed = "";
      for (const [line, words, exit = 0] of text.matchAll(COMMAND)) {
        const { status, stdout, stderr } = space.cli(
          ...words.split(" ").map((word) => word.replace(/^'(.*)'$/, "$1")),
        );
        expect(status, `${line}\n${stderr}`).toBe(Number(exit));
        printed += stdout;
      }
      space.remove();
      for (const [, output] of text.matchAll(/```text\n([^]*?)\n```/g)) {
        expect(printed).toContain(output);
      }
    });
  }
});

test("the list of methods is up to date", () => {
  const page = readFileSync(METHODS_PAGE, "utf8");
  expect(page).toBe(withMethodList(page));
});
