/** The values are worked out by hand. */
import { describe, expect, test } from "vitest";
import { expectClose, readFiles, rowsOf, valueOfX } from "./helpers.ts";

describe("MATLAB", () => {
  test.each([
    [
      "x = 0; for k = 1:10, if mod(k, 2), continue, elseif k > 6, break, end, x = x + k; end",
      [[12]],
    ],
    ["x = 1; while x < 100\n x = 3*x;\nend", [[243]]],
    ["switch 'b'\ncase 'a'\n x = 1;\ncase {'b', 'c'}\n x = 2;\notherwise\n x = 3;\nend", [[2]]],
    ["try, error('no'); x = 1; catch e, x = 2; end", [[2]]],
    ["syms a b\nx = solve([0; a + b - 3; a - b - 1]).a;", [[2]]],
    ["x = 1; return\nx = 2;", [[1]]],
    ["a = 2; f = @(t) a*t; a = 5; x = f(3);", [[6]]],
    [
      "[~, x] = two(3);\nfunction [a, b] = two(n)\n a = n; b = fact(n);\nend\nfunction y = fact(n)\n if n < 2, y = 1; else, y = n*fact(n - 1); end\nend",
      [[6]],
    ],
    [
      "x = f(1) + f(1, 5);\nfunction y = f(a, b)\n if nargin < 2, b = 10; end\n y = a + b;\nend",
      [[17]],
    ],
    [
      "p.a.b = 2; q = p; q.a.b = 3; r(2).m = 7; x = [p.a.b q.a.b r(2).m p.('a').b];",
      [[2, 3, 7, 2]],
    ],
    ["c = {1, [2 3]}; c{3} = 4; x = [c{:}];", [[1, 2, 3, 4]]],
    [
      "x(2, 3) = 5; x(:, 1) = [1; 2]; x(:, 2) = []; x(end + 1, :) = 9;",
      [
        [1, 0],
        [2, 5],
        [9, 9],
      ],
    ],
    ["a = [1 2]; a(1) = 3; b = a; a(2) = 4; a(3) = 5; x = [a b];", [[3, 4, 5, 3, 2]]],
    ["M = [1 2; 3 4]; x = [M(M > 1)' M(end) M(:, end)'];", [[3, 2, 4, 4, 2, 4]]],
    [
      "M = zeros(2, 2, 2); M(:, :, 2) = [1 2; 3 4]; x = reshape(M(:, :, 2), 1, []);",
      [[1, 3, 2, 4]],
    ],
    ["x = [1 2 3] .* [1; 2]; x = [sum(x) max(x(:)) size(x)];", [[3, 6, 9, 6, 2, 3]]],
    ["hold on\nformat long g\nx = 3; clear x\nx(2) = 1;", [[0, 1]]],
    [
      "syms a b real\nf = a^2*sin(b); x = double(subs([diff(f, a) diff(f, b) diff(f, a, 2)], {a, b}, {3, pi/6}));",
      [[3, 4.5 * Math.sqrt(3), 1]],
    ],
    [
      "syms p q u\nS = solve([p + q == u, p - q == 1], [p q]); u = 5; x = eval([S.p S.q]);",
      [[3, 2]],
    ],
    [
      "syms y(t)\nL = diff(y, t)^2*y; x = double(subs(diff(L, diff(y, t)), [diff(y, t) y], [2 3]));",
      [[12]],
    ],
    [
      "x = expm([0 1; 0 0]*2) + sort(eig([2 1; 1 2]))';",
      [
        [2, 5],
        [1, 4],
      ],
    ],
    ["s = tf('s'); x = dcgain(feedback(3/(s + 1), 1)*[1 2]);", [[0.75, 1.5]]],
    ["[n, d] = tfdata(c2d(tf(1, [1 0]), 0.5), 'v'); x = [n d];", [[0, 0.5, 1, -1]]],
    ["x = dcgain(makeweight(100, 2, 0.5)) + pole(zpk([], -4, 1));", [[96]]],
    [
      "G = ss(-1, 1, 1, 0, 'InputName', 'u', 'OutputName', 'y'); x = dcgain(connect(G, sumblk('u = r - y'), 'r', 'y'));",
      [[0.5]],
    ],
    [
      "G = tf(3, [1 1]); systemnames = 'G'; inputvar = '[r]'; outputvar = '[G; r - G]'; input_to_G = '[r - G]'; x = dcgain(sysic);",
      [[0.75], [0.25]],
    ],
  ])("%s", async (text, wanted) => expectClose(expect, await valueOfX("a.m", text), wanted));

  test("functions and scripts beside it", async () => {
    const { variables, script } = await readFiles({
      "main.m": "numbers\nx = twice(m);",
      "numbers.m": "m = 4;",
      "twice.m": "function y = twice(u)\ny = helper(u);\nfunction y = helper(u)\ny = 2*u;",
    });
    expect(rowsOf(variables.find(({ name }) => name === "x").matrix)).toEqual([[8]]);
    expect(Object.keys(script.source.companions)).toEqual(["numbers.m", "twice.m"]);
  });
});

describe("Python", () => {
  const imports =
    "import numpy as xp\nimport control as ct\nimport sympy as sp\nfrom scipy import linalg as la, signal\n";
  test.each([
    ["x = [7 // 2, -7 % 3, -2**2, 2**-1, 1., 1.e1]", [[3, 2, -4, 0.5, 1, 10]]],
    ["x = [int(not 1 or 1), int(1 < 2 < 2), 5 if 0 else 6]", [[1, 0, 6]]],
    [
      "def f(a, b=2, *c, d=3):\n    return a + b + sum(c) + d\nx = [f(1), f(1, 1, 1, 1, d=0), (lambda t: 2*t)(4)]",
      [[6, 4, 8]],
    ],
    [
      "a, (b, *c) = 1, (2, 3, 4)\nx = [i*j for i in c for j in range(a, b + 1) if i*j != 6]",
      [[3, 4, 8]],
    ],
    ["p = dict(m=2)\np['k'] = 3\nx = [v for _, v in p.items()] + [p.get('c', 9)]", [[2, 3, 9]]],
    [
      "from dataclasses import dataclass\n@dataclass\nclass P:\n    m: float\n    k: float = 2\n    @property\n    def w(self):\n        return self.k/self.m\nx = P(4).w",
      [[0.5]],
    ],
    [
      "class A:\n    def __init__(self, m):\n        self.m = m\nclass B(A):\n    def __init__(self):\n        super().__init__(3)\n    def f(self):\n        return 2*self.m\nx = B().f()",
      [[6]],
    ],
    [
      "x = xp.zeros((2, 2))\nrow = x[0]\nrow += 1\nx.T[0, 1] = 5\ny = x.copy()\ny[:] = 9",
      [
        [1, 1],
        [5, 0],
      ],
    ],
    [
      "x = xp.pad(xp.roll(xp.insert([1, 3], 1, 2), 1)[xp.newaxis, :], ((0, 1), (1, 0)))",
      [
        [0, 3, 1, 2],
        [0, 0, 0, 0],
      ],
    ],
    [
      "x = xp.diag([1, 1])\nx[0, 0] = 2.7",
      [
        [2, 0],
        [0, 1],
      ],
    ],
    [
      "M = xp.matrix('1 2; 3 4')\nx = M*M - xp.array(M)*xp.array(M)",
      [
        [6, 6],
        [6, 6],
      ],
    ],
    [
      "x = xp.arange(6).reshape(2, 3)[:, ::-1][[1, 0]][:, 1:]",
      [
        [4, 3],
        [1, 0],
      ],
    ],
    [
      "M = xp.arange(9.0).reshape(3, 3)\nx = xp.r_[M[xp.ix_([0, 2], [1, 2])].ravel(), M[M > 6], M[[0, 1], [1, 2]]]",
      [[1, 2, 7, 8, 7, 8, 1, 5]],
    ],
    [
      "x = xp.c_[xp.block([[xp.eye(1), 2], [3, 4]]), [5, 6]]",
      [
        [1, 2, 5],
        [3, 4, 6],
      ],
    ],
    ["x = la.block_diag(2, [[4]]) @ xp.linalg.solve(xp.eye(2)*2, [1, 1])", [[1, 2]]],
    [
      "A, B, *_ = signal.cont2discrete((xp.zeros((1, 1)), [[1]], [[1]], 0), 0.5)\nx = xp.hstack([A, B])",
      [[1, 0.5]],
    ],
    ["s = ct.tf('s')\nx = ct.dcgain(ct.feedback(4/(s + 1)))", [[0.8]]],
    [
      "a, b = sp.symbols('a b')\nJ = sp.Matrix([a*b, sp.cos(a)]).jacobian([a, b])\nx = xp.array(J.subs({a: 0, b: 2})).astype(float)",
      [
        [2, 0],
        [0, 0],
      ],
    ],
  ])("%s", async (text, wanted) =>
    expectClose(expect, await valueOfX("a.py", imports + text), wanted),
  );

  test("a long row, and numbers from a JSON file", async () => {
    const { variables } = await readFiles({
      "main.py": `import json\nwith open('p.json') as f:\n    p = json.load(f)\nx = sum([${"0.5,\n".repeat(200)}]) + p['m'][1]`,
      "p.json": '{"m": [1, 2]}',
    });
    expect(rowsOf(variables.find(({ name }) => name === "x").matrix)).toEqual([[102]]);
  });

  test("modules beside it, whose main part does not run", async () => {
    const { variables } = await readFiles({
      "main.py": "import model as mm\nfrom model import *\nx = mm.m + k",
      "model.py": "m, k = 1, 2\nif __name__ == '__main__':\n    m = 100",
    });
    expect(rowsOf(variables.find(({ name }) => name === "x").matrix)).toEqual([[3]]);
  });
});

describe("what is not known", () => {
  test.each([
    [
      "a.m",
      "y = mystery(1);\nz = 2*y;\nx = [z 1];",
      /^x cannot be read in line 2: mystery is not defined[^:]*$/,
    ],
    ["a.m", "x = 1;\nif input('?') > 0\n y = 1;\nelse\n x = 2;\nend", /line 3: input/],
    [
      "a.m",
      "x = f(rand);\nfunction y = f(u)\n y = 1;\n if u > 0, return, end\n y = 2;\nend",
      /line 2: rand/,
    ],
    ["a.m", "x = 0;\nfor k = 1:3\n if rand > 0, break, end\n x = x + 1;\nend", /line 4: rand/],
    ["a.m", "x = 1;\nx = 2 +* 3;", /line 3: "\*" is not expected/],
    [
      "a.py",
      "import numpy as np\nx = np.zeros(2)\ny = x\nif np.random.rand() > 0.5:\n    y[0] = 1",
      /line 5: numpy.random.rand/,
    ],
    ["a.py", "import numpy as np\nx = np.sum([1.0], where=False)", /not evaluated with where=/],
  ])("spoils what depends on it: %s %j", async (file, text, words) =>
    expect(await valueOfX(file, text)).toMatch(words),
  );

  test("and nothing else", async () => {
    const text =
      "y = mystery(1);\nplot(y)\nif y > 0, z = 1; end\nw = 2 +* 3;\nwhile true, t = 1; end\nx = 5;";
    expect(await valueOfX("a.m", text)).toEqual([[5]]);
  });
});
