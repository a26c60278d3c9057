import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { inTurn, type Kernel, type Pass } from "../../kernel/kernel.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import type { Cell } from "../grid/cell.ts";
import type { Transport } from "./transport.ts";

/**
 * The part of the total energy that the dual-energy method keeps out of the pressure: mostly kinetic energy that the
 * scheme has dissipated. It has either sign, and rides on the mass fluxes, so the total is still conserved.
 */
export class WithheldEnergy {
  /** Per volume, at the end of the step under way. */
  readonly next: Table<Scalar>;
  /** Must run before `carried` is read. */
  readonly prepare: Pass;
  /** Its integral, and whether any cell has any. */
  total = 0;
  isHeld = false;
  readonly #advance: Pass;
  readonly #measure: Kernel<{ total: unknown; most: unknown }>;
  readonly #perVolume: Field<Scalar>;
  /** Gas that enters the mesh has none. */
  readonly #perMass: Field<Scalar>;

  constructor(readonly transport: Transport) {
    const { grid, state } = transport.flow;
    const [perVolume, perMass] = [grid.cellField(ZERO), grid.cellField(ZERO)];
    this.#perVolume = perVolume;
    this.#perMass = perMass;
    this.next = grid.cellTable(ZERO);
    this.prepare = inTurn(
      grid.eachCell("dual energy", (cell, store) =>
        store(perMass.at(cell), f`${perVolume.at(cell)} / (${cell.background.rho} + ${state.at(cell).drho})`),
      ),
      grid.exchange({ cells: [perMass] }),
    );
    this.#advance = grid.eachCell("dual energy", (cell, store) => store(perVolume.at(cell), this.next.at(cell)));
    this.#measure = grid.eachCell("dual energy", (cell) => ({
      total: ["sum", f`${cell.volume} * ${perVolume.at(cell)}`],
      most: ["max", f`abs(${perVolume.at(cell)})`],
    }));
  }

  /** Makes `next` the present. */
  accept(): void {
    this.#advance();
    this.#renew();
  }

  /** Per volume, after upwind transport. */
  carried(cell: Cell): Scalar {
    const outflow = sum(cell.sides, ({ sign, face, neighbour }) => {
      const mass = f`${sign} * ${this.transport.fluxes.at(face).mass}`;
      return f`${mass} * if(${mass} > 0, ${this.#perMass.at(cell)}, ${this.#perMass.at(neighbour)})`;
    });
    return f`${this.#perVolume.at(cell)} - ${this.transport.flow.dt} / ${cell.volume} * ${outflow}`;
  }

  save(): Indexed {
    return perCell(this.#perVolume.values.slice());
  }

  /** A state from before any gas was cold has none. */
  restore(saved: Indexed | undefined): void {
    this.#perVolume.values.fill(0).set(saved?.values ?? []);
    this.#renew();
  }

  #renew(): void {
    const { total, most } = this.#measure();
    this.total = total;
    this.isHeld = most > 0;
  }
}
