import type { Range } from "../../kernel/place.ts";
import type { Pattern } from "../../linear/pattern.ts";
import type { Mesh, Patch, Point } from "../../mesh/mesh.ts";
import { ownCells } from "../../mesh/parts/part.ts";
import { rotate } from "../../mesh/periodic/motion.ts";
import { dot, minus, pointAt, pointOf, times } from "../../mesh/vector.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { GridSetup } from "./setup.ts";

/**
 * The mesh as the scheme numbers it. Every boundary face b has a ghost cell, `cells.count + b`, so every face has two
 * cells. A side is a face as one of its cells sees it: sides follow `mesh.cells.faces`, then come those of the ghosts.
 * The ghost of a periodic face is an image of the cell across the domain.
 */
export class Layout {
  readonly mesh: Mesh;
  /** The cells that are advanced here. Under MPI a halo of other ranks' cells follows them. */
  readonly ownCells: number;
  /** Ghosts included. */
  readonly cellCount: number;
  readonly sideCount: number;
  /** Two for each face: the owner's side, then the other. */
  readonly faceSides: Int32Array;
  /** For each cell Σ A/(2V): one over the width that limits the time step. */
  readonly inverseWidth: Float64Array;
  /** Three for each boundary face: from the owner's centroid to the ghost's. */
  readonly #ghostSpan: Float64Array;
  /** For each boundary face, its periodic partner or -1. */
  readonly #partner: Int32Array;

  constructor({ mesh, boundaries }: GridSetup) {
    const { cells, faces } = mesh;
    const ghostCount = faces.count - faces.interiorCount;
    this.mesh = mesh;
    this.ownCells = ownCells(mesh);
    this.cellCount = cells.count + ghostCount;
    this.sideCount = cells.faces.length + ghostCount;
    this.faceSides = new Int32Array(2 * faces.count);
    this.#ghostSpan = new Float64Array(3 * ghostCount);
    this.inverseWidth = new Float64Array(cells.count);
    this.#partner = new Int32Array(ghostCount).fill(-1);

    for (let cell = 0; cell < cells.count; cell++) {
      for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
        const face = cells.faces[side];
        this.faceSides[2 * face + (faces.owner[face] === cell ? 0 : 1)] = side;
        this.inverseWidth[cell] += faces.area[face] / (2 * cells.volume[cell]);
      }
    }
    for (let b = 0; b < ghostCount; b++) this.faceSides[2 * (faces.interiorCount + b) + 1] = cells.faces.length + b;
    for (const patch of mesh.patches) this.#placeGhosts(patch, boundaries.get(patch.name));
  }

  /** The cell on the far side of a face from its owner: a real one or a ghost. */
  beyond(face: number): number {
    const { cells, faces } = this.mesh;
    return face < faces.interiorCount ? faces.neighbour[face] : cells.count + face - faces.interiorCount;
  }

  /** The face that a periodic face is an image of, or -1. */
  partner(face: number): number {
    const { interiorCount } = this.mesh.faces;
    return face < interiorCount ? -1 : this.#partner[face - interiorCount];
  }

  /** The real cell that `cell` meets across a face, or -1 at a physical boundary. */
  across(cell: number, face: number): number {
    const { owner, neighbour, interiorCount } = this.mesh.faces;
    if (face < interiorCount) return owner[face] + neighbour[face] - cell;
    return this.partner(face) < 0 ? -1 : owner[this.partner(face)];
  }

  /** Whether a cell has enough faces for them to come in opposite pairs, as a square's do and a triangle's do not. */
  isPaired(cell: number): boolean {
    const { faceStart } = this.mesh.cells;
    return this.pairsUp(faceStart[cell + 1] - faceStart[cell]);
  }

  pairsUp(sideCount: number): boolean {
    return sideCount >= 2 * this.mesh.dimension;
  }

  neighbourCount(cell: number): number {
    const { faceStart, faces } = this.mesh.cells;
    let count = 0;
    for (let side = faceStart[cell]; side < faceStart[cell + 1]; side++)
      if (this.across(cell, faces[side]) >= 0) count++;
    return count;
  }

  /** 1 if the face's normal points out of the cell, otherwise -1. */
  sign(cell: number, face: number): number {
    return this.mesh.faces.owner[face] === cell ? 1 : -1;
  }

  /** Adds to `row`, from `at` on, a multiple of an item's vector: its components along the mesh's axes. */
  addComponents(row: Float64Array, at: number, vectors: Float64Array, item: number, factor: number): void {
    const { axes } = this.mesh;
    for (let a = 0; a < axes.length; a++) row[at + a] += factor * vectors[3 * item + axes[a]];
  }

  /** One component of the way across a face, from the owner's centroid to the other cell's. */
  span(face: number, axis: number): number {
    const { cells, faces } = this.mesh;
    if (face >= faces.interiorCount) return this.#ghostSpan[3 * (face - faces.interiorCount) + axis];
    return cells.centroid[3 * faces.neighbour[face] + axis] - cells.centroid[3 * faces.owner[face] + axis];
  }

  /** One component of the way from a cell's centroid to a face's. */
  toFace(cell: number, face: number, axis: number): number {
    return this.mesh.faces.centroid[3 * face + axis] - this.mesh.cells.centroid[3 * cell + axis];
  }

  /** For a matrix with a row for each own cell and an entry for each of its sides. A boundary's is in the row's column. */
  pattern(): Pattern {
    const { cells, part } = this.mesh;
    const rowStart = cells.faceStart.subarray(0, this.ownCells + 1);
    const columns = new Int32Array(rowStart[this.ownCells]);
    for (let cell = 0; cell < this.ownCells; cell++) {
      for (let side = rowStart[cell]; side < rowStart[cell + 1]; side++) {
        const other = this.across(cell, cells.faces[side]);
        columns[side] = other < 0 ? cell : other;
      }
    }
    return { rowStart, columns, halo: part?.halo };
  }

  /** Runs of own cells with equally many faces. Every rank has the same runs, so some may be empty. */
  cellGroups(): (Range & { readonly sides: number })[] {
    const { faceStart } = this.mesh.cells;
    const groups: { start: number; count: number; sides: number }[] = [];
    for (let cell = 0; cell < this.ownCells; cell++) {
      const sides = faceStart[cell + 1] - faceStart[cell];
      if (groups.at(-1)?.sides !== sides) groups.push({ start: cell, count: 0, sides });
      groups[groups.length - 1].count++;
    }
    const kinds = this.mesh.part?.whole.sideCounts;
    return (
      kinds?.map((sides) => groups.find((group) => group.sides === sides) ?? { start: 0, count: 0, sides }) ?? groups
    );
  }

  #placeGhosts({ start, count, periodic }: Patch, boundary: Boundary | undefined): void {
    const { owner, normal, interiorCount } = this.mesh.faces;
    const partner = periodic && this.mesh.patches.find(({ name }) => name === periodic.partner);
    const fromOwner = (face: number): Point => pointOf((axis) => this.toFace(owner[face], face, axis));
    for (let i = 0; i < count; i++) {
      const face = start + i;
      const [r, n] = [fromOwner(face), pointAt(normal, face)];
      let span = boundary?.givesSurface ? times(2, r) : times(2 * dot(r, n), n);
      if (periodic && partner) {
        this.#partner[face - interiorCount] = partner.start + i;
        span = minus(r, rotate(periodic.rotation, fromOwner(partner.start + i)));
      }
      this.#ghostSpan.set(span, 3 * (face - interiorCount));
    }
  }
}
