import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { InputError } from "../../../src-core/base/errors.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { plantFrom } from "../../../src-core/tasks/reading.ts";
import { readInputs } from "../../../src-main/cli/inputs.ts";
import { readFiles, run, valueOfX } from "./helpers.ts";

test.each([
  [
    "a.m",
    "x = f(1);\nfunction y = f(n)\n y = f(n) + f(n);\nend",
    /f calls itself more than 100 levels/,
  ],
  ["a.py", "def f():\n    return [f(), f()]\nx = f()", /f calls itself more than 100 levels/],
  ["a.py", "def g():\n    return 1\ndef f():\n    return g() + f()\nx = f()", /f calls itself/],
  ["a.m", "x = ones(1e6);", /limits are/],
  ["a.m", "x = 1:1e12;", /limits are/],
  ["a.m", "x = 1; x(1e9) = 1;", /limits are/],
  ["a.py", "x = [0.0]*10**12", /limits are/],
  ["a.py", `x = ${"(".repeat(300)}1${")".repeat(300)}`, /nested more than/],
  ["a.m", "x = tf('s')^1e6;", /500/],
])("too much is refused: %s %j", async (file, text, words) =>
  expect(await valueOfX(file, text)).toMatch(words),
);

test("an endless loop that the design needs is refused by its line", async () => {
  await expect(
    run("lqr", { "a.m": "q = 1;\nwhile q > 0, q = sum(ones(300, 1)); end\nlqr(0, 1, q, 1)" }),
  ).rejects.toThrow(/Line 2 .* loop does not end/);
});

test("a script reads below its folder, nothing outside it, and writes nothing", async () => {
  const root = mkdtempSync(join(tmpdir(), "gainsmith-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, "work");
  mkdirSync(join(folder, "data"), { recursive: true });
  for (const place of [root, join(folder, "data")]) {
    writeFileSync(join(place, "numbers.csv"), "1,2\n3,4\n");
  }
  symlinkSync(root, join(folder, "link"), "junction");
  const paths = [
    "data/numbers.csv",
    "../numbers.csv",
    "data/../../numbers.csv",
    join(root, "numbers.csv"),
    "link/numbers.csv",
  ];
  const loads = paths.map((path, k) => `M${k} = load('${path}');`);
  writeFileSync(
    join(folder, "a.m"),
    [...loads, "save out.mat", "system('mkdir made');", "fopen('out.txt', 'w');"].join("\n"),
  );
  const { variables, skipped } = await readInputs([join(folder, "a.m")], {});
  expect(variables.map(({ name }) => name)).toEqual(["M0"]);
  expect(skipped.map(({ reason }) => /script's folder/.test(reason))).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(readdirSync(folder).sort()).toEqual(["a.m", "data", "link"]);
});

test("names that JavaScript's objects have are nothing special", async () => {
  expect(await valueOfX("a.py", "x = (1).constructor")).toMatch(/not evaluated/);
  expect(await valueOfX("a.m", "p.__proto__.m = 2; x = p.__proto__.m;")).toEqual([[2]]);
  expect({}.m).toBeUndefined();
});

const SEEDS = {
  "a.m": `p.m = 2; c = {1, 'a'}; s = tf('s'); syms y u
for k = 1:2, A(k, :) = [k -p.m]; end
switch c{2}, case 'a', B = double(jacobian([y*0; 2*u], u)); otherwise, B = [1; 0]'; end
G = feedback(1/(s + 1), 1); [K, S] = lqr(A, B, diag(f([1 2])), 1); L = place(A', [1 0]', [-1 -2]);
function y = f(x)
  y = x(end:-1:1).^2;
end`,
  "a.py": `import numpy as np, control as ct
class P:
    def __init__(self, m=2.):
        self.A = np.array([[0, 1], [-m, 0]])
def f(*q):
    return np.diag([v**2 for v in q if v > 0])
B = np.zeros((2, 1)); B[1:, 0] = {'b': 1}['b']
G = ct.c2d(ct.ss(P().A, B, np.c_[1, 0], 0), 0.1)
K, S, E = ct.dlqr(G.A, G.B, f(1, 2), 1) if B.any() else (0, 0, 0)`,
};

test.each(Object.entries(SEEDS))(
  "a mutated %s gives a plant or an input error",
  async (fileName, text) => {
    const random = new RandomSource(14);
    const pick = (count) => Math.floor(Math.abs(random.next()) * 1e9) % count;
    expect((await readFiles({ [fileName]: text })).script.faults).toEqual([]);
    const outcomes = { read: 0, refused: 0 };
    for (let trial = 0; trial < Number(process.env.MUTATIONS ?? 300); trial++) {
      const parts = text.match(/\w+|[^]/g);
      for (let edit = pick(3); edit >= 0; edit--) {
        parts.splice(pick(parts.length), pick(3), ...(pick(3) ? [parts[pick(parts.length)]] : []));
      }
      try {
        plantFrom(await readFiles({ [fileName]: parts.join("") }), {});
        outcomes.read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(parts.join(""), { cause: error });
        outcomes.refused++;
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(20);
  },
);
