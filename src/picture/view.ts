import { least, ticks } from "d3-array";
import type { Axis, Point } from "../mesh/mesh.ts";
import { type Bounds, mean, minus, pointOf } from "../mesh/vector.ts";
import { type Camera, cameraOn, type Direction } from "./camera.ts";
import type { ColourMapName } from "./colours.ts";
import type { Geometry, Range, Source } from "./source.ts";
import type { Plane } from "./surface.ts";

/** How a 3D mesh is shown: opened at the slice, as the slice alone, or whole. */
export const SOLID_STYLES = ["cutaway", "slice", "surface"] as const;

export type Segment = readonly [from: Point, to: Point];

/** Every choice that makes one picture of a source. */
export interface View {
  /** The name of a quantity. Without one, the mesh is plain. */
  readonly field?: string;
  readonly frame: number;
  /** By default, chosen to suit the field. */
  readonly colours?: ColourMapName;
  /** By default, that of the values in the frame. A difference always has its own. */
  readonly range?: Range;
  readonly edges: boolean;
  readonly arrows: boolean;
  /** Interpolates between the points of the mesh, instead of giving each cell its own value. */
  readonly smooth: boolean;
  /** Colours and names the boundaries. */
  readonly boundaries: boolean;
  /** Boundaries to leave out. */
  readonly hidden: readonly string[];
  readonly solid: (typeof SOLID_STYLES)[number];
  readonly slice: Plane;
  /** Where to plot the field. In 3D it is moved into the slice. */
  readonly line?: Segment;
  readonly camera: Camera;
}

/** From where a slice across each axis is seen well. */
const FACING: readonly Direction[] = [
  { azimuth: 32, elevation: 20 },
  { azimuth: -122, elevation: 20 },
  { azimuth: -65, elevation: 48 },
];

/** The geometry with the most dimensions, which decides what kind of picture it is. */
export const leading = (geometries: readonly Geometry[]): Geometry =>
  geometries.reduce((a, b) => (b.dimension > a.dimension ? b : a));

/** The two axes that span a 2D mesh, or the slice of a 3D one. */
export const axesInPlane = ({ dimension, axes }: Geometry, slice: Plane): readonly Axis[] =>
  dimension === 3 ? axes.filter((axis) => axis !== slice.axis) : axes;

/** At a round number, since the middle of a meshed sphere is not quite zero. */
export function middlePlane({ min, max }: Bounds, axis: Axis): Plane {
  const middle = (min[axis] + max[axis]) / 2;
  return { axis, position: least(ticks(min[axis], max[axis], 50), (tick) => Math.abs(tick - middle)) ?? middle };
}

/** Through the middle of the mesh or its slice, the long way. */
export function middleLine({ catalogue: { bounds }, geometries }: Source, slice: Plane): Segment {
  const [size, middle] = [minus(bounds.max, bounds.min), mean([bounds.min, bounds.max])];
  const along = axesInPlane(leading(geometries), slice).reduce((a, b) => (size[b] > 1.01 * size[a] ? b : a));
  const endAt = (corner: Point): Point => pointOf((i) => (i === along ? corner : middle)[i]);
  return [endAt(bounds.min), endAt(bounds.max)];
}

export function homeCamera({ catalogue, geometries }: Source, slice: Plane, direction?: Direction): Camera {
  const { dimension } = leading(geometries);
  const framed = geometries.filter((geometry) => dimension === 1 || geometry.dimension > 1);
  return cameraOn(framed, catalogue.bounds, direction ?? FACING[slice.axis]);
}

/** An upright slice, unless the mesh is much thinner along another axis. */
function widestSlice(bounds: Bounds): Plane {
  const size = minus(bounds.max, bounds.min);
  const axis = ([0, 2] as const).reduce<Axis>((best, other) => (size[other] < 0.6 * size[best] ? other : best), 1);
  return middlePlane(bounds, axis);
}

/** What opens first: the last frame of a result, or the boundaries of a bare mesh. */
export function defaultView(source: Source, slice: Plane = widestSlice(source.catalogue.bounds)): View {
  const { times, quantities, panes } = source.catalogue;
  const isBare = times.length === 0;
  const { dimension } = leading(source.geometries);
  return {
    field: isBare && dimension > 1 ? undefined : quantities[0].name,
    frame: Math.max(times.length - 1, 0),
    edges: isBare,
    arrows: false,
    smooth: false,
    boundaries: isBare,
    hidden: [],
    solid: isBare ? "surface" : "cutaway",
    slice,
    line: panes.length > 1 && dimension > 1 ? middleLine(source, slice) : undefined,
    camera: homeCamera(source, slice),
  };
}
