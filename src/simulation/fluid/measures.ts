import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { minus } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { allReduce } from "../../kernel/ranks.ts";
import type { Patch } from "../../mesh/mesh.ts";
import { pointOf } from "../../mesh/vector.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../../scheme/fluid/flow.ts";
import type { Process } from "../../scheme/fluid/process.ts";
import type { Transport } from "../../scheme/lagrange-projection/transport.ts";
import type { Load, Totals } from "../solver.ts";

export function totalsMeter({ grid, conserved, state }: Flow, processes: readonly Process[]): () => Totals {
  const { model, mesh } = grid.problem;
  const integrate = grid.eachCell("totals", (cell) => {
    const integral = (density: Scalar): Reduction => ["sum", f`${cell.volume} * ${density}`];
    const [{ mass, momentum }, background] = [conserved.at(cell), model.conservedBackground(cell.background)];
    const { energy } = model.keepsEnergy ? conserved.at(cell) : model.conserved(state.at(cell), cell.background);
    const along = (axis: 0 | 1 | 2): Reduction => integral(momentum[mesh.axes.indexOf(axis)] ?? ZERO);
    return {
      mass: integral(f`${background.mass} + ${mass}`),
      energy: integral(f`${background.energy} + ${energy}`),
      kinetic: integral(f`dot(${momentum}, ${state.at(cell).u}) / 2`),
      x: along(0),
      y: along(1),
      z: along(2),
    };
  });
  return () => {
    const { mass, energy, kinetic, x, y, z } = integrate();
    const totals = { mass, momentum: [x, y, z] as const, energy, kinetic };
    const others: Record<string, number> = {};
    for (const [name, value] of processes.flatMap((process) => Object.entries(process.totals?.() ?? {}))) {
      if (name === "energy") totals.energy += value;
      else others[name] = value;
    }
    return Object.keys(others).length > 0 ? { ...totals, others } : totals;
  };
}

/**
 * Makes a function that gives the last step's rate of change, in 1/time: the root mean square change of the momentum
 * relative to the momentum, or that of the density relative to the density, whichever is larger.
 */
export function unsteadinessMeter(
  { grid, conserved, previous, state, dt }: Flow,
  processes: readonly Process[],
): () => number {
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
    const own = Math.sqrt(Math.max(massChange / mass, momentumChange / momentum)) / dt.value;
    return Math.max(own, ...processes.map((process) => process.unsteadiness?.() ?? 0));
  };
}

export function loadOn(
  { flow: { grid }, fluxes, boundaryPressure }: Transport,
  processes: readonly Process[],
  { start, count }: Patch,
): Load {
  const { faces, axes } = grid.problem.mesh;
  const force: [number, number, number] = [0, 0, 0];
  // The level is added last, so that it cancels over a closed body instead of swamping the variation.
  const { ranks } = grid.team;
  const [[level], area] = [allReduce(ranks, "min", [count > 0 ? grid.background.faces.p(start) : Infinity]), [0, 0, 0]];
  let [massFlow, heat] = [0, 0];
  for (let face = start; face < start + count; face++) {
    massFlow += fluxes.values[face * fluxes.width];
    const pressure = grid.background.faces.p(face) - level + boundaryPressure.values[grid.layout.beyond(face)];
    for (let axis = 0; axis < 3; axis++) {
      const part = faces.area[face] * faces.normal[3 * face + axis];
      force[axis] += pressure * part;
      area[axis] += part;
    }
    for (const process of processes) {
      heat += process.heat?.(face) ?? 0;
      const drag = process.force?.(face) ?? [];
      for (let a = 0; a < drag.length; a++) force[axes[a]] += drag[a];
    }
  }
  const measure = faces.area.subarray(start, start + count).reduce((a, b) => a + b, 0);
  const [flow, heatFlow, whole, ...vectors] = allReduce(ranks, "sum", [massFlow, heat, measure, ...force, ...area]);
  const levelled = (axis: number): number =>
    vectors[axis] + (Math.abs(vectors[3 + axis]) > 1e-12 * whole ? level * vectors[3 + axis] : 0);
  return { massFlow: flow, force: pointOf(levelled), ...(processes.some((process) => process.heat) && { heatFlow }) };
}
