import { derivative } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { dot, zeros } from "../../formula/tree.ts";
import type { Source } from "../../physics/source.ts";
import type { Background } from "../grid/setup.ts";
/** x, y and z components. At the tip of a cone a potential has no gradient, which counts as 0. */
export const gradientOfPotential = (potential: Scalar): Vector =>
  POSITION.map((axis) => derivative(potential, axis)).map((g) => f`if(${g} == ${g}, ${g}, 0)`);

/**
 * The pull on the background of the potential Φ that it does not balance: (0, -ρ̄∇Φ, -ρ̄ū·∇Φ). The scheme takes the
 * background for a solution and so leaves this out; departures feel the whole potential already.
 */
export function unbalancedGravity({ rho, u = zeros(3), unbalancedPotential }: Background): Source[] {
  if (!unbalancedPotential) return [];
  const force = vec`-${rho} * ${gradientOfPotential(unbalancedPotential)}`;
  return [
    ({ at, u: whole }) => {
      const momentum = force.map(at);
      return { momentum, energy: dot(whole, momentum), inFlux: f`dot(${whole} - ${u.map(at)}, ${momentum})` };
    },
  ];
}
