/** Equations in TeX, with only the terms that a model has. */
import type { Outline } from "./model.ts";

export const tex = String.raw;

export class Notation {
  readonly isDiscrete: boolean;
  /** The transpose, or for complex data the adjoint. */
  readonly T: string;
  /** E and its transpose, or nothing. */
  readonly E: string;
  readonly Et: string;
  readonly B: string;
  private readonly matrices: Outline["matrices"];
  private readonly systems: string[];

  /** @param isSampled Whether the plant was discretized, which leaves no mass matrix. */
  constructor(
    { matrices, sampleTime, systems = {} }: Outline,
    isDiscrete = sampleTime > 0,
    isSampled = false,
  ) {
    const isComplex = Object.values(matrices).some((M) => M.isComplex);
    this.matrices = matrices;
    this.systems = Object.keys(systems);
    this.isDiscrete = isDiscrete;
    this.T = isComplex ? tex`^{\mathsf H}` : tex`^{\mathsf T}`;
    [this.E, this.Et] = this.has("E") && !isSampled ? ["E", `E${this.T}`] : ["", ""];
    this.B = this.has("B2") ? "B_2" : "B";
  }

  hasSystem(name: string): boolean {
    return this.systems.includes(name);
  }

  has(role: string): boolean {
    return role in this.matrices;
  }

  get care(): string {
    const { T, E, Et, B } = this;
    const quadratic = this.has("G")
      ? `${Et}XGX${E}`
      : this.crossed(`${Et}X${B}`, "R^{-1}", `${B}${T}X${E}`);
    return `A${T}X${E} + ${Et}XA - ${quadratic} + Q = 0`;
  }

  get dare(): string {
    const { T, E, Et, B } = this;
    const quadratic = this.crossed(`A${T}X${B}`, `(R + ${B}${T}X${B})^{-1}`, `${B}${T}XA`);
    return `A${T}XA - ${Et}X${E} - ${quadratic} + Q = 0`;
  }

  get hinf(): string {
    const { T, E, Et } = this;
    return tex`A${T}X${E} + ${Et}XA - ${Et}X(B_2B_2${T} - \gamma^{-2}B_1B_1${T})X${E} + C${T}C = 0`;
  }

  get regulator(): string {
    return this.isDiscrete ? this.dare : this.care;
  }

  get filter(): string {
    const { T, E, Et } = this;
    return this.isDiscrete
      ? `AYA${T} - ${E}Y${Et} - AYC${T}(V + CYC${T})^{-1}CYA${T} + B_1WB_1${T} = 0`
      : `AY${Et} + ${E}YA${T} - ${E}YC${T}V^{-1}CY${Et} + B_1WB_1${T} = 0`;
  }

  private crossed(left: string, middle: string, right: string): string {
    return this.has("S")
      ? `(${left} + S)${middle}(${right} + S${this.T})`
      : `${left}${middle}${right}`;
  }
}
