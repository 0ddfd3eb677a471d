/** The equations of each task in TeX, with only the terms that the model has. */
import type { Outline } from "../model.ts";
import type { TaskId } from "../tasks.ts";

const tex = String.raw;

/** @param isSampled Whether the plant was discretized, which leaves no mass matrix. */
export function texOf(
  id: TaskId,
  { matrices }: Outline,
  sampleTime: number,
  isSampled = false,
): string[] {
  const T = Object.values(matrices).some(({ isComplex }) => isComplex)
    ? tex`^{\mathsf H}`
    : tex`^{\mathsf T}`;
  const [E, Et] = "E" in matrices && !isSampled ? ["E", `E${T}`] : ["", ""];
  const B = "B2" in matrices ? "B_2" : "B";
  const crossed = (left: string, right: string, middle: string): string =>
    "S" in matrices ? `(${left} + S)${middle}(${right} + S${T})` : `${left}${middle}${right}`;
  const quadratic =
    "G" in matrices ? `${Et}XGX${E}` : crossed(`${Et}X${B}`, `${B}${T}X${E}`, "R^{-1}");
  const care = `A${T}X${E} + ${Et}XA - ${quadratic} + Q = 0`;
  const dare =
    `A${T}XA - ${Et}X${E} - ` +
    `${crossed(`A${T}X${B}`, `${B}${T}XA`, `(R + ${B}${T}X${B})^{-1}`)} + Q = 0`;
  const hinf = tex`A${T}X${E} + ${Et}XA - ${Et}X(B_2B_2${T} - \gamma^{-2}B_1B_1${T})X${E} + C${T}C = 0`;
  const regulator = sampleTime > 0 ? dare : care;
  const filter =
    sampleTime > 0
      ? `AYA${T} - ${E}Y${Et} - AYC${T}(V + CYC${T})^{-1}CYA${T} + B_1WB_1${T} = 0`
      : `AY${Et} + ${E}YA${T} - ${E}YC${T}V^{-1}CY${Et} + B_1WB_1${T} = 0`;
  const observer = tex`${E}${sampleTime > 0 ? tex`\hat x^+` : tex`\dot{\hat x}`} = A\hat x + B_2u + L(y - C\hat x${"D22" in matrices ? " - D_{22}u" : ""})`;
  const bound = tex`\lVert T_{zw}\rVert_\infty < \gamma`;
  const constant = "Q" in matrices && !("B2" in matrices) ? "Q" : `${B}${B}${T}`;
  const hankel = tex`\sigma_i = \sqrt{\lambda_i(W_c${Et}W_o${E})}`;
  const formulas: Record<TaskId, string[]> = {
    lqr: [regulator, "u = -Kx"],
    lqi: [
      regulator,
      tex`u = -K\begin{bmatrix}x \\ \xi\end{bmatrix},\quad \xi = \textstyle\int (r - y)\,dt`,
    ],
    kalman: [filter, observer],
    lqg: [regulator, filter, tex`u = -K\hat x`],
    h2: [tex`\min_{u = K(s)\,y} \lVert T_{zw}\rVert_2`],
    "hinf-state": [
      ...("D12" in matrices || "D11" in matrices ? [] : [hinf]),
      tex`u = -Kx,\quad ${bound}`,
    ],
    "hinf-output": [
      tex`u = K(s)\,y,\quad ${bound}`,
      tex`X \succeq 0,\quad Y \succeq 0,\quad \rho(XY) < \gamma^2`,
    ],
    care: [care],
    dare: [dare],
    hinf: [hinf],
    lyap: [`AX${Et} + ${E}XA${T} + ${constant} = 0`],
    dlyap: [`AXA${T} - ${E}X${Et} + ${constant} = 0`],
    sylvester: [`AX + XB = ${"C" in matrices ? "C" : `UV${T}`}`],
    coupled: [tex`AX + YB = C,\quad EX - YF = G`],
    analyze: [tex`G(s) = C(s${E || "I"} - A)^{-1}B_2 + D_{22}`, hankel],
    reduce: [tex`\lVert G - G_r\rVert_\infty \le 2\textstyle\sum_{i > r}\sigma_i`],
    "steady-state": [tex`-\nabla\cdot(D\,\nabla T) + \sigma T = s`],
  };
  return formulas[id];
}
