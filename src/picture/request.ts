// From what a user asks for, to a view.

import { minIndex } from "d3-array";
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import type { Axis, Point } from "../mesh/mesh.ts";
import { pointOf } from "../mesh/vector.ts";
import { COLOUR_MAPS, type ColourMapName } from "./colours.ts";
import { formatWithin } from "./numbers.ts";
import { AXIS_NAMES, type Range, type Source } from "./source.ts";
import type { Plane } from "./surface.ts";
import {
  axesInPlane,
  defaultView,
  homeCamera,
  leading,
  middlePlane,
  type Segment,
  SOLID_STYLES,
  type View,
} from "./view.ts";

/** Everything has a default. */
export interface ViewOptions extends Partial<Pick<View, "edges" | "arrows" | "smooth" | "boundaries">> {
  /** A stored field, or `speed`, `u_x`, `u_y`, `u_z`, `mach`, `T`, `vorticity`; for a bare mesh, `size`. */
  readonly field?: string;
  /** The nearest frame is taken; by default the last. */
  readonly time?: number;
  readonly colours?: string;
  /** The two ends of the colour bar. */
  readonly range?: readonly number[];
  /** Boundaries to leave out. */
  readonly hide?: readonly string[];
  /** In 3D: "y" for the middle, or "y=0.25". */
  readonly slice?: string;
  /** In 3D: "cutaway", "slice" or "surface". */
  readonly show?: string;
  /** In 3D: azimuth and elevation of the eye, in degrees. */
  readonly from?: readonly number[];
  /** The two coordinates in the plane of each end of a line cut, or false for none. */
  readonly line?: readonly number[] | false;
}

function oneOf<Name extends string>(kind: string, found: string, valid: readonly Name[]): Name {
  const name = valid.find((candidate) => candidate === found);
  if (name === undefined) throw new InputError(unknownName(kind, found, valid));
  return name;
}

function numbers(option: string, found: readonly number[], count: number): readonly number[] {
  if (found.length === count && found.every(Number.isFinite)) return found;
  throw new InputError(`${option} needs ${count === 1 ? "a number" : `${count} numbers`}, and has ${found.join(", ")}`);
}

function rangeFrom(found: readonly number[]): Range {
  const [low, high] = numbers("range", found, 2);
  if (low < high) return [low, high];
  throw new InputError(`range goes from ${low} to ${high}; put the smaller number first`);
}

function planeFrom(text: string, { catalogue: { bounds } }: Source): Plane {
  const [, name, at] = text.match(/^([xyz])\s*(?:=\s*(\S+))?$/) ?? [];
  if (!name || Number.isNaN(Number(at ?? 0))) throw new InputError(`slice is "${text}"; write it as y or y=0.25`);
  const axis = AXIS_NAMES.indexOf(name) as Axis;
  if (at === undefined) return middlePlane(bounds, axis);
  const [low, position, high] = [bounds.min[axis], Number(at), bounds.max[axis]];
  if (position >= low && position <= high) return { axis, position };
  const span = [low, high].map((end) => formatWithin(end, (high - low) / 1000)).join(" to ");
  throw new InputError(`the slice ${text} misses the mesh, whose ${name} goes from ${span}`);
}

function lineFrom(found: readonly number[], { geometries }: Source, slice: Plane): Segment {
  const [a0, b0, a1, b1] = numbers("line", found, 4);
  const [a, b] = axesInPlane(leading(geometries), slice);
  if (b === undefined) throw new InputError("line is for 2D and 3D results, and this one is 1D");
  if (a0 === a1 && b0 === b1) throw new InputError(`line starts and ends at ${a0}, ${b0}; give two different points`);
  const place = (first: number, second: number): Point => pointOf((i) => (i === a ? first : i === b ? second : 0));
  return [place(a0, b0), place(a1, b1)];
}

function frameAt(time: number, times: readonly number[]): number {
  numbers("time", [time], 1);
  return Math.max(
    minIndex(times, (other) => Math.abs(other - time)),
    0,
  );
}

/** Whatever is wrong with the options is an `InputError`. */
export function requestedView(source: Source, options: ViewOptions): View {
  const { field, time, colours, range, hide = [], slice, show, from, line } = options;
  const { quantities, times } = source.catalogue;
  const { dimension } = leading(source.geometries);
  const misplaced = Object.entries({ slice, show, from }).find(([, value]) => value !== undefined && dimension < 3);
  if (misplaced) throw new InputError(`${misplaced[0]} is for 3D meshes, and this one is ${dimension}D`);

  const base = defaultView(source, slice === undefined ? undefined : planeFrom(slice, source));
  const boundaries = [...new Set(source.geometries.flatMap(({ patches }) => patches.map(({ name }) => name)))];
  const [azimuth, elevation] = from ? numbers("from", from, 2) : [];
  return {
    field:
      field === undefined
        ? base.field
        : oneOf(
            "field",
            field,
            quantities.map(({ name }) => name),
          ),
    frame: time === undefined ? base.frame : frameAt(time, times),
    colours:
      colours === undefined ? undefined : oneOf("colour map", colours, Object.keys(COLOUR_MAPS) as ColourMapName[]),
    range: range && rangeFrom(range),
    edges: options.edges ?? base.edges,
    arrows: options.arrows ?? base.arrows,
    smooth: options.smooth ?? base.smooth,
    boundaries: options.boundaries ?? (base.boundaries && field === undefined),
    hidden: hide.map((name) => oneOf("boundary", name, boundaries)),
    solid: oneOf("style", show ?? (slice === undefined ? base.solid : "cutaway"), SOLID_STYLES),
    slice: base.slice,
    line: line === false ? undefined : line ? lineFrom(line, source, base.slice) : base.line,
    camera: from ? homeCamera(source, base.slice, { azimuth, elevation }) : base.camera,
  };
}
