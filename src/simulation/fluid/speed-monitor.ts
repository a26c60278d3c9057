import { once } from "../../base/once.ts";
import { f } from "../../formula/notation.ts";
import type { Vector } from "../../formula/scalar.ts";
import { isZero, toScalar } from "../../formula/scalar.ts";
import { each } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { kernel } from "../../kernel/kernel.ts";
import { argMaxOver } from "../../kernel/ranks.ts";
import { atPoint } from "../../kernel/sample.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { waterOf } from "../../physics/water.ts";
import type { FluidGrid, Problem } from "../../scheme/fluid/problem.ts";
import type { FluidAuxiliary } from "../../scheme/fluid/system.ts";
import { BoundaryValues } from "../../scheme/grid/boundary-values.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { readout } from "../../scheme/system/readout.ts";
import type { Solution } from "../../scheme/system/solution.ts";
import type { Monitor } from "../monitor.ts";

/** A speed is far beyond its estimate at this multiple of it, which leaves room for nozzles and corners. */
const MARGIN = 20;
/** A gas that expands into a vacuum reaches 2c/(γ - 1). */
const ESCAPE = 5;
/** As a Mach number, what round-off may give. */
const NOISE = 1e-9;

type FluidSolution = Solution<Conserved, Primitive, FluidAuxiliary> & { readonly grid: FluidGrid };
type Extremes = Record<"speed" | "c" | "buoyancy" | `${"least" | "most"}${"Rho" | "P" | "Phi"}`, number>;

/**
 * Warns when a gas moves far faster than its initial state, its boundaries and gravity can explain. The estimate is
 * Bernoulli's: the greatest speed that was given, and what the range of pressure and of potential energy can add.
 */
export function speedMonitor(solution: FluidSolution): Monitor {
  const { grid, system, points, positions, state, time } = solution;
  const { model, mesh, typical } = grid.problem;
  const extremes = (given: Primitive, { background }: FluidAuxiliary): Record<keyof Extremes, Reduction> => {
    const { rho, c } = thermodynamics(model, given, background);
    return {
      speed: ["max", f`norm(${given.u})`],
      c: ["max", c],
      buoyancy: ["max", f`min(1, abs(${given.drho}) / ${rho})`],
      leastRho: ["min", rho],
      mostRho: ["max", rho],
      leastP: ["min", given.dp],
      mostP: ["max", given.dp],
      leastPhi: ["min", background.potential],
      mostPhi: ["max", background.potential],
    };
  };
  const wholeVelocity = (given: Primitive, aux: FluidAuxiliary): Primitive => ({
    ...given,
    u: system.fields(given, aux).u as Vector,
  });
  const inside = kernel(grid.team, "totals", points, (point) =>
    extremes(wholeVelocity(state.at(point), point.aux), point.aux),
  );
  // A boundary is shown still gas, so that it answers with what it imposes and not with what it copies.
  const outside = kernel(grid.team, "totals", new BoundaryValues(grid).faces, (face) => {
    const aux = each([system.aux], (formula) => atPoint(formula, face.position, time));
    const still = system.stateOf(
      isZero(aux.background.rho) ? { rho: toScalar(typical.rho), p: toScalar(typical.p) } : {},
      aux,
    );
    const imposed = system.boundaryFlux({ ...face, aux, time, inside: still, nearest: still }).outside;
    return extremes(wholeVelocity(imposed, aux), aux);
  });
  const speeds = once(() => readout(solution, (given, aux) => ({ speed: f`norm(${wholeVelocity(given, aux).u})` })));
  const growth = once(() => instability(grid));
  // Heat can drive gas as fast as sound. A run has a temperature field if it conducts or radiates.
  const isHeated = Boolean(system.source) || grid.problem.fields.some(({ name }) => name === "T");

  let known: Partial<Extremes> = {};
  const include = (found: Partial<Extremes>): void => {
    const merged = Object.entries(found).map(([name, value]) => {
      const old = known[name as keyof Extremes] ?? value;
      return [name, Number.isNaN(value) ? old : Math[name.startsWith("least") ? "min" : "max"](old, value)];
    });
    known = { ...known, ...Object.fromEntries(merged) };
  };

  function estimate(soundNow: number): number {
    const { speed, c, buoyancy, leastRho, mostRho, leastP, mostP, leastPhi, mostPhi } = known as Extremes;
    const [pressure, height] = [(2 * (mostP - leastP)) / leastRho, mostPhi - leastPhi];
    // Waves speed up as they run into thin gas, but not beyond free fall and free expansion.
    const released =
      (pressure + 2 * buoyancy * height + growth() * height ** 2) * (height > 0 ? mostRho / leastRho : 1);
    const gained = Math.min(released, (ESCAPE * c) ** 2 + 2 * height);
    return Math.sqrt(speed ** 2 * (height > 0 ? mostRho / leastRho : 1) + gained) + (isHeated ? soundNow : NOISE * c);
  }

  return {
    reset: () => include(inside()),
    check(): string | undefined {
      include(outside());
      const { speed, c } = inside();
      const expected = estimate(c);
      if (!(speed > MARGIN * expected)) return undefined;
      const found = speeds()().speed;
      const fastest = found.reduce((best, value, point) => (value > found[best] ? point : best), 0);
      const place = describePoint(mesh, argMaxOver(grid.team.ranks, pointAt(positions, fastest), found[fastest]));
      return (
        `the speed has reached ${brief(speed)} at ${place}, though the initial state, the boundaries and gravity explain only ` +
        `about ${brief(Number(expected.toPrecision(2)))}. Unless the flow narrows that much, the run is unstable: look at the mesh and the boundaries there, or lower time.cfl`
      );
    },
  };
}

/** The largest d ln(potential density)/dφ of the background, where it is top-heavy. Convection reaches v² = this × Δφ². */
function instability({ team, innerFaces, background, problem: { model } }: FluidGrid): number {
  if (!background.isLayered || !background.hasGravity) return 0;
  const faces = innerFaces.filter((face) => !("source" in face));
  const { growth = 0 } = kernel(team, "totals", faces, ({ left, right }) => {
    const [L, R] = [left, right].map(({ cell }) => background.cells.at(cell));
    const [rho, p, rise] = [f`(${L.rho} + ${R.rho}) / 2`, f`(${L.p} + ${R.p}) / 2`, f`${R.potential} - ${L.potential}`];
    const excess = f`(${R.rho} - ${L.rho}) / ${rho} - (${R.p} - ${L.p}) / ${model.eos.bulkModulus(rho, p)}`;
    return { growth: ["max", f`if(abs(${excess}) > 1e-12 && ${rise} != 0, ${excess} / ${rise}, 0)`] };
  })();
  return Math.max(0, growth);
}

export function isGas(solution: Solution): solution is FluidSolution {
  const { model } = solution.grid.problem as Partial<Problem>;
  return model !== undefined && !waterOf(model);
}
