// The cells round some points, brought together from whichever ranks have them.
import { MOST_RINGS, type Neighbourhood } from "../analysis/stencils.ts";
import { allReduce, type Ranks } from "../kernel/ranks.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import { findOwnCell, type Part } from "../mesh/parts/part.ts";
import type { CellLocator } from "../mesh/search.ts";
import { pointAt } from "../mesh/vector.ts";

export interface ProbeStencil {
  readonly mesh: Neighbourhood;
  /** For each point, the cell of `mesh` that holds it, or -1. */
  readonly homes: Int32Array;
  /** For each cell of `mesh`, its number among this rank's own, or -1. */
  own(cell: number): number;
}

/** Cells go by their numbers in the whole mesh. A boundary is a neighbour of -1. */
interface StencilCell {
  readonly cell: number;
  readonly centroid: Point;
  readonly neighbours: readonly number[];
}

function describeCell(mesh: Mesh, cell: number): StencilCell[] {
  const [{ cells, faces, part }, own] = [mesh, findOwnCell(mesh, cell)];
  if (own < 0) return [];
  const neighbours = Array.from(cells.faces.subarray(cells.faceStart[own], cells.faceStart[own + 1]), (face) =>
    face < faces.interiorCount ? (part as Part).cells[faces.owner[face] + faces.neighbour[face] - own] : -1,
  );
  return [{ cell, centroid: pointAt(cells.centroid, own), neighbours }];
}

/** Each side has a face of its own. The last is a boundary, which also stands for all that lies further out. */
function assemble(
  stencilCells: readonly StencilCell[],
  placeOf: ReadonlyMap<number, number>,
  mesh: Mesh,
): Neighbourhood {
  const [owner, neighbour, faceStart]: number[][] = [[], [], [0]];
  const sides = stencilCells.flatMap(({ neighbours }, place) => {
    faceStart.push(faceStart[place] + neighbours.length);
    return neighbours.map((other) => {
      if (!placeOf.has(other)) return -1;
      owner.push(place);
      return neighbour.push(placeOf.get(other) as number) - 1;
    });
  });
  return {
    dimension: mesh.dimension,
    cells: {
      count: stencilCells.length,
      centroid: Float64Array.from(stencilCells.flatMap(({ centroid }) => centroid)),
      faceStart: Int32Array.from(faceStart),
      faces: Int32Array.from(sides, (face) => (face < 0 ? owner.length : face)),
    },
    faces: { interiorCount: owner.length, owner: Int32Array.from(owner), neighbour: Int32Array.from(neighbour) },
  };
}

/** A point on a face goes to the first cell that holds it, however the mesh is split. */
export function findProbeStencil(
  mesh: Mesh,
  locator: CellLocator,
  ranks: Ranks,
  points: readonly Point[],
): ProbeStencil {
  const found = points.map((point) =>
    Math.min(...locator.holders(point).map((cell) => mesh.part?.cells[cell] ?? cell)),
  );
  const homes = Int32Array.from(allReduce(ranks, "min", found), (cell) => (cell < Infinity ? cell : -1));
  if (!mesh.part) return { mesh, homes, own: (cell) => cell };

  const [stencilCells, placeOf]: [StencilCell[], Map<number, number>] = [[], new Map()];
  for (let ring = 0, wanted = [...homes]; ring <= MOST_RINGS; ring++) {
    const missing = [...new Set(wanted)].filter((cell) => !placeOf.has(cell));
    const added = ranks.allGatherValues(missing.flatMap((cell) => describeCell(mesh, cell))).flat();
    for (const one of added) placeOf.set(one.cell, stencilCells.push(one) - 1);
    wanted = added.flatMap(({ neighbours }) => neighbours);
  }
  return {
    mesh: assemble(stencilCells, placeOf, mesh),
    homes: homes.map((cell) => placeOf.get(cell) ?? -1),
    own: (place) => findOwnCell(mesh, stencilCells[place].cell),
  };
}
