import { iterate } from "../../formula/iterate.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, toScalar } from "../../formula/scalar.ts";
import type { BalanceType } from "./balance.ts";
import { isentropic } from "./isentropic.ts";

/** Each step doubles the digits, so one of this size, as a share of c², leaves only round-off. */
const LAST_STEP = 1e-10;
const MAX_STEPS = 12;
/**
 * The steady flow through a state answers any error in it as 1/(1 - Mach²). Between these values of that divisor it
 * fades into a hydrostatic profile; a sudden switch would itself leave a jump at the faces.
 */
const NEAR_SONIC = { none: 0.05, all: 0.25 };

/**
 * Steady flow along gravity: ρv, the entropy and v²/2 + h + φ are constant (Maloney 2019, (1.16)), where v is the
 * velocity along ∇φ. Where that flow would choke before it reaches a face, there is no answer.
 */
export const moving: BalanceType = (options) => {
  const { eos } = options.model;
  return {
    compressibility: isentropic(options).compressibility,
    flows: true,
    trust({ own, u, up }) {
      const subsonicity = f`abs(1 - (dot(${u}, ${up}) / ${own.c})^2)`;
      return f`max(0, min(1, (${subsonicity} - ${NEAR_SONIC.none}) * ${1 / (NEAR_SONIC.all - NEAR_SONIC.none)}))`;
    },
    change({ own, u, dPhi, up }) {
      const v = f`dot(${u}, ${up})`;
      const at = (dh: Scalar): Record<"drho" | "dp" | "dv" | "subsonicity", Scalar> => {
        const { rho: drho, p: dp } = eos.isentrope(own.rho, own.p, dh);
        const rho = f`${own.rho} + ${drho}`;
        const dv = f`-${v} * ${drho} / ${rho}`;
        return {
          drho,
          dp,
          dv,
          subsonicity: f`1 - ${rho} * (${v} + ${dv})^2 / ${eos.bulkModulus(rho, f`${own.p} + ${dp}`)}`,
        };
      };
      // 1 - Mach², which is also the slope of Bernoulli's sum against h.
      const subsonicity = f`1 - (${v} / ${own.c})^2`;
      const isDone = ({ step }: { step: Scalar }): Scalar => f`abs(${step}) <= ${LAST_STEP} * ${own.c}^2`;
      const root = iterate(
        { dh: f`if(${dPhi} == 0, 0, -${dPhi} / ${subsonicity})`, step: toScalar(Infinity) },
        ({ dh }) => {
          const { dv, subsonicity } = at(dh);
          const step = f`if(${dPhi} == 0, 0, -(${dh} + ${dPhi} + ${dv} * (${v} + ${dv} / 2)) / ${subsonicity})`;
          return { dh: f`${dh} + ${step}`, step };
        },
        { until: isDone, most: MAX_STEPS },
      );
      const found = at(root.dh);
      const isOnBranch = f`${isDone(root)} && ${found.subsonicity} * ${subsonicity} >= 0`;
      return { drho: f`if(${isOnBranch}, ${found.drho}, ${NaN})`, u: vec`${found.dv} * ${up}`, dp: found.dp };
    },
  };
};
