import { newton } from "../../formula/newton.ts";
import { equations, f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import type { DensityAndPressure, EquationOfState } from "./eos.ts";
import { generalGas } from "./general.ts";
import { requireAbove } from "./parameters.ts";

/** The root of bT + cT⁴ = total. Either term alone overestimates it, and from above Newton's method cannot fail. */
function quarticRoot(b: Scalar, c: number, total: Scalar): Scalar {
  const guess = f`min(sqrt(sqrt(${total} / ${c})), ${total} / ${b})`;
  return newton((T) => f`${b} * ${T} + ${c} * (${T}^2)^2 - ${total}`, guess);
}

/** An ideal gas in equilibrium with black-body radiation: p = ρRT + aT⁴/3 and e = RT/(γ - 1) + aT⁴/ρ. */
export function radiatingGas({ gamma, R, a }: { gamma: number; R: number; a: number }): EquationOfState {
  requireAbove(1, { gamma });
  requireAbove(0, { R, a });
  const n = 1 / (gamma - 1);
  const gasPressure = (rho: Scalar, T: Scalar): Scalar => f`${rho} * ${R} * ${T}`;
  const radiationPressure = (T: Scalar): Scalar => f`${a / 3} * ${T}^4`;

  /** With y = 4aT³/(3ρR), h = RT (n + 1 + y) and s/R = (n - 3) ln T + ln y + y. The unknown is the change in ln y. */
  function isentrope(rho: Scalar, T: Scalar, dh: Scalar): DensityAndPressure {
    const y = f`4 * ${radiationPressure(T)} / ${gasPressure(rho, T)}`;
    const dLogH = f`log1p(${dh} / (${R} * ${T} * (${n + 1} + ${y})))`;
    const dLogT = (dLogY: Scalar): Scalar => f`${dLogH} - log1p(${y} * expm1(${dLogY}) / (${n + 1} + ${y}))`;
    const entropy = (dLogY: Scalar): Scalar => f`${n - 3} * ${dLogT(dLogY)} + ${dLogY} + ${y} * expm1(${dLogY})`;
    const dLogY = newton(entropy, f`${3 - n} * ${dLogH} / (1 + ${y})`, { scale: f`abs(${dLogH})` });
    const { drho, dp } = equations({
      rho,
      dLogY,
      dLogT: dLogT(dLogY),
      pGas: gasPressure(rho, T),
      pRad: radiationPressure(T),
    })`
      dLogRho = 3*dLogT - dLogY
      drho = rho*expm1(dLogRho)
      dp = pGas*expm1(dLogRho + dLogT) + pRad*expm1(4*dLogT)`;
    return { rho: drho, p: dp };
  }

  return generalGas({
    p: {
      value: (rho, T) => f`${gasPressure(rho, T)} + ${radiationPressure(T)}`,
      inverse: (rho, p) => quarticRoot(f`${rho} * ${R}`, a / 3, p),
    },
    e: {
      value: (rho, T) => f`${n * R} * ${T} + 3 * ${radiationPressure(T)} / ${rho}`,
      inverse: (rho, e) => quarticRoot(f`${rho} * ${n * R}`, a, f`${rho} * ${e}`),
    },
    T: { value: (_, T) => T, inverse: (_, T) => T },
    density: (p, T) => f`(${p} - ${radiationPressure(T)}) / (${R} * ${T})`,
    isentrope,
  });
}
