import { linearise } from "../../formula/linearise.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { minus, plus, scale, sum } from "../../formula/tree.ts";
import type { Kernel, Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { Field, type Table } from "../../kernel/storage.ts";
import { transported } from "../../physics/fluxes/all-regime.ts";
import type { Conserved, FaceMotion, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { StatisticsReductions } from "../fluid/flow.ts";
import { hasForces } from "../fluid/problem.ts";
import type { Process, Supply } from "../fluid/process.ts";
import type { Reconstruction } from "../fluid/reconstruction.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import type { Contribution } from "../system/contribution.ts";
import type { SplitFlow } from "./treatment.ts";

/**
 * Turns the faces' motion into one conservative flux, and updates the cells with it. Mass and energy, potential
 * included, only pass through faces, so they are conserved to round-off.
 */
export class Transport implements Contribution {
  /** Through each whole face, along its normal. */
  readonly fluxes: Field<Conserved>;
  /** Π* on the faces that have a ghost, by the ghost's number among the cells. */
  readonly boundaryPressure: Field<Scalar>;
  /** Gravity's force per volume. It must come from the ρ' that the acoustic step reconstructed pressures with. */
  readonly gravitySource: Table<Vector>;
  /** U ← U - dt div F + dt S. */
  readonly update: Kernel<StatisticsReductions>;

  constructor(
    readonly flow: SplitFlow,
    reconstruction: Reconstruction,
    readonly processes: readonly Process[],
  ) {
    const { grid, conserved, dt } = flow;
    const { count } = grid.problem.mesh.faces;
    this.fluxes = new Field(grid.team.heap, count, conserved.shape, reconstruction.spare(count * conserved.width));
    this.boundaryPressure = grid.cellField(ZERO);
    this.gravitySource = grid.cellTable(conserved.shape.momentum.map(() => (hasForces(grid) ? ZERO : ABSENT)));
    this.update = grid.eachCell("update", (cell, store) => {
      const moved = minus(conserved.at(cell), scale(f`${dt} * (1 / ${cell.volume})`, this.outflow(cell)));
      const { momentum, energy } = this.#supply(cell);
      const source = { mass: ZERO, momentum: plus(this.gravitySource.at(cell), momentum), energy };
      const forced = flow.forces.applied(
        cell,
        conserved.at(cell),
        this.#withSources(cell, plus(moved, scale(dt, source))),
      );
      const next = flow.treatment.update?.regularise(cell, forced) ?? forced;
      store(flow.previous.at(cell), conserved.at(cell));
      store(conserved.at(cell), next);
      return flow.storeState(cell, next, store);
    });
  }

  massFlow(face: number): number {
    return this.fluxes.values[face * this.fluxes.width];
  }

  pressure(face: number): number {
    return this.boundaryPressure.values[this.flow.grid.layout.beyond(face)];
  }

  /** Through all of a cell's faces, less the background's own. */
  outflow(cell: Cell): Conserved {
    const { movingBackground } = this.flow;
    return sum(cell.sides, ({ sign, face }) =>
      scale(sign, movingBackground ? minus(this.fluxes.at(face), movingBackground.flux(face)) : this.fluxes.at(face)),
    );
  }

  /** The rates at which sources and processes are expected to change a cell's state. */
  readonly primitiveSource = (cell: Cell): Primitive => {
    const { flow } = this;
    const { model } = flow.grid.problem;
    const [state, { momentum, energy }] = [flow.state.at(cell), this.#supply(cell)];
    const { rho, p } = thermodynamics(model, state, cell.background);
    const heat = model.keepsEnergy ? f`${energy} - dot(${state.u}, ${momentum})` : ZERO;
    const supplied = {
      drho: ZERO,
      u: vec`${momentum} * (1 / ${rho})`,
      dp: f`${model.eos.gruneisen(rho, p)} * ${heat}`,
    };
    if (!flow.system.source) return supplied;
    const toState = linearise((conserved) => model.primitive(conserved, cell.background), flow.conserved.at(cell));
    return plus(supplied, toState(flow.source(cell, state, flow.time, "primitive")));
  };

  /** Adds the pointwise sources by Heun's method, to what the step would otherwise end with. */
  #withSources(cell: Cell, without: Conserved): Conserved {
    const { flow } = this;
    if (!flow.system.source) return without;
    const first = flow.source(cell, flow.state.at(cell), flow.time);
    const predicted = flow.grid.problem.model.primitive(plus(without, scale(flow.dt, first)), cell.background);
    const second = flow.source(cell, predicted, f`${flow.time} + ${flow.dt}`);
    return plus(without, scale(f`${flow.dt} / 2`, plus(first, second)));
  }

  #supply(cell: Cell): Supply {
    const nothing: Supply = { momentum: this.flow.state.shape.u, energy: ZERO };
    return this.processes.map((process) => process.supply?.(cell) ?? nothing).reduce(plus, nothing);
  }

  /** Stores a face's flux, from its motion and the half-step states on its two sides. */
  carry(face: Face, motion: FaceMotion, [left, right]: readonly [Primitive, Primitive], store: Store): void {
    if (face.range.start >= this.flow.grid.problem.mesh.faces.interiorCount) {
      store(this.boundaryPressure.at(face.right.cell), motion.pressure);
    }
    const { model } = this.flow.grid.problem;
    this.pass(face, transported({ ...face, model }, motion, left, right), [left, right], store);
  }

  /** Stores a face's flux, given per area, and the speed at which that moves the gas upwind of it. */
  pass(face: Face, flux: Conserved, [left, right]: readonly [Primitive, Primitive], store: Store): void {
    store(this.fluxes.at(face), scale(face.area, flux));
    const speed = f`${flux.mass} / (${face.background.rho} + if(${flux.mass} > 0, ${left.drho}, ${right.drho}))`;
    for (const { faceSpeeds } of this.processes) if (faceSpeeds) store(faceSpeeds.at(face), speed);
  }
}
