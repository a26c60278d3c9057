import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { inTurn, type Pass } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Water } from "../../physics/water.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { CellToFace } from "../grid/cell.ts";
import { leastSquares } from "../grid/least-squares.ts";

/** The bed's elevation: the fixed part that is in the potential, plus the sediment deposited since the start. */
export class Bed {
  /** How far the bed of each cell has risen since the start, and during the last step. */
  readonly deposit: Field<Scalar>;
  readonly lastDeposit: Field<Scalar>;
  /** For each side, the deposit on the face by the cell's own slope. */
  readonly levels: Field<Scalar>;
  /** For each side, the deposit on the face less that in the cell. */
  readonly depositRise: Field<Scalar>;

  constructor(
    readonly water: Water,
    readonly grid: FluidGrid,
  ) {
    const kept = water.hasMobileBed ? ZERO : ABSENT;
    this.deposit = grid.cellField(kept);
    this.lastDeposit = grid.cellField(kept);
    this.levels = grid.sideField(kept);
    this.depositRise = grid.sideField(kept);
  }

  /** From a cell's centroid to a face. */
  rise({ side, dPhi }: CellToFace): Scalar {
    return f`${dPhi} * ${1 / this.water.g} + ${this.depositRise.at(side)}`;
  }

  /** Makes a pass that takes the deposits to the faces, where they are the mean of what the two cells' slopes give. */
  planFaceValues(): Pass {
    const { grid, deposit, levels, depositRise } = this;
    return inTurn(
      grid.eachBoundaryFace(({ left, right }, store) => store(deposit.at(right.cell), deposit.at(left.cell))),
      grid.exchange({ cells: [deposit] }),
      grid.eachCell("sediment", (cell, store) => {
        const jumps = cell.sides.map(({ neighbour }) => f`${deposit.at(neighbour)} - ${deposit.at(cell)}`);
        const gradient = leastSquares(cell, jumps);
        for (const { own, toFace } of cell.sides)
          store(levels.at(own), f`${deposit.at(cell)} + dot(${toFace}, ${gradient})`);
      }),
      grid.eachBoundaryFace(({ left, right }, store) => store(levels.at(right.side), levels.at(left.side))),
      grid.exchange({ sides: [levels] }),
      grid.eachCell("sediment", (cell, store) => {
        for (const { own, opposite } of cell.sides)
          store(depositRise.at(own), f`(${levels.at(own)} + ${levels.at(opposite)}) / 2 - ${deposit.at(cell)}`);
      }),
      grid.exchange({ sides: [depositRise] }),
    );
  }
}
