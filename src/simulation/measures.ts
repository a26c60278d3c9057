import { f } from "../formula/notation.ts";
import { type Scalar, ZERO } from "../formula/scalar.ts";
import { minus } from "../formula/tree.ts";
import type { Folding } from "../kernel/kernel.ts";
import type { Patch, Point } from "../mesh/mesh.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import type { Flow } from "../scheme/flow.ts";
import type { Transport } from "../scheme/transport.ts";

/** Integrals over the mesh. The energy includes the potential. */
export interface Totals {
  readonly mass: number;
  readonly momentum: Point;
  readonly energy: number;
  readonly kinetic: number;
}

/** Means over the last step. */
export interface Load {
  /** Out of the domain. */
  readonly massFlow: number;
  /** Of the fluid's whole pressure on the boundary. */
  readonly force: Point;
}

export function totalsMeter({ grid, amounts, state }: Flow): () => Totals {
  const { model, mesh } = grid.problem;
  const integrate = grid.eachCell("totals", (cell) => {
    const integral = (density: Scalar): Folding => ["sum", f`${cell.volume} * ${density}`];
    const [{ mass, momentum, energy }, rest] = [amounts.at(cell), model.amountsAtRest(cell.rest)];
    const along = (axis: 0 | 1 | 2): Folding => integral(momentum[mesh.axes.indexOf(axis)] ?? ZERO);
    return {
      mass: integral(f`${rest.mass} + ${mass}`),
      energy: integral(f`${rest.energy} + ${energy}`),
      kinetic: integral(f`dot(${momentum}, ${state.at(cell).u}) / 2`),
      x: along(0),
      y: along(1),
      z: along(2),
    };
  });
  return () => {
    const { mass, energy, kinetic, x, y, z } = integrate();
    return { mass, momentum: [x, y, z], energy, kinetic };
  };
}

/**
 * Makes a function that gives the last step's rate of change, in 1/time: the root mean square change of the momentum
 * relative to the momentum, or that of the density relative to the density, whichever is larger.
 */
export function unsteadinessMeter({ grid, amounts, previous, state, dt }: Flow): () => number {
  const integrate = grid.eachCell("totals", (cell) => {
    const integral = (density: Scalar): Folding => ["sum", f`${cell.volume} * ${density}`];
    const [now, change] = [amounts.at(cell), minus(amounts.at(cell), previous.at(cell))];
    const { rho, impedance } = thermodynamics(grid.problem.model, state.at(cell), cell.rest);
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

export function loadOn({ flow: { grid }, fluxes, boundaryPressure }: Transport, { start, count }: Patch): Load {
  const { faces } = grid.problem.mesh;
  const force: [number, number, number] = [0, 0, 0];
  // The level is added last, so that it cancels over a closed body instead of swamping the variation.
  const [level, area] = [grid.rest.faces.p(start), [0, 0, 0]];
  let massFlow = 0;
  for (let face = start; face < start + count; face++) {
    massFlow += fluxes.values[face * fluxes.width];
    const pressure = grid.rest.faces.p(face) - level + boundaryPressure.values[grid.layout.beyond(face)];
    for (let axis = 0; axis < 3; axis++) {
      const part = faces.area[face] * faces.normal[3 * face + axis];
      force[axis] += pressure * part;
      area[axis] += part;
    }
  }
  const whole = faces.area.subarray(start, start + count).reduce((a, b) => a + b, 0);
  for (let axis = 0; axis < 3; axis++) if (Math.abs(area[axis]) > 1e-12 * whole) force[axis] += level * area[axis];
  return { massFlow, force };
}
