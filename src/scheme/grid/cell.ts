import { once } from "../../base/once.ts";
import { ONE, type Scalar, type Vector } from "../../formula/scalar.ts";
import { minus, sum, zeros } from "../../formula/tree.ts";
import type { Heap } from "../../kernel/heap.ts";
import { type Index, own, type Range } from "../../kernel/place.ts";
import { type Precision, type Rows, tabulate, tabulateIndices, tabulatePoints } from "../../kernel/tabulate.ts";
import type { Rest } from "../../physics/model.ts";
import type { RestState } from "./background.ts";
import type { Layout } from "./layout.ts";
import { toLeastSquaresWeights } from "./least-squares.ts";

/** From a cell's centroid to one of its faces. */
export interface Way {
  /** Into fields of sides. */
  readonly side: Index;
  /** φ on the face less φ in the cell; 0 from the ghost of a physical boundary. */
  readonly lift: Scalar;
}

/** One face of a cell, as the cell sees it. Numbers that feed only gradients and forecasts have single precision. */
export interface Side {
  /** Into fields of cells. */
  readonly neighbour: Index;
  /** Into fields of sides: this one, and the neighbour's side of the same face. */
  readonly own: Index;
  readonly opposite: Index;
  /** The ways to the face from this cell and from the neighbour. */
  readonly here: Way;
  readonly there: Way;
  /** Into fields of faces. */
  readonly face: Index;
  /** 1 if the face's normal points out of this cell, otherwise -1. */
  readonly sign: Scalar;
  /** A n with n outward; the two sides of a face are exact opposites. */
  readonly area: Vector;
  /** ∇q = Σ weight [q]. */
  readonly weight: Vector;
  /** From the cell's centroid to the face's. */
  readonly reach: Vector;
  /** To the neighbour's centroid; given only where faces come in opposite pairs. */
  readonly span?: Vector;
  /** The background on the face less that in the cell. */
  readonly restChange: Pick<Rest, "rho" | "p">;
  readonly windChange: Vector;
  /** 0 at a physical boundary, otherwise 1. Like `position`, it takes memory only once it is asked for. */
  isInner(): Scalar;
}

/** The symbolic cell that a kernel visits. It stands for a whole run of cells with equally many sides. */
export interface Cell {
  readonly kind: "own";
  readonly range: Range;
  readonly sides: readonly Side[];
  /** Whether its gradient is the mean of its neighbours'. In 3D, its own from so few cells makes advection unstable. */
  readonly smooths: boolean;
  /** The weight of each gradient in that mean. The ghosts of physical boundaries have none. */
  readonly share: Scalar;
  readonly volume: Scalar;
  readonly narrowness: Scalar;
  /** The sum of the sides' `area`, which only rounding keeps from zero. */
  readonly gap: Vector;
  readonly rest: Rest;
  /** ∇φ, from the potential on the faces. */
  readonly slope: Vector;
  /** The background's velocity. */
  readonly wind: Vector;
  /** x, y and z. */
  position(): Vector;
}

/** Writes a side's numbers into `row`, from `at` on. */
type SideFiller = (row: Float64Array, at: number, cell: number, face: number, side: number) => void;

export function describeCells(heap: Heap, layout: Layout, rest: RestState): Cell[] {
  return layout.cellGroups().map(({ sides: sideCount, ...range }): Cell => {
    const { cells, faces, dimension } = layout.mesh;
    const sides = describeSides(heap, layout, rest, range, sideCount);
    const [volume, narrowness] = tabulate(heap, range, [(c) => cells.volume[c], (c) => layout.narrowness[c]]);
    const smooths = dimension === 3 && !layout.pairsUp(sideCount);
    const [share] = smooths ? tabulate(heap, range, [(c) => 1 / Math.max(1, layout.neighbourCount(c))]) : [ONE];
    const slope = !rest.hasGravity
      ? zeros(dimension)
      : tabulate(heap, range, {
          width: dimension,
          fill(row, cell): void {
            row.fill(0);
            for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
              const face = cells.faces[side];
              const weight = (layout.sign(cell, face) * faces.area[face] * rest.lift(cell, face)) / cells.volume[cell];
              layout.addComponents(row, 0, faces.normal, face, weight);
            }
          },
        });
    const gap = sum(sides, (side) => side.area);
    return {
      kind: "own",
      range,
      sides,
      smooths,
      share,
      volume,
      narrowness,
      gap,
      rest: rest.cells.at(own(range)),
      slope,
      wind: rest.cells.wind(own(range)),
      position: once(() => tabulatePoints(heap, range, cells.centroid.subarray(3 * range.start))),
    };
  });
}

/** Each quantity has a table of its own, so that a pass streams only what it reads. */
function describeSides(heap: Heap, layout: Layout, rest: RestState, range: Range, sideCount: number): Side[] {
  const { cells, faces, dimension } = layout.mesh;
  const rows = (width: number, fillSide: SideFiller): Rows => ({
    width: width * sideCount,
    fill(row, cell): void {
      for (let at = 0; at < row.length; at++) row[at] = 0;
      for (let s = 0, side = cells.faceStart[cell]; s < sideCount; s++, side++) {
        fillSide(row, s * width, cell, cells.faces[side], side);
      }
    },
  });
  const indices = (index: (cell: number, face: number, side: number) => number): Index[] =>
    tabulateIndices(
      heap,
      range,
      rows(1, (row, at, cell, face, side) => {
        row[at] = index(cell, face, side);
      }),
    );
  const numbers = (given: Rows, needed = true, precision: Precision = "single"): Scalar[][] => {
    const [width, columns] = [
      given.width / sideCount,
      needed ? tabulate(heap, range, given, precision) : zeros(given.width),
    ];
    return Array.from({ length: sideCount }, (_, s) => columns.slice(s * width, (s + 1) * width));
  };

  const neighbour = indices((cell, face) => (faces.owner[face] === cell ? layout.beyond(face) : faces.owner[face]));
  const opposite = indices((_, face, side) => layout.faceSides[2 * face] + layout.faceSides[2 * face + 1] - side);
  const face = indices((_, face) => face);
  const sign = numbers(
    rows(1, (row, at, cell, face) => {
      row[at] = layout.sign(cell, face);
    }),
  );
  const area = numbers(
    rows(dimension, (row, at, cell, face) =>
      layout.addComponents(row, at, faces.normal, face, layout.sign(cell, face) * faces.area[face]),
    ),
    true,
    rest.precision,
  );
  const reach = numbers(
    rows(dimension, (row, at, cell, face) => {
      layout.addComponents(row, at, faces.centroid, face, 1);
      layout.addComponents(row, at, cells.centroid, cell, -1);
    }),
  );
  const spans = rows(dimension, (row, at, cell, face) => {
    for (let a = 0; a < dimension; a++) row[at + a] = layout.sign(cell, face) * layout.span(face, layout.mesh.axes[a]);
  });
  const span = layout.pairsUp(sideCount) ? numbers(spans) : [];
  const weight = numbers({
    width: spans.width,
    fill(row, cell): void {
      spans.fill(row, cell);
      toLeastSquaresWeights(row, dimension);
    },
  });
  const lift = numbers(
    rows(2, (row, at, cell, face) => {
      row[at] = rest.lift(cell, face);
      row[at + 1] = rest.oppositeLift(cell, face);
    }),
    rest.hasGravity,
    rest.precision,
  );
  const restChange = numbers(
    rows(2, (row, at, cell, face) => {
      row[at] = rest.faces.rho(face) - rest.cells.rho(cell);
      row[at + 1] = rest.faces.p(face) - rest.cells.p(cell);
    }),
    rest.isLayered,
  );
  const inner = once(() =>
    numbers(
      rows(1, (row, at, cell, face) => {
        row[at] = Number(layout.across(cell, face) >= 0);
      }),
    ),
  );
  return neighbour.map((_, s): Side => {
    const side: Index = { kind: "stepped", range, first: cells.faceStart[range.start] + s, step: sideCount };
    const live = minus(rest.faces.at(face[s]), rest.cells.at(own(range)));
    return {
      neighbour: neighbour[s],
      own: side,
      opposite: opposite[s],
      here: { side, lift: lift[s][0] },
      there: { side: opposite[s], lift: lift[s][1] },
      face: face[s],
      sign: sign[s][0],
      area: area[s],
      weight: weight[s],
      reach: reach[s],
      span: span[s],
      restChange: rest.moves ? live : { rho: restChange[s][0], p: restChange[s][1] },
      windChange: minus(rest.faces.wind(face[s]), rest.cells.wind(own(range))),
      isInner: () => inner()[s][0],
    };
  });
}
