import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src-core/base/errors.ts";
import { readContents } from "../../../src-core/formats/read/index.ts";
import { rows, seeded } from "../helpers.ts";
import { SavedObjects, cells, chars, complexColumn, numbers, struct } from "./saved-objects.ts";

const [A, B, C, D] = [
  [
    [0, 1],
    [-6, -4],
  ],
  [[0], [2]],
  [[1, 0]],
  [[0]],
];
const SS = { a: numbers(A), b: numbers(B), c: numbers(C), d: numbers(D), e: numbers([]) };
const polynomials = (grid) => cells(grid.map((row) => row.map((list) => numbers([list]))));
const TF = { num: polynomials([[[0, 3]]]), den: polynomials([[[1, 6]]]) };
const ZPK = {
  z: cells([[numbers([[-3]])]]),
  p: cells([[complexColumn([-1, -1], [2, -2])]]),
  k: numbers([[2]]),
};

function read(variablesIn) {
  const saved = new SavedObjects();
  return readContents(saved.file(...variablesIn(saved)), "plant.mat");
}

async function systemOf(className, data, properties) {
  const { systems } = await read((saved) => [saved.system("G", className, data, properties)]);
  return systems[0].system;
}

test("ss, with names as strings and as cells", async () => {
  const { systems } = await read((saved) => [
    saved.system(
      "G",
      "ss",
      { ...SS, StateName: saved.strings("θ\nrod", "") },
      { InputName_: cells([[chars("force")]]), OutputName_: saved.strings("") },
    ),
  ]);
  const dynamics = {
    form: "state-space",
    A: rows(...A),
    B: rows(...B),
    C: rows(...C),
    D: rows(...D),
  };
  expect(systems).toEqual([
    {
      name: "G",
      system: { dynamics, sampleTime: 0, names: { states: ["θ rod", "x2"], inputs: ["force"] } },
    },
  ]);
});

test("tf, with a row for each output and the delays added up", async () => {
  const { dynamics, delays, sampleTime } = await systemOf("tf", {
    num: polynomials([
      [
        [0, 1],
        [0, 2],
      ],
      [
        [0, 3],
        [0, 0],
      ],
    ]),
    den: polynomials([
      [
        [1, 5],
        [1, 6],
      ],
      [
        [1, 7],
        [0, 1],
      ],
    ]),
    Delay: struct({
      Input: numbers([[1], [2]]),
      Output: numbers([[10], [20]]),
      IO: numbers([
        [0, 100],
        [0, 0],
      ]),
    }),
    Ts: numbers([[-1]]),
  });
  expect(dynamics.entries.map((row) => row.map(({ numerator }) => numerator))).toEqual([
    [[1], [2]],
    [[3], [0]],
  ]);
  expect(dynamics.entries[0][1].denominator).toEqual([1, 6]);
  expect(delays).toEqual([
    [11, 112],
    [21, 22],
  ]);
  expect(sampleTime).toBe(-1);
});

test("zpk is multiplied out", async () => {
  expect((await systemOf("zpk", ZPK)).dynamics.entries).toEqual([
    [{ numerator: [2, 6], denominator: [1, 2, 5] }],
  ]);
});

test("an invertible E is folded in", async () => {
  const { dynamics } = await systemOf("ss", {
    ...SS,
    e: numbers([
      [1, 0],
      [0, 2],
    ]),
  });
  expect([dynamics.A, dynamics.B]).toEqual([rows([0, 1], [-3, -2]), rows([0], [1])]);
});

test("minutes become seconds", async () => {
  const minutes = { TimeUnit_: chars("minutes") };
  const Delay = struct({ Input: numbers([[2]]) });
  expect(await systemOf("tf", { ...TF, Delay }, minutes)).toMatchObject({
    dynamics: {
      entries: [
        [{ numerator: [expect.closeTo(0.05, 12)], denominator: [1, expect.closeTo(0.1, 12)] }],
      ],
    },
    delays: [[120]],
  });
  expect(await systemOf("tf", { ...TF, Delay, Ts: numbers([[0.5]]) }, minutes)).toEqual({
    dynamics: { form: "transfer", entries: [[{ numerator: [3], denominator: [1, 6] }]] },
    sampleTime: 30,
    delays: [[2]],
  });
  expect((await systemOf("ss", SS, minutes)).dynamics.A.get(1, 0)).toBeCloseTo(-0.1, 12);
});

test.each([
  [
    /E is singular/,
    "ss",
    {
      ...SS,
      e: numbers([
        [1, 0],
        [0, 0],
      ]),
    },
  ],
  [/internal delays/, "ss", { ...SS, Delay: struct({ Internal: numbers([[0.1]]) }) }],
  [/3×1 array of models/, "tf", TF, {}, 3],
  [/complex coefficients/, "zpk", { ...ZPK, z: cells([[complexColumn([1], [1])]]) }],
  [/sizes of its matrices disagree/, "ss", { ...SS, b: numbers([[1]]) }],
  [/NaN or infinite/, "ss", { ...SS, d: numbers([[NaN]]) }],
  [/MATLAB frd object/, "frd", {}],
])("%s is skipped, and the rest is read", async (reason, ...object) => {
  const contents = await read((saved) => [
    saved.system("odd", ...object),
    struct({ G: saved.system("", "tf", TF) }, "rig"),
    numbers([[1]], "R"),
  ]);
  expect(contents).toMatchObject({
    variables: [{ name: "R" }],
    systems: [{ name: "rig.G" }],
    skipped: [{ name: "odd", reason: expect.stringMatching(reason) }],
  });
});

test("a damaged file gives an error or a skip, and never a crash or a hang", async () => {
  const saved = new SavedObjects();
  const original = saved.file(
    saved.system("P", "ss", { ...SS, e: numbers(A), StateName: saved.strings("x", "v") }),
    saved.system(
      "G",
      "tf",
      { ...TF, Delay: struct({ IO: numbers([[1]]) }) },
      { InputName_: cells([[chars("u")]]) },
    ),
    saved.system("H", "zpk", ZPK, { TimeUnit_: chars("hours") }),
  );
  const change = fc.tuple(
    fc.noBias(fc.nat(original.length - 1)),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 127, 255)),
  );
  const property = fc.asyncProperty(
    fc.array(change, { minLength: 1, maxLength: 4 }),
    async (changes) => {
      const bytes = Uint8Array.from(original);
      for (const [at, value] of changes) bytes[at] = value;
      await readContents(bytes, "plant.mat").catch((error) =>
        expect(error, error.stack).toBeInstanceOf(InputError),
      );
    },
  );
  await fc.assert(property, seeded(1000));
});
