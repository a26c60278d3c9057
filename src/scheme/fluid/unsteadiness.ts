import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { minus } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "./flow.ts";
/**
 * Makes a function that gives the last step's rate of change, in 1/time: the root mean square change of the momentum
 * relative to the momentum, or that of the density relative to the density, whichever is larger.
 */
export function fluidUnsteadiness({ grid, conserved, previous, state, dt }: Flow): () => number {
  const integrate = grid.eachCell("totals", (cell) => {
    const integral = (density: Scalar): Reduction => ["sum", f`${cell.volume} * ${density}`];
    const [now, change] = [conserved.at(cell), minus(conserved.at(cell), previous.at(cell))];
    const { rho, impedance } = thermodynamics(grid.problem.model, state.at(cell), cell.background);
    return {
      mass: integral(f`${rho}^2`),
      massChange: integral(f`${change.mass}^2`),
      // The floor lets a fluid that has come to rest count as steady.
      momentum: integral(f`dot(${now.momentum}, ${now.momentum}) + (1e-10 * ${impedance})^2`),
      momentumChange: integral(f`dot(${change.momentum}, ${change.momentum})`),
    };
  });
  return () => {
    const { mass, massChange, momentum, momentumChange } = integrate();
    return Math.sqrt(Math.max(massChange / mass, momentumChange / momentum)) / dt.value;
  };
}
