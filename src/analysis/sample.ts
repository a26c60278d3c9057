import type { Mesh } from "../mesh/mesh.ts";
import { CellLocator } from "../mesh/search.ts";
import { distance, minus, plus, pointAt, times } from "../mesh/vector.ts";
import { LinearFit } from "../results/linear-fit.ts";
import type { CellField, Frame } from "../results/result.ts";
import { addNeighbour, buildStencils, type Neighbourhood, type Stencils } from "./stencils.ts";

/** Where a plane leaves this share of the local variation unexplained, values stay within those of the cells. */
const MISFIT_THRESHOLD = 0.03;

export interface SampleOptions {
  /** What a point outside the mesh gets: NaN, the default, or the flow of the nearest cell, continued a short way. */
  readonly outside?: "nan" | "nearest";
}

/**
 * Values of cell fields at fixed points, from a least-squares plane through the cell that holds each. Linear fields
 * come out exact up to the boundary, smooth ones at second order, and a jump does not overshoot.
 */
export class Sampler {
  /** For each point, 1 if a cell holds it. */
  readonly inside: Uint8Array;
  readonly #centroid: Float64Array;
  readonly #stencils: Stencils;
  readonly #fit = new LinearFit();
  readonly #slope = new Float64Array(3);

  /** `points` has three numbers a point. Coordinates across a 1D or 2D mesh are ignored. */
  constructor(mesh: Mesh, points: Float64Array, options?: SampleOptions);
  /** For points whose cells are known; -1 for none. */
  constructor(mesh: Neighbourhood, points: Float64Array, homes: Int32Array);
  constructor(mesh: Neighbourhood, points: Float64Array, given: SampleOptions | Int32Array = {}) {
    const locator = given instanceof Int32Array ? undefined : new CellLocator(mesh as Mesh);
    const homes = locator
      ? new Int32Array(points.length / 3).map((_, i) => locator.locate(pointAt(points, i)))
      : (given as Int32Array);
    this.inside = new Uint8Array(homes.length).map((_, i) => (homes[i] < 0 ? 0 : 1));
    this.#centroid = mesh.cells.centroid;
    const usesNearest = locator && (given as SampleOptions).outside === "nearest";
    this.#stencils = buildStencils(
      mesh,
      usesNearest ? assignNearestCells(mesh as Mesh, locator, points, homes) : points,
      homes,
    );
  }

  /** The cells that are read, some more than once. */
  get cells(): Int32Array {
    return this.#stencils.cells;
  }

  /** Samples a field of the whole mesh. */
  sample(field: CellField): CellField {
    return this.#evaluate(field, this.cells);
  }

  /** Samples a field given only at `cells`, in their order: for probes, `simulation.fields(sampler.cells)`. */
  sampleGathered(field: CellField): CellField {
    return this.#evaluate(
      field,
      this.cells.map((_, k) => k),
    );
  }

  /** `rows` says where in the field each entry of the stencils is. */
  #evaluate({ components, values }: CellField, rows: Int32Array): CellField {
    const { start, weights } = this.#stencils;
    const sampled = new Float64Array(components * this.inside.length).fill(NaN);
    for (let point = 0; point < this.inside.length; point++) {
      const first = start[point];
      const end = start[point + 1];
      for (let c = 0; c < components && end > first; c++) {
        const own = values[components * rows[first] + c];
        let change = 0;
        let least = 0;
        let most = 0;
        for (let k = first + 1; k < end; k++) {
          const difference = values[components * rows[k] + c] - own;
          change += weights[k] * difference;
          if (difference < least) least = difference;
          if (difference > most) most = difference;
        }
        // Other codes blank out solid cells with NaN, and their neighbours have no slope.
        if (!Number.isFinite(change)) change = 0;
        if (change < least || change > most) {
          const bound = change < least ? least : most;
          const misfit = this.#misfit(first, end, (k) => values[components * rows[k] + c] - own);
          change = misfit < MISFIT_THRESHOLD ? change - ((change - bound) * misfit) / MISFIT_THRESHOLD : bound;
        }
        sampled[components * point + c] = own + change;
      }
    }
    return { components, values: sampled };
  }

  /** The share of a stencil's variation that its plane leaves: 0 if linear, O(h²) if smooth, O(1) at a jump. */
  #misfit(first: number, end: number, differenceAt: (entry: number) => number): number {
    const [{ cells }, centroid, slope] = [this, this.#centroid, this.#slope.fill(0)];
    const home = cells[first];
    this.#fit.clear();
    let variation = 0;
    for (let k = first + 1; k < end; k++) {
      const weighted = addNeighbour(this.#fit, centroid, home, cells[k]) * differenceAt(k);
      variation += weighted * differenceAt(k);
      for (let i = 0; i < 3; i++) slope[i] += weighted * (centroid[3 * cells[k] + i] - centroid[3 * home + i]);
    }
    const [x, y, z] = slope;
    this.#fit.solve(slope);
    return Math.abs(1 - (x * slope[0] + y * slope[1] + z * slope[2]) / variation);
  }
}

/** Gives points outside the nearest cell as their home, and returns the points with the far ones drawn in to it. */
function assignNearestCells(mesh: Mesh, locator: CellLocator, points: Float64Array, homes: Int32Array): Float64Array {
  const targets = points.slice();
  homes.forEach((home, i) => {
    if (home >= 0) return;
    const point = pointAt(points, i);
    const { face, distance: gap } = locator.nearestBoundaryFace(point);
    homes[i] = mesh.faces.owner[face];
    const centre = pointAt(mesh.cells.centroid, homes[i]);
    const reach = 2 * distance(centre, pointAt(mesh.faces.centroid, face));
    if (gap > reach) targets.set(plus(centre, times(reach / gap, minus(point, centre))), 3 * i);
  });
  return targets;
}

/** The fields of one mesh at the centroids of another, and which of those lie inside. The rest take the nearest cell's. */
export function transfer(from: Mesh, fields: Frame, to: Mesh): { fields: Frame; inside: Uint8Array } {
  const sampler = new Sampler(from, to.cells.centroid, { outside: "nearest" });
  return {
    fields: new Map(Array.from(fields, ([name, field]) => [name, sampler.sample(field)])),
    inside: sampler.inside,
  };
}
