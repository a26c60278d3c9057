import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { plus, scale, sum } from "../../formula/tree.ts";
import type { Kernel, Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import { exactFlux } from "../../physics/fluxes/flux.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import type { Grid } from "../grid/grid.ts";
import { compression } from "./pseudo-density.ts";

/** What the background itself passes through a whole face: its flux, and its volume weighted with β. */
interface Passing {
  readonly flux: Conserved;
  readonly volume: Scalar;
}

const stateOf = ({ wind }: Cell | Face): Primitive => ({ drho: ZERO, u: wind, dp: ZERO });

/**
 * A background that flows or changes: the deviation method of Berberich, Chandrashekar and Klingenberg (2021). What
 * the scheme would do to the background alone is taken away, so it is followed exactly. Within a step it stands still,
 * at the middle.
 */
export class Wind {
  readonly #passing: Field<Passing>;
  readonly #measure: Kernel;
  /** Take the background's motion out of the state and the amounts, and put it back. */
  readonly #shifts: readonly [Kernel, Kernel];

  constructor(
    readonly grid: Grid,
    state: Field<Primitive>,
    amounts: Table<Conserved>,
  ) {
    const { model } = grid.problem;
    this.#passing = grid.faceField({ flux: amounts.shape, volume: ZERO });
    const measure = (face: Face, store: Store): void => {
      const volume = f`${compression(grid.problem, face.rest.p)} * dot(${face.normal}, ${face.wind})`;
      store(this.#passing.at(face), scale(face.area, { flux: exactFlux({ ...face, model }, stateOf(face)), volume }));
    };
    this.#measure = grid.eachFace("background", measure, measure);
    const shift = (sign: number): Kernel =>
      grid.eachCell("background", (cell, store) => {
        store(state.at(cell).u, vec`${state.at(cell).u} + ${sign} * ${cell.wind}`);
        store(amounts.at(cell), plus(amounts.at(cell), scale(sign, model.conserved(stateOf(cell), cell.rest))));
      });
    this.#shifts = [shift(-1), shift(1)];
    this.#measure();
  }

  /** Brings the background to a time, and the flow with it, so that the departures stay as they are. */
  moveTo(time: number): void {
    const { rest } = this.grid;
    if (!rest.isUnsteady || rest.time === time) return;
    this.#shifts[0]();
    rest.moveTo(time);
    this.#shifts[1]();
  }

  /** Renews what passes through the faces; call it at the middle of a step. */
  measure(): void {
    if (this.grid.rest.isUnsteady) this.#measure();
  }

  flux(face: Index): Conserved {
    return this.#passing.at(face).flux;
  }

  /** ρc² div(βu)/β of the background: the rate at which an implicit step would lower its pressure. */
  relief(cell: Cell): Scalar {
    const { problem } = this.grid;
    const outflow = sum(cell.sides, ({ sign, face }) => f`${sign} * ${this.#passing.at(face).volume}`);
    const { stiffness } = thermodynamics(problem.model, stateOf(cell), cell.rest);
    return f`${stiffness} * ${outflow} / (${cell.volume} * ${compression(problem, cell.rest.p)})`;
  }
}

// The formulas below vanish if the background is at rest.

/** ∇p̄ + ρ̄∇φ */
export function imbalance({ rest }: Grid, cell: Cell): Vector {
  if (!rest.moves) return cell.wind;
  const force = sum(cell.sides, ({ area, restChange }) => vec`${area} * ${restChange.p}`);
  return vec`${force} / ${cell.volume} + ${cell.rest.rho} * ${cell.slope}`;
}

/** The acceleration of a departure by the background's shear and imbalance. */
export function windPush(grid: Grid, cell: Cell, { drho, u }: Primitive): Vector {
  if (!grid.rest.moves) return cell.wind;
  const shear = sum(cell.sides, ({ area, windChange }) => vec`dot(${area}, ${u} - ${cell.wind}) * ${windChange}`);
  const lightness = f`${drho} / (${cell.rest.rho} * (${cell.rest.rho} + ${drho}))`;
  return vec`${lightness} * ${imbalance(grid, cell)} - ${shear} / ${cell.volume}`;
}

/** V div ū */
export function windSwelling(cell: Cell): Scalar {
  return sum(cell.sides, ({ area, windChange }) => f`dot(${area}, ${windChange})`);
}
