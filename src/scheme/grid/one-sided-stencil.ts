import type { Scalar } from "../../formula/scalar.ts";
import type { Heap } from "../../kernel/heap.ts";
import type { Index, Range } from "../../kernel/place.ts";
import { type Source, tabulate, tabulateIndices } from "../../kernel/tabulate.ts";
import type { Point } from "../../mesh/mesh.ts";
import { cross, dot, pointOf } from "../../mesh/vector.ts";
import type { BackgroundField } from "./background.ts";
import type { CellToFace } from "./cell.ts";
import type { Layout } from "./layout.ts";

/** A neighbour of a boundary face's cell. The sum of weight [q] carries q from that cell half way to the ghost. */
export interface StencilNeighbour {
  readonly cell: Index;
  readonly weight: Scalar;
  /** Its share in the mean over the cell and its neighbours; 0 where the cell's faces come in pairs. */
  readonly share: Scalar;
  /** The paths to the face between them, from the boundary's cell and from this one. */
  readonly here: CellToFace;
  readonly there: CellToFace;
}

/** Ghosts count this little in the fit, which keeps it solvable in a corner. */
const GHOST_WEIGHT = 1e-4;
/** Neighbours that lie so badly as to need more weight than this are trusted less. */
const MAX_WEIGHT = 1.5;

/** For a run of boundary faces, one-sided least squares over the cells' inner neighbours. */
export function describeStencil(
  heap: Heap,
  layout: Layout,
  background: BackgroundField,
  range: Range,
): StencilNeighbour[] {
  const { owner } = layout.mesh.faces;
  const stencils = Array.from({ length: range.count }, (_, i) => stencilOf(layout, range.start + i));
  const slots = stencils.reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: slots }, (_, slot) => {
    const from =
      (value: (cell: number, term: Term) => number, otherwise: Source = () => 0): Source =>
      (face) => {
        const term = stencils[face - range.start][slot];
        return term ? value(owner[face], term) : otherwise(face);
      };
    const neighbourOf = (cell: number, { face }: Term): number => layout.across(cell, face);
    const faceStateOf = (isOwn: boolean): Source =>
      from(
        (cell, { face }) => layout.faceSides[2 * face + Number(isOwn !== (owner[face] === cell))],
        (face) => layout.faceSides[2 * face],
      );
    const [cell, own, opposite] = tabulateIndices(heap, range, [
      from(neighbourOf, (face) => owner[face]),
      faceStateOf(true),
      faceStateOf(false),
    ]);
    const [weight, share, dPhi, oppositeDPhi] = tabulate(heap, range, [
      from((_, term) => term.weight),
      from((own) => (layout.isPaired(own) ? 0 : 1 / (1 + layout.neighbourCount(own)))),
      from((own, { face }) => background.dPhi(own, face)),
      from((own, { face }) => background.oppositeDPhi(own, face)),
    ]);
    return { cell, weight, share, here: { side: own, dPhi }, there: { side: opposite, dPhi: oppositeDPhi } };
  });
}

interface Term {
  readonly face: number;
  readonly weight: number;
}

function stencilOf(layout: Layout, boundaryFace: number): Term[] {
  const { cells, faces, axes } = layout.mesh;
  const cell = faces.owner[boundaryFace];
  const around = [...cells.faces.subarray(cells.faceStart[cell], cells.faceStart[cell + 1])];
  const path = (face: number): Point => pointOf((axis) => layout.sign(cell, face) * layout.span(face, axis));
  const isInner = (face: number): boolean => face < faces.interiorCount;
  const moment = (i: number, j: number): number =>
    axes.some((axis) => axis === i)
      ? around.reduce((total, face) => total + (isInner(face) ? 1 : GHOST_WEIGHT) * path(face)[i] * path(face)[j], 0)
      : Number(i === j);
  // M⁻¹ d/2, by Cramer's rule.
  const rows = [0, 1, 2].map((i) => pointOf((j) => moment(i, j)));
  const cofactors = rows.map((_, i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  const reach = pointOf((i) => dot(cofactors[i], path(boundaryFace)) / (2 * dot(rows[0], cofactors[0])));
  const terms = around.filter(isInner).map((face) => ({ face, weight: dot(reach, path(face)) }));
  // On an edge of the domain, the two neighbours of a tetrahedron cannot tell its slopes, and their guess is unstable.
  if (axes.length === 3 && terms.length < 3 && !layout.isPaired(cell))
    return terms.map(({ face }) => ({ face, weight: 0 }));
  const size = terms.reduce((total, { weight }) => total + Math.abs(weight), 0);
  return terms.map(({ face, weight }) => ({ face, weight: weight * Math.min(1, (MAX_WEIGHT / size) ** 2) }));
}
