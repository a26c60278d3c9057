import { type Scalar, ZERO } from "../../../formula/scalar.ts";
import type { Index, Range } from "../../../kernel/place.ts";
import { Field } from "../../../kernel/storage.ts";
import { auxiliaryField } from "../../system/auxiliary.ts";
import type { LinesProblem } from "../problem.ts";
import { Unknowns } from "../unknowns.ts";
import { Basis } from "./basis.ts";
import type { Equilibria, LocalEquilibrium, Sample } from "./equilibria.ts";
import { pairEnds, RowEnds } from "./face-nodes.ts";
import { type Nodes, placeNodes } from "./nodes.ts";

/** The run of items that stands for a run of cells or faces, each of which has `size` of them. */
export const expanded = ({ start, count }: Range, size: number): Range => ({
  start: size * start,
  count: size * count,
});

/** Item `k` of the `size` that belong to the visited one. */
export const part = (range: Range, size: number, k: number): Index => ({
  kind: "stepped",
  range,
  first: size * range.start + k,
  step: size,
});

/** The nodes, and all that the passes of a stage hand to one another. */
export class Space<U, Q, A> {
  readonly basis: Basis;
  readonly ends: RowEnds;
  readonly nodes: Nodes;
  /** See `pairEnds`. */
  readonly pairs: Int32Array;
  readonly unknowns: Unknowns<U, Q, A>;
  readonly auxAt: (node: Index) => A;
  /** For each end of a row, the numerical flux less the node's own, times the outward J ∇ξ. */
  readonly fluxJumps: Field<U>;
  /** For each end of a row, the state's largest jump there, relative to its size. */
  readonly jumps: Field<Scalar>;
  /** For each cell, the weight of HLL in its fluxes, if the system has one. */
  readonly shocks: Field<Scalar> | undefined;
  /** For each cell, the share of the subcells in its rates, and the constants of its equilibrium. */
  readonly parameters: Field<{ readonly blend: Scalar; readonly local?: LocalEquilibrium }>;

  constructor(
    readonly problem: LinesProblem<U, Q, A>,
    readonly equilibria?: Equilibria<U, Q, A>,
  ) {
    const { grid, system, order } = problem;
    const { mesh, cellCount } = grid.layout;
    this.basis = new Basis(order, mesh.dimension);
    this.ends = new RowEnds(this.basis);
    this.unknowns = new Unknowns(grid, system, this.basis.perCell);
    this.fluxJumps = new Field(grid.team.heap, cellCount * this.ends.perCell, system.shapes.conserved);
    this.jumps = new Field(grid.team.heap, cellCount * this.ends.perCell, ZERO);
    this.parameters = grid.cellField({ blend: ZERO, ...(equilibria && { local: { level: ZERO, share: ZERO } }) });
    this.shocks = system.shock && grid.cellField(ZERO);
    this.nodes = placeNodes(mesh, this.basis);
    this.pairs = pairEnds(grid.layout, this.ends, this.nodes.positions);
    const count = cellCount * this.basis.perCell;
    this.auxAt = auxiliaryField(grid.team, system.aux, this.unknowns.time, this.nodes.positions, count);
  }

  sample(node: Index): Sample<Q, A> {
    return { state: this.unknowns.state.at(node), aux: this.auxAt(node) };
  }
}
