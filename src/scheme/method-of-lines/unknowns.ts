import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { each, zeros } from "../../formula/tree.ts";
import { Field, Uniform } from "../../kernel/storage.ts";
import type { Grid } from "../grid/grid.ts";
import type { FaceLoad, System } from "../system/system.ts";

/** What a time stepper and an operator share. Each cell, ghosts too, has `perCell` points, which are numbered consecutively. */
export class Unknowns<U = unknown, Q = unknown, A = unknown> {
  readonly conserved: Field<U>;
  /** Always follows from `conserved` and the point's auxiliary variables. */
  readonly state: Field<Q>;
  readonly rates: Field<U>;
  /** For each face on a physical boundary, over its whole area. */
  readonly loads: Field<FaceLoad>;
  /** For each cell: 1 if this step must take it at first order, otherwise 0. Ghosts are up to date. */
  readonly firstOrder: Field<Scalar>;
  /** Of the stage under way. */
  readonly time: Uniform;
  /** The extremes of each part of the state over the mesh, at the start of the step. They are `Uniform`s. */
  readonly minima: Q;
  readonly maxima: Q;

  constructor(
    readonly grid: Grid,
    readonly system: System<U, Q, A>,
    readonly perCell: number = 1,
  ) {
    const { heap } = grid.team;
    const { conserved, state } = system.shapes;
    const count = perCell * grid.layout.cellCount;
    this.conserved = new Field(heap, count, conserved);
    this.state = new Field(heap, count, state);
    this.rates = new Field(heap, count, conserved);
    this.loads = grid.faceField({ massFlow: ZERO, force: zeros(grid.layout.mesh.dimension) });
    this.firstOrder = grid.cellField(ZERO);
    this.time = new Uniform(heap);
    this.minima = each([state], () => new Uniform(heap));
    this.maxima = each([state], () => new Uniform(heap));
  }
}
