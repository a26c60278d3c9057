// Brings the fields of one result to the cells of another of the same or a higher dimension.

import { InputError } from "../base/errors.ts";
import type { Axis, Mesh, Point } from "../mesh/mesh.ts";
import { boundsOf, minus, ORIGIN, pointAt } from "../mesh/vector.ts";
import { showBounds } from "../mesh/wording.ts";
import type { CellField, Result } from "../results/result.ts";
import { Sampler } from "./sample.ts";

export interface ProfileOptions {
  /** What the coordinate of a 1D side stands for. By default its own axis, or the radius if its column is r. */
  readonly along?: "x" | "y" | "z" | "radius";
  /** From where the radius is measured; by default the origin. */
  readonly centre?: Point;
}

export interface Overlay {
  /** The volume of each cell of the base whose centroid the other covers, and 0 for the rest. */
  readonly weights: Float64Array;
  /** The fractions of the two domains that were compared. */
  readonly coverage: { readonly base: number; readonly other: number };
  /** A field of the other at the centroids of the base, with NaN where it does not reach. */
  interpolate(field: CellField): CellField;
}

/** How the other lies in the space of the base. */
interface Embedding {
  /** Takes points of the base to the other's coordinates. */
  place(points: Float64Array): Float64Array;
  /** Turns the other's vectors, sampled at the base's centroids, into the base's directions, in place. */
  turn(vectors: Float64Array): void;
}

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
const showAxes = ({ axes }: Mesh): string => axes.map((axis) => "xyz"[axis]).join("");

function alongAxis(own: Axis, axis: Axis): Embedding {
  const swap = (triples: Float64Array): Float64Array => {
    for (let i = 0; i < triples.length; i += 3)
      [triples[i + own], triples[i + axis]] = [triples[i + axis], triples[i + own]];
    return triples;
  };
  return { place: (points) => swap(points.slice()), turn: swap };
}

function alongRadius(own: Axis, base: Mesh, centre: Point): Embedding {
  const offsetOf = (points: Float64Array, i: number): number[] => {
    return minus(pointAt(points, i), centre).map((value, axis) => (base.axes.includes(axis as Axis) ? value : 0));
  };
  return {
    place: (points) => points.map((_, i) => (i % 3 === own ? Math.hypot(...offsetOf(points, (i - own) / 3)) : 0)),
    turn(vectors) {
      for (let cell = 0; cell < base.cells.count; cell++) {
        const offset = offsetOf(base.cells.centroid, cell);
        const scale = vectors[3 * cell + own] / (Math.hypot(...offset) || Infinity);
        vectors.set(
          offset.map((value) => scale * value),
          3 * cell,
        );
      }
    },
  };
}

function embed(base: Result, other: Result, { along, centre }: ProfileOptions): Embedding {
  const { axes, dimension } = other.mesh;
  const areProfiles = base.mesh.dimension === 1;
  const way = along ?? (areProfiles ? "xyz"[base.mesh.axes[0]] : other.radial || centre ? "radius" : "xyz"[axes[0]]);
  if (dimension > 1 && (along || centre))
    throw new InputError("--along and --centre are for a 1D profile, and neither side is one");
  if (dimension === 1 && way === "radius") return alongRadius(axes[0], base.mesh, centre ?? ORIGIN);
  const needed = dimension === 1 ? ["xyz".indexOf(way) as Axis] : axes;
  if (!needed.every((axis) => base.mesh.axes.includes(axis))) {
    const advice = dimension === 1 ? ". Say with --along which axis the profile is for" : "";
    const taken = dimension === 1 ? way : showAxes(other.mesh);
    throw new InputError(
      `${base.name} extends along ${showAxes(base.mesh)}, and ${other.name} along ${taken}${advice}`,
    );
  }
  return dimension === 1 ? alongAxis(axes[0], needed[0]) : { place: (points) => points, turn: () => {} };
}

/** The share of the box round a mesh that the box round some points overlaps. */
function shareReached({ axes, corners }: Mesh, points: Float64Array): number {
  const [own, reached] = [boundsOf(corners.points), boundsOf(points)];
  const overlap = (i: Axis): number => Math.min(own.max[i], reached.max[i]) - Math.max(own.min[i], reached.min[i]);
  return axes.reduce<number>((share, i) => (share * overlap(i)) / (own.max[i] - own.min[i]), 1);
}

function showSpan({ name, mesh }: Result): string {
  return `${name} spans ${showBounds(boundsOf(mesh.corners.points))}`;
}

/** The other is taken to be the same along any axes that it lacks. */
export function overlay(base: Result, other: Result, options: ProfileOptions): Overlay {
  const { cells, corners, dimension } = base.mesh;
  const { place, turn } = embed(base, other, options);
  const sampler = new Sampler(other.mesh, place(cells.centroid));
  const weights = cells.volume.map((volume, cell) => volume * sampler.inside[cell]);
  const covered = sum(weights);
  if (covered === 0) {
    throw new InputError(
      `the results do not overlap: ${showSpan(base)}, and ${showSpan(other)}. Are their units the same?`,
    );
  }
  const share =
    dimension === other.mesh.dimension
      ? covered / sum(other.mesh.cells.volume)
      : shareReached(other.mesh, place(corners.points));
  return {
    weights,
    coverage: { base: covered / sum(cells.volume), other: Math.min(share, 1) },
    interpolate(field) {
      const interpolated = sampler.sample(field);
      if (field.components === 3) turn(interpolated.values);
      return interpolated;
    },
  };
}
