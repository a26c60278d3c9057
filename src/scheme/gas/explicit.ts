import { f } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Profiles } from "../fluid/hydrostatic-reconstruction.ts";
import { windSwelling } from "../fluid/moving-background.ts";
import type { BareFlow, ExplicitRules } from "../fluid/treatment.ts";

export function explicitGas(flow: BareFlow, profile: Profiles): ExplicitRules {
  const { model } = flow.grid.problem;
  return {
    conveyed: () => ONE,

    compress(cell, { drho, dp }, outflows, share) {
      const state = flow.state.at(cell);
      const { rho, stiffness } = thermodynamics(model, state, cell.rest);
      // The swelling of a profile that flows is part of its steady state.
      const inProfile = sum(
        cell.sides,
        ({ area, here }) => f`dot(${area}, ${profile.lifted(flow.state.shape, here).u})`,
      );
      const swelling = f`${sum(outflows, (outflow) => outflow)} - dot(${cell.gap}, ${state.u}) - ${inProfile}`;
      const brought = (key: "rho" | "p"): Scalar =>
        sum(
          cell.sides,
          ({ area, restChange, windChange }, s) =>
            f`(${outflows[s]} - dot(${area}, ${cell.wind} + ${windChange})) * ${restChange[key]}`,
        );
      const stiffening = f`${stiffness} - ${model.eos.stiffness(cell.rest.rho, cell.rest.p)}`;
      return {
        drho: f`${drho} - ${share} * (${rho} * ${swelling} + ${brought("rho")} + ${state.drho} * ${windSwelling(cell)})`,
        dp: f`${dp} - ${share} * (${stiffness} * ${swelling} + ${brought("p")} + ${stiffening} * ${windSwelling(cell)})`,
      };
    },

    // The background's impedance, or a stratified atmosphere would stir.
    impedanceUnit: ({ rho, p }) => (isZero(rho) ? ONE : f`sqrt(${rho} * ${model.eos.stiffness(rho, p)})`),
  };
}
