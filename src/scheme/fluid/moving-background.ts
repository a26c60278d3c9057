import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { plus, scale, sum, zeros } from "../../formula/tree.ts";
import type { Kernel, Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import { exactFlux } from "../../physics/fluxes/flux.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell, Side } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import { gradientOfPotential } from "./gravity.ts";
import type { FluidGrid } from "./problem.ts";
import { pseudoDensity } from "./pseudo-density.ts";

/** What the background itself passes through a whole face: its flux, and its volume weighted with β. */
interface BackgroundFlux {
  readonly flux: Conserved;
  readonly volume: Scalar;
}

const stateOf = ({ backgroundU }: Cell | Face): Primitive => ({ drho: ZERO, u: backgroundU, dp: ZERO });

/**
 * A background that flows or changes: the deviation method of Berberich, Chandrashekar and Klingenberg (2021). What
 * the scheme would do to the background alone is taken away, so it is followed exactly. Within a step it stands still,
 * at the middle.
 */
export class MovingBackground {
  readonly #passing: Field<BackgroundFlux>;
  readonly #measure: Kernel;
  /** Take the background's motion out of the state and the conserved variables, and put it back. */
  readonly #shifts: readonly [Kernel, Kernel];

  constructor(
    readonly grid: FluidGrid,
    state: Field<Primitive>,
    conserved: Table<Conserved>,
  ) {
    const { model } = grid.problem;
    this.#passing = grid.faceField({ flux: conserved.shape, volume: ZERO });
    const measure = (face: Face, store: Store): void => {
      const volume = f`${pseudoDensity(grid.problem, face.background.p)} * dot(${face.normal}, ${face.backgroundU})`;
      store(this.#passing.at(face), scale(face.area, { flux: exactFlux({ ...face, model }, stateOf(face)), volume }));
    };
    this.#measure = grid.eachFace("background", measure, measure);
    const shift = (sign: number): Kernel =>
      grid.eachCell("background", (cell, store) => {
        store(state.at(cell).u, vec`${state.at(cell).u} + ${sign} * ${cell.backgroundU}`);
        const own = model.conserved(stateOf(cell), cell.background);
        store(conserved.at(cell), plus(conserved.at(cell), scale(sign, own)));
      });
    this.#shifts = [shift(-1), shift(1)];
    this.#measure();
  }

  /** Brings the background to a time, and the flow with it, so that the departures stay as they are. */
  moveTo(time: number): void {
    const { background } = this.grid;
    if (!background.isUnsteady || background.time === time) return;
    this.#shifts[0]();
    background.moveTo(time);
    this.#shifts[1]();
  }

  /** Renews what passes through the faces; call it at the middle of a step. */
  measure(): void {
    if (this.grid.background.isUnsteady) this.#measure();
  }

  flux(face: Index): Conserved {
    return this.#passing.at(face).flux;
  }

  /** ρc² div(βu)/β of the background: the rate at which an implicit step would lower its pressure. */
  expansionRate(cell: Cell): Scalar {
    const { problem } = this.grid;
    const outflow = sum(cell.sides, ({ sign, face }) => f`${sign} * ${this.#passing.at(face).volume}`);
    const { bulkModulus } = thermodynamics(problem.model, stateOf(cell), cell.background);
    return f`${bulkModulus} * ${outflow} / (${cell.volume} * ${pseudoDensity(problem, cell.background.p)})`;
  }
}

// The formulas below vanish if the background is at rest in the whole potential.

export function unbalancedGradPhi({ problem: { background, mesh } }: FluidGrid, cell: Cell): Vector {
  if (!background.unbalancedPotential) return zeros(mesh.dimension);
  const gradient = gradientOfPotential(background.unbalancedPotential);
  return mesh.axes.map((axis) => atPoint(gradient[axis], cell.position(), 0));
}

/** ∇p̄ + ρ̄∇φ */
export function imbalance(grid: FluidGrid, cell: Cell): Vector {
  if (!grid.background.moves) return vec`${cell.background.rho} * ${unbalancedGradPhi(grid, cell)}`;
  const force = sum(cell.sides, ({ area, backgroundChange }) => vec`${area} * ${backgroundChange.p}`);
  return vec`${force} / ${cell.volume} + ${cell.background.rho} * ${cell.gradPhi}`;
}

/** -Dū/Dt, with the Coriolis force: the acceleration that holds up a share of the background's weight in place of its pressure. */
export function backgroundInertia(grid: FluidGrid, cell: Cell): Vector {
  return grid.background.moves ? vec`${imbalance(grid, cell)} / ${cell.background.rho}` : cell.backgroundU;
}

/**
 * What that takes from ΔΦ on the way to a face. A departure in density rides on the same orbits as the background, so its
 * pressure need only balance -Δp̄/ρ̄. In a cold disc all of gravity would be many times too much.
 */
export function inertialDPhi(grid: FluidGrid, cell: Cell, { backgroundChange, here }: Side): Scalar {
  if (!grid.background.moves) return ZERO;
  return f`-${backgroundChange.p} / (${cell.background.rho} + ${backgroundChange.rho} / 2) - ${here.dPhi}`;
}

/** What a departure in density adds to the pull of the unbalanced potential. At rest, its profile has that already. */
export function departurePull(grid: FluidGrid, cell: Cell, { drho }: Primitive): Vector {
  if (!grid.background.moves) return cell.backgroundU;
  return vec`-${drho} / (${cell.background.rho} + ${drho}) * ${unbalancedGradPhi(grid, cell)}`;
}

/** The acceleration of a departure by that and by the background's shear. */
export function backgroundAcceleration(grid: FluidGrid, cell: Cell, state: Primitive): Vector {
  if (!grid.background.moves) return cell.backgroundU;
  const shear = sum(
    cell.sides,
    ({ area, backgroundUChange }) => vec`dot(${area}, ${state.u} - ${cell.backgroundU}) * ${backgroundUChange}`,
  );
  return vec`${departurePull(grid, cell, state)} - ${shear} / ${cell.volume}`;
}

/** V div ū */
export function backgroundDilatation(cell: Cell): Scalar {
  return sum(cell.sides, ({ area, backgroundUChange }) => f`dot(${area}, ${backgroundUChange})`);
}
