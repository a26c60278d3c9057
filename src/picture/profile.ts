// Fields as curves: along a 1D mesh, or along a line through a 2D mesh or a slice.
import { mean, pairs } from "d3-array";
import { cellCorners } from "../mesh/shapes.ts";
import { clamp, type Geometry, rangeOf, type Series } from "./source.ts";
import { atCorners, INSIDE, type Plane, type Surface } from "./surface.ts";
import { axesInPlane, type Segment } from "./view.ts";

type Curve = Omit<Series, "name">;

/** The stretch of a line that lies in one cell. */
interface Piece {
  readonly from: number;
  readonly to: number;
  /** Abreast of the cell's centre, which is where its value holds. */
  readonly at: number;
  readonly value: number;
}

/** Broken where the line leaves the mesh. */
function joined(pieces: Piece[]): Curve {
  pieces.sort((a, b) => a.from - b.from);
  const gaps = pairs(pieces)
    .filter(([before, after]) => after.from - before.to > 1e-3 * (after.to - after.from))
    .map(([before, after]) => ({ at: (before.to + after.from) / 2, value: Number.NaN }));
  const points = [...pieces, ...gaps].sort((a, b) => a.at - b.at);
  return { x: Float64Array.from(points, ({ at }) => at), y: Float64Array.from(points, ({ value }) => value) };
}

export function profileOf({ points, cellPoints, axes: [axis] }: Geometry, values: Float64Array): Curve {
  const pieces = Array.from(values, (value, cell) => {
    const [from, to] = rangeOf([0, 1].map((end) => points[3 * cellPoints[2 * cell + end] + axis]));
    return { from, to, at: (from + to) / 2, value };
  });
  return joined(pieces);
}

/** The values of the cells that a line crosses, against the distance from its start. */
export function lineCut(
  geometry: Geometry,
  surface: Surface,
  slice: Plane,
  line: Segment,
  values: Float64Array,
): Curve {
  const [a, b] = axesInPlane(geometry, slice);
  const [origin, end] = line;
  const length = Math.hypot(end[a] - origin[a], end[b] - origin[b]);
  const [cos, sin] = [(end[a] - origin[a]) / length, (end[b] - origin[b]) / length];
  const points = atCorners(surface, geometry.points, 3);
  const along = (i: number): number => (points[3 * i + a] - origin[a]) * cos + (points[3 * i + b] - origin[b]) * sin;
  // Moved by a hair, so that a line along the faces of a grid takes the cells of one side throughout.
  const aside = (i: number): number =>
    (points[3 * i + b] - origin[b]) * cos - (points[3 * i + a] - origin[a]) * sin - 1e-9 * length;

  const { start, corners, cell, patch } = surface;
  const pieces: Piece[] = [];
  for (let polygon = 0; polygon < cell.length; polygon++) {
    if (patch[polygon] !== INSIDE) continue;
    let [from, to] = [Infinity, -Infinity];
    for (let k = start[polygon], before = start[polygon + 1] - 1; k < start[polygon + 1]; before = k++) {
      const [p, q] = [corners[before], corners[k]];
      if (aside(p) < 0 === aside(q) < 0) continue;
      const crossing = along(p) + (aside(p) / (aside(p) - aside(q))) * (along(q) - along(p));
      [from, to] = [Math.min(from, crossing), Math.max(to, crossing)];
    }
    [from, to] = [Math.max(from, 0), Math.min(to, length)];
    if (!(to - from > 1e-7 * length)) continue;
    const at = clamp(mean(cellCorners(geometry, cell[polygon]), along) as number, [0, length]);
    pieces.push({ from, to, at, value: values[cell[polygon]] });
  }
  return joined(pieces);
}
