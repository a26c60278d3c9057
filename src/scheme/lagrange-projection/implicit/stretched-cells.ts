import { f, vec } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, sum } from "../../../formula/tree.ts";
import { ABSENT, type Index } from "../../../kernel/place.ts";
import { allReduce } from "../../../kernel/ranks.ts";
import type { Field } from "../../../kernel/storage.ts";
import type { Cell } from "../../grid/cell.ts";
import type { Face } from "../../grid/face.ts";
import type { Grid } from "../../grid/grid.ts";
import { leastSquares } from "../../grid/least-squares.ts";
import { meanOfNeighbours } from "../../grid/slopes.ts";
import { alignment, nonOrthogonality, type Spacing } from "../../grid/spacing.ts";

/** A mesh whose non-orthogonality stays below this needs none of the measures here. */
const ORDINARY = 2;
/** The blend rises from 0 at this non-orthogonality to 1 at twice as much. */
const ONSET = { plane: 16, solid: 6 };
/** Without any, noise on tetrahedra of 4:1 grows by 0.1 % a step. */
const MIN_DISSIPATION = 0.05;

const ramp = (x: number): number => Math.max(0, Math.min(1, x));

interface Shape {
  /** Each from 0 to 1: how far the cell is from ordinary, and how much it takes of the Green-Gauss operators. */
  readonly stretch: Scalar;
  readonly blend: Scalar;
  readonly alignment: Scalar;
  readonly volume: Scalar;
}

/**
 * What keeps the pressure equation stable on cells that are both stretched and skewed. There the least-squares gradient
 * is so far from the adjoint of the divergence that the pressure can feed the noise it should remove. So the two blend
 * into the Green-Gauss gradient and the plain mean of the cells' velocities, which are exact adjoints.
 */
export class StretchedCells {
  /** Whether the mesh has any, and whether any is so skewed that it blends. */
  readonly exist: boolean;
  readonly blends: boolean;
  /** The largest non-orthogonality, counted by the share of least squares that its cell keeps. */
  readonly nonOrthogonality: number;
  readonly #shapes: Field<Shape>;

  constructor(grid: Grid) {
    const { layout, team } = grid;
    const onset = layout.mesh.dimension === 3 ? ONSET.solid : ONSET.plane;
    const ratios = nonOrthogonality(layout);
    const blends = ratios.map((ratio) => ramp(ratio / onset - 1));
    const lists = [ratios, ratios.map((ratio, cell) => (1 - blends[cell]) * ratio)];
    const [worst, fitted] = allReduce(
      team.ranks,
      "max",
      lists.map((list) => list.reduce((a, b) => Math.max(a, b), 1)),
    );
    this.exist = worst > ORDINARY;
    this.nonOrthogonality = fitted;
    this.blends = worst > onset;
    const [kept, blend] = [this.exist, this.blends].map((isNeeded) => (isNeeded ? ZERO : ABSENT));
    const shapes = grid.cellField({ blend, stretch: kept, alignment: kept, volume: kept });
    this.#shapes = shapes;
    if (!this.exist) return;
    for (let cell = 0, at = 0; cell < ratios.length; cell++) {
      if (this.blends) shapes.values[at++] = blends[cell];
      shapes.values[at++] = ramp(ratios[cell] - ORDINARY + 0.5);
      shapes.values[at++] = alignment(layout, cell);
      shapes.values[at++] = layout.mesh.cells.volume[cell];
    }
    grid.eachBoundaryFace(({ left, right }, store) => store(shapes.at(right.cell), shapes.at(left.cell)))();
    grid.exchange({ cells: [shapes] })();
  }

  /** How much a face keeps of the terms that are not adjoint: 1 on ordinary cells, and 0 beside the worst. */
  accuracy({ left, right }: Face): Scalar {
    return f`1 - max(${this.#shapes.at(left.cell).blend}, ${this.#shapes.at(right.cell).blend})`;
  }

  /** The least damping of jumps in velocity. It outweighs the slow growth that is left where least squares are kept. */
  dissipation(cell: Cell): Scalar {
    return f`${MIN_DISSIPATION} * ${this.#shapes.at(cell).stretch}`;
  }

  /** G over the inertia, from each side's jump in pressure over the two cells' mean inertia. */
  gradient(cell: Cell, jumps: readonly Scalar[], inertia: (cell: Index) => Scalar): Vector {
    const fitted = leastSquares(cell, jumps);
    if (!this.blends) return fitted;
    const mass = (index: Index): Scalar => f`${this.#shapes.at(index).volume} * ${inertia(index)}`;
    const greenGauss = sum(cell.sides, ({ area, neighbour }, s) => {
      const jump = f`${jumps[s]} * (${inertia(cell)} + ${inertia(neighbour)}) / 2`;
      return vec`${jump} / (${mass(cell)} + ${mass(neighbour)}) * ${area}`;
    });
    // It must be the force that the faces will exert, and they go by the worse of their cells.
    const blend = largest(
      [cell, ...cell.sides.map(({ neighbour }) => neighbour)].map((at) => this.#shapes.at(at).blend),
    );
    return vec`${fitted} + ${blend} * (${greenGauss} - ${fitted})`;
  }

  /** For the skewness correction. A flat cell whose neighbours lie nearly in a plane takes the mean of their gradients. */
  smoothed(cell: Cell, gradients: Field<Vector>): Vector {
    const own = gradients.at(cell);
    if (!cell.averagesGradient) return own;
    return vec`${own} + ${this.#shapes.at(cell).stretch} * (${meanOfNeighbours(cell, gradients)} - ${own})`;
  }

  /**
   * The factor on the term that damps a checkerboard of pressure. It blends 1/(d·n) into (d·n)/|d|², the minimum
   * correction; in full it would outweigh the flow across a flat cell, and make it zigzag.
   */
  damping(face: Face, { d, inverseDistance }: Spacing): Scalar {
    if (!this.blends) return ONE;
    const cosineSquared = f`1 / (dot(${d}, ${d}) * ${inverseDistance}^2)`;
    return f`${cosineSquared} + ${this.accuracy(face)} * (1 - ${cosineSquared})`;
  }

  /** The faces of a flat cell all push it the same way, so the matrix must expect more of each (Gershgorin's bound). */
  response(face: Face, { response }: Spacing): Scalar {
    if (!this.exist) return response;
    const [L, R] = [face.left, face.right].map(({ cell }) => this.#shapes.at(cell));
    const bound = f`${face.area} * (${L.alignment} + ${R.alignment}) / (2 * (${L.volume} + ${R.volume}))`;
    return f`max(${response}, max(${L.stretch}, ${R.stretch}) * ${bound})`;
  }
}
