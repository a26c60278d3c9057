import { f } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { BalancedReconstruction } from "../fluid/hydrostatic-reconstruction.ts";
import { backgroundDilatation } from "../fluid/moving-background.ts";
import type { BareFlow } from "../fluid/treatment.ts";
import type { ExplicitRules } from "../lagrange-projection/treatment.ts";

export function explicitGas(flow: BareFlow, hydrostatic: BalancedReconstruction): ExplicitRules {
  const { model } = flow.grid.problem;
  return {
    fluxWeight: () => ONE,

    compress(cell, { drho, dp }, outflows, share) {
      const state = flow.state.at(cell);
      const { rho, bulkModulus } = thermodynamics(model, state, cell.background);
      // The dilatation of a moving equilibrium is part of its steady state.
      const inEquilibrium = sum(
        cell.sides,
        ({ area, here }) => f`dot(${area}, ${hydrostatic.atFace(flow.state.shape, here).u})`,
      );
      const dilatation = f`${sum(outflows, (outflow) => outflow)} - dot(${cell.areaSum}, ${state.u}) - ${inEquilibrium}`;
      const brought = (key: "rho" | "p"): Scalar =>
        sum(
          cell.sides,
          ({ area, backgroundChange, backgroundUChange }, s) =>
            f`(${outflows[s]} - dot(${area}, ${cell.backgroundU} + ${backgroundUChange})) * ${backgroundChange[key]}`,
        );
      const modulusChange = f`${bulkModulus} - ${model.eos.bulkModulus(cell.background.rho, cell.background.p)}`;
      return {
        drho: f`${drho} - ${share} * (${rho} * ${dilatation} + ${brought("rho")} + ${state.drho} * ${backgroundDilatation(cell)})`,
        dp: f`${dp} - ${share} * (${bulkModulus} * ${dilatation} + ${brought("p")} + ${modulusChange} * ${backgroundDilatation(cell)})`,
      };
    },

    // The background's impedance, or a stratified atmosphere would start to move.
    impedanceUnit: ({ rho, p }) => (isZero(rho) ? ONE : f`sqrt(${rho} * ${model.eos.bulkModulus(rho, p)})`),
  };
}
