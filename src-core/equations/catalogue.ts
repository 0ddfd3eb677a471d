export const EQUATION_IDS = [
  "care",
  "dare",
  "hinf",
  "lyap",
  "dlyap",
  "sylvester",
  "coupled",
] as const;

export type EquationId = (typeof EQUATION_IDS)[number];

/**
 * A size that several matrices share: states, inputs, disturbances, outputs, regulated outputs,
 * columns of X.
 */
export type Dimension = "n" | "m" | "q" | "p" | "r" | "k" | "i" | "j";

/** The part that a matrix plays in an equation. */
export interface Role {
  name: string;
  shape: [Dimension, Dimension];
  /** The names that it may have in a file, best first. Its own name if not given. */
  aliases?: string[];
}

export interface EquationInfo {
  title: string;
  formula: string;
  /** In an order in which each size is first met in the matrix that decides it. */
  roles: Role[];
  /** Of each group, one matrix must be given. The first is used if there are more. */
  required: string[][];
}

const A: Role = { name: "A", shape: ["n", "n"] };
const E: Role = { name: "E", shape: ["n", "n"] };
const Q: Role = { name: "Q", shape: ["n", "n"] };
const B: Role = { name: "B", shape: ["n", "m"], aliases: ["B", "B2"] };

const RICCATI: Pick<EquationInfo, "roles" | "required"> = {
  roles: [
    A,
    B,
    { name: "C", shape: ["p", "n"], aliases: ["C", "C2", "C1"] },
    Q,
    { name: "R", shape: ["m", "m"] },
    { name: "S", shape: ["n", "m"] },
    { name: "G", shape: ["n", "n"] },
    E,
  ],
  required: [["A"], ["B", "G"], ["Q", "C"]],
};

const LYAPUNOV: Pick<EquationInfo, "roles" | "required"> = {
  roles: [A, B, Q, E],
  required: [["A"], ["Q", "B"]],
};

const SYLVESTER_ROLES: Role[] = [
  A,
  { name: "B", shape: ["k", "k"] },
  { name: "C", shape: ["n", "k"] },
];

export const EQUATIONS: Record<EquationId, EquationInfo> = {
  care: {
    title: "Continuous-time Riccati equation",
    formula: "AᴴXE + EᴴXA − (EᴴXB + S)R⁻¹(BᴴXE + Sᴴ) + Q = 0",
    ...RICCATI,
  },
  dare: {
    title: "Discrete-time Riccati equation",
    formula: "AᴴXA − EᴴXE − (AᴴXB + S)(R + BᴴXB)⁻¹(BᴴXA + Sᴴ) + Q = 0",
    ...RICCATI,
  },
  hinf: {
    title: "H∞ Riccati equation",
    formula: "AᴴXE + EᴴXA − EᴴX(B2B2ᴴ − γ⁻²B1B1ᴴ)XE + CᴴC = 0",
    roles: [
      A,
      { name: "B1", shape: ["n", "q"] },
      { name: "B2", shape: ["n", "m"], aliases: ["B2", "B"] },
      { name: "C", shape: ["p", "n"], aliases: ["C1", "C"] },
      E,
    ],
    required: [["A"], ["B1"], ["B2"], ["C"]],
  },
  lyap: { title: "Lyapunov equation", formula: "AXEᴴ + EXAᴴ + Q = 0", ...LYAPUNOV },
  dlyap: { title: "Discrete-time Lyapunov equation", formula: "AXAᴴ − EXEᴴ + Q = 0", ...LYAPUNOV },
  sylvester: {
    title: "Sylvester equation",
    formula: "AX + XB = C",
    roles: [...SYLVESTER_ROLES, { name: "U", shape: ["n", "p"] }, { name: "V", shape: ["k", "p"] }],
    required: [["A"], ["B"], ["C", "U"], ["C", "V"]],
  },
  coupled: {
    title: "Coupled Sylvester pair",
    formula: "AX + YB = C, EX − YF = G",
    roles: [
      ...SYLVESTER_ROLES,
      E,
      { name: "F", shape: ["k", "k"] },
      { name: "G", shape: ["n", "k"] },
    ],
    required: [["A"], ["B"], ["C"], ["E"], ["F"], ["G"]],
  },
};

export const isRiccati = (equation: EquationId): boolean =>
  equation === "care" || equation === "dare" || equation === "hinf";
