import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { inTurn, kernel } from "../../kernel/kernel.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { BoundaryFace } from "../grid/face.ts";

/** Spreads a discharge across a boundary as uniform flow would, in proportion to h^(5/3), so that banks stay dry. */
export class Sections {
  /** Brings the shares up to date with the state. */
  readonly measure: () => void;
  readonly #totals: ReadonlyMap<Boundary, Uniform>;

  constructor(
    readonly grid: FluidGrid,
    readonly state: Field<Primitive>,
  ) {
    const spread = grid.boundaryFaces.map(({ boundary }) => boundary).filter(({ isSpread }) => isSpread);
    this.#totals = new Map(spread.map((boundary) => [boundary, new Uniform(grid.team.heap)]));
    const passes = [...this.#totals].map(([boundary, total]) => {
      const faces = grid.boundaryFaces.filter((face) => face.boundary === boundary);
      const integrate = kernel(grid.team, "boundaries", faces, (face) => ({
        sum: ["sum", f`${face.area} * ${this.#conveyance(face)}`],
      }));
      return (): void => {
        total.value = integrate().sum;
      };
    });
    this.measure = inTurn(...passes);
  }

  /** Per unit of width. */
  share(face: BoundaryFace): Scalar | undefined {
    const total = this.#totals.get(face.boundary);
    return total && f`${this.#conveyance(face)} / ${total}`;
  }

  #conveyance({ left, cell }: BoundaryFace): Scalar {
    return f`${thermodynamics(this.grid.problem.model, this.state.at(left.cell), cell.background).rho}^${5 / 3}`;
  }
}
