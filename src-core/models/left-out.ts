/** Warnings on matrices that look meant for a task, and that it did not use. */
import { formatList } from "../base/wording.ts";
import { leafOf, type RoleTable } from "../equations/problem/roles.ts";
import type { CallKind } from "../script/findings.ts";
import type { Outline } from "./model.ts";

export interface Spare {
  name: string;
  rows: number;
  cols: number;
}

export interface Reading extends RoleTable {
  /** Matrices that a user may expect the task to read, and why it does not. */
  disregards?: { roles: string[]; why: string };
  /** Whether a disturbance input matters to its result. */
  isDisturbed?: boolean;
  /** The kinds of a script's design calls that pose its problem, the nearest first. */
  calls?: readonly CallKind[];
  /** The systems beside the plant that it reads, such as W1. */
  systems?: readonly string[];
}

type Sizes = Record<"n" | "m" | "p" | "q", number>;

interface Lookalike {
  role: string;
  meaning: string;
  names: RegExp;
  fits(spare: Spare, sizes: Sizes): boolean;
}

const isSquareOf = ({ rows, cols }: Spare, ...orders: number[]): boolean =>
  rows === cols && orders.includes(rows);

const LOOKALIKES: Lookalike[] = [
  {
    role: "Q",
    meaning: "the state weight",
    names: /^(Q|Wx|q$)/,
    fits: (M, { n, p }) => isSquareOf(M, n, p) && (M.name !== "q" || M.rows > 1),
  },
  {
    role: "R",
    meaning: "the input weight",
    names: /^(R|Wu)/,
    fits: (M, { m }) => isSquareOf(M, m),
  },
  {
    role: "S",
    meaning: "the cross weight, with a row for each state",
    names: /^(N|Nxu|N_\w+|Sxu|Qxu)$/,
    fits: ({ rows, cols }, { n, m }) => rows * cols === n * m && (rows === n || cols === n),
  },
  {
    role: "W",
    meaning: "the covariance of the disturbance",
    names: /^(Q|W.|V_?d$|S(igma)?_?w$)/,
    fits: (M, { n, q }) => isSquareOf(M, n, q),
  },
  {
    role: "V",
    meaning: "the covariance of the sensor noise",
    names: /^(R|V(?!_?d$).|S(igma)?_?v$)/,
    fits: (M, { p }) => isSquareOf(M, p),
  },
  {
    role: "B1",
    meaning: "the input of the disturbance",
    names: /^(G|Gw|B_?w|B_?dist|B_?d)$/,
    fits: ({ rows, cols }, { n }) => rows === n && rows * cols > 1,
  },
  {
    role: "E",
    meaning: "the mass matrix",
    names: /^M$/,
    fits: (M, { n }) => n > 1 && isSquareOf(M, n),
  },
];

const wereNotUsed = (names: string[]): string =>
  `${formatList(names)} ${names.length > 1 ? "were" : "was"} not used`;

function sizesOf({ matrices }: Outline): Sizes {
  const { A, B1, B2, B, C, C1 } = matrices as Partial<Outline["matrices"]>;
  const [n, m] = [A?.rows ?? 0, (B2 ?? B)?.cols ?? 0];
  return { n, m, p: (C ?? C1)?.rows ?? n, q: B1?.cols ?? m };
}

/** @param spares What was given beside the matrices that the task took. */
export function leftOutWarnings(reading: Reading, taken: Outline, spares: Spare[]): string[] {
  const sizes = sizesOf(taken);
  const named = (pattern: RegExp, among = spares): Spare[] =>
    among.filter(({ name }) => pattern.test(leafOf(name)));
  const namesOf = (found: Spare[]): string[] => found.map(({ name }) => name);
  const reads = (role: string): boolean => reading.roles.some(({ name }) => name === role);
  const warnings: string[] = [];

  const { roles = [], why = "" } = reading.disregards ?? {};
  const disregarded = spares.filter(({ name }) => roles.includes(leafOf(name)));
  if (disregarded.length > 0) warnings.push(`${wereNotUsed(namesOf(disregarded))}: ${why}.`);

  const [twin] = named(/^(A_?d|Phi)$/).filter((M) => isSquareOf(M, sizes.n));
  if (twin && taken.kind === "plant") {
    warnings.push(
      `${twin.name} was not used. If it is the discrete plant that you mean, choose it with ` +
        `--use A=${twin.name}, and likewise its B.`,
    );
  }
  const others = spares.filter((spare) => !disregarded.includes(spare));
  for (const { role, meaning, names, fits } of taken.kind === "plant" ? LOOKALIKES : []) {
    const matters = role !== "B1" || (reading.isDisturbed && !twin);
    if (!reads(role) || role in taken.matrices || !matters) continue;
    const found = namesOf(named(names, others).filter((spare) => fits(spare, sizes)));
    if (found.length === 0) continue;
    warnings.push(
      `${wereNotUsed(found)}. If ${found.length > 1 ? "one of them" : "it"} is ${meaning}, ` +
        `give it as ${role}, as with --use ${role}=${found[0]}.`,
    );
  }
  return warnings;
}
