import { once } from "../../base/once.ts";
import { ONE, type Scalar, type Vector } from "../../formula/scalar.ts";
import { minus, sum, zeros } from "../../formula/tree.ts";
import type { Heap } from "../../kernel/heap.ts";
import { type Index, own, type Range } from "../../kernel/place.ts";
import { type Precision, type Rows, tabulate, tabulateIndices, tabulatePoints } from "../../kernel/tabulate.ts";
import type { BackgroundState } from "../../physics/model.ts";
import type { BackgroundField } from "./background.ts";
import type { Layout } from "./layout.ts";
import { toLeastSquaresWeights } from "./least-squares.ts";

/** From a cell's centroid to one of its faces. */
export interface CellToFace {
  /** Into fields of sides. */
  readonly side: Index;
  /** φ on the face less φ in the cell; 0 from the ghost of a physical boundary. */
  readonly dPhi: Scalar;
}

/** One face of a cell, as the cell sees it. Numbers that feed only gradients and predictors have single precision. */
export interface Side {
  /** Into fields of cells. */
  readonly neighbour: Index;
  /** Into fields of sides: this one, and the neighbour's side of the same face. */
  readonly own: Index;
  readonly opposite: Index;
  /** The paths to the face from this cell and from the neighbour. */
  readonly here: CellToFace;
  readonly there: CellToFace;
  /** Into fields of faces. */
  readonly face: Index;
  /** 1 if the face's normal points out of this cell, otherwise -1. */
  readonly sign: Scalar;
  /** A n with n outward; the two sides of a face are exact opposites. */
  readonly area: Vector;
  /** ∇q = Σ weight [q]. */
  readonly weight: Vector;
  /** From the cell's centroid to the face's. */
  readonly toFace: Vector;
  /** To the neighbour's centroid; given only where faces come in opposite pairs. */
  readonly toNeighbour?: Vector;
  /** The background on the face less that in the cell. */
  readonly backgroundChange: Pick<BackgroundState, "rho" | "p">;
  readonly backgroundUChange: Vector;
  /** 0 at a physical boundary, otherwise 1. Like `position`, it takes memory only once it is asked for. */
  isInner(): Scalar;
}

/** The symbolic cell that a kernel visits. It stands for a whole run of cells with equally many sides. */
export interface Cell {
  readonly kind: "own";
  readonly range: Range;
  readonly sides: readonly Side[];
  /** Whether its gradient is the mean of its neighbours'. In 3D, its own from so few cells makes advection unstable. */
  readonly averagesGradient: boolean;
  /** The weight of each gradient in that mean. The ghosts of physical boundaries have none. */
  readonly share: Scalar;
  readonly volume: Scalar;
  readonly inverseWidth: Scalar;
  /** The sum of the sides' `area`, which only rounding keeps from zero. */
  readonly areaSum: Vector;
  readonly background: BackgroundState;
  /** ∇φ, from the potential on the faces. */
  readonly gradPhi: Vector;
  /** The background's velocity. */
  readonly backgroundU: Vector;
  /** x, y and z. */
  position(): Vector;
}

/** Writes a side's numbers into `row`, from `at` on. */
type SideFiller = (row: Float64Array, at: number, cell: number, face: number, side: number) => void;

export function describeCells(heap: Heap, layout: Layout, background: BackgroundField): Cell[] {
  return layout.cellGroups().map(({ sides: sideCount, ...range }): Cell => {
    const { cells, faces, dimension } = layout.mesh;
    const sides = describeSides(heap, layout, background, range, sideCount);
    const [volume, inverseWidth] = tabulate(heap, range, [(c) => cells.volume[c], (c) => layout.inverseWidth[c]]);
    const averagesGradient = dimension === 3 && !layout.pairsUp(sideCount);
    const [share] = averagesGradient
      ? tabulate(heap, range, [(c) => 1 / Math.max(1, layout.neighbourCount(c))])
      : [ONE];
    const gradPhi = !background.hasGravity
      ? zeros(dimension)
      : tabulate(heap, range, {
          width: dimension,
          fill(row, cell): void {
            row.fill(0);
            for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
              const face = cells.faces[side];
              const weight =
                (layout.sign(cell, face) * faces.area[face] * background.dPhi(cell, face)) / cells.volume[cell];
              layout.addComponents(row, 0, faces.normal, face, weight);
            }
          },
        });
    const areaSum = sum(sides, (side) => side.area);
    return {
      kind: "own",
      range,
      sides,
      averagesGradient,
      share,
      volume,
      inverseWidth,
      areaSum,
      background: background.cells.at(own(range)),
      gradPhi,
      backgroundU: background.cells.backgroundU(own(range)),
      position: once(() => tabulatePoints(heap, range, cells.centroid.subarray(3 * range.start))),
    };
  });
}

/** Each quantity has a table of its own, so that a pass streams only what it reads. */
function describeSides(
  heap: Heap,
  layout: Layout,
  background: BackgroundField,
  range: Range,
  sideCount: number,
): Side[] {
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
    background.precision,
  );
  const toFace = numbers(
    rows(dimension, (row, at, cell, face) => {
      layout.addComponents(row, at, faces.centroid, face, 1);
      layout.addComponents(row, at, cells.centroid, cell, -1);
    }),
  );
  const spans = rows(dimension, (row, at, cell, face) => {
    for (let a = 0; a < dimension; a++) row[at + a] = layout.sign(cell, face) * layout.span(face, layout.mesh.axes[a]);
  });
  const toNeighbour = layout.pairsUp(sideCount) ? numbers(spans) : [];
  const weight = numbers({
    width: spans.width,
    fill(row, cell): void {
      spans.fill(row, cell);
      toLeastSquaresWeights(row, dimension);
    },
  });
  const dPhi = numbers(
    rows(2, (row, at, cell, face) => {
      row[at] = background.dPhi(cell, face);
      row[at + 1] = background.oppositeDPhi(cell, face);
    }),
    background.hasGravity,
    background.precision,
  );
  const backgroundChange = numbers(
    rows(2, (row, at, cell, face) => {
      row[at] = background.faces.rho(face) - background.cells.rho(cell);
      row[at + 1] = background.faces.p(face) - background.cells.p(cell);
    }),
    background.isLayered,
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
    const moving = minus(background.faces.at(face[s]), background.cells.at(own(range)));
    return {
      neighbour: neighbour[s],
      own: side,
      opposite: opposite[s],
      here: { side, dPhi: dPhi[s][0] },
      there: { side: opposite[s], dPhi: dPhi[s][1] },
      face: face[s],
      sign: sign[s][0],
      area: area[s],
      weight: weight[s],
      toFace: toFace[s],
      toNeighbour: toNeighbour[s],
      backgroundChange: background.moves ? moving : { rho: backgroundChange[s][0], p: backgroundChange[s][1] },
      backgroundUChange: minus(background.faces.backgroundU(face[s]), background.cells.backgroundU(own(range))),
      isInner: () => inner()[s][0],
    };
  });
}
