// An orthographic camera. All panes share one, which is what links their views.
import type { Point } from "../mesh/mesh.ts";
import { type Bounds, cross, dot, mean, minus, plus, pointOf, times } from "../mesh/vector.ts";
import type { Geometry } from "./source.ts";

/** In degrees: round the z axis from x, and above the xy plane. Only 3D meshes turn. */
export interface Direction {
  readonly azimuth: number;
  readonly elevation: number;
}

export interface Camera extends Direction {
  readonly centre: Point;
  /** The width and height, in the mesh's units, that fit in a panel before zooming. */
  readonly extent: readonly [number, number];
  readonly zoom: number;
}

/** Unit vectors along the screen, and out of it. */
export interface Basis {
  readonly right: Point;
  readonly up: Point;
  readonly toward: Point;
}

/** In pixels, y downwards. */
export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export const unitVector = (axis: number): Point => pointOf((i) => (i === axis ? 1 : 0));

export function basisOf({ dimension, axes }: Geometry, { azimuth, elevation }: Direction): Basis {
  if (dimension < 3) {
    const [right, up] = [unitVector(axes[0]), unitVector(axes[1] ?? (axes[0] + 1) % 3)];
    return { right, up, toward: cross(right, up) };
  }
  const [a, e] = [(azimuth * Math.PI) / 180, (elevation * Math.PI) / 180];
  const right: Point = [-Math.sin(a), Math.cos(a), 0];
  const toward: Point = [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)];
  return { right, up: cross(toward, right), toward };
}

/** The camera that just sees all of the meshes from a direction. */
export function cameraOn(geometries: readonly Geometry[], bounds: Bounds, direction: Direction): Camera {
  const centre = mean([bounds.min, bounds.max]);
  const reach = ({ points, boundaryPoints }: Geometry, along: Point): number => {
    const offset = (point: number): Point => pointOf((i) => points[3 * point + i] - centre[i]);
    return boundaryPoints.reduce((most, point) => Math.max(most, Math.abs(dot(offset(point), along))), 0);
  };
  const span = (side: keyof Basis): number =>
    2 * Math.max(...geometries.map((geometry) => reach(geometry, basisOf(geometry, direction)[side])));
  return { ...direction, centre, extent: [span("right"), span("up")], zoom: 1 };
}

/** Between the space of a mesh and the pixels of a frame, in whose middle is the camera's centre. */
export class Projection {
  constructor(
    readonly frame: Rect,
    readonly basis: Basis,
    readonly centre: Point,
    /** Pixels in a unit of length. */
    readonly scale: number,
  ) {}

  /** x, y and nearness to the eye, all in pixels. */
  toScreen(point: Point): Point {
    const { frame, basis, scale } = this;
    const offset = times(scale, minus(point, this.centre));
    const [x, y] = [frame.x + frame.width / 2, frame.y + frame.height / 2];
    return [x + dot(offset, basis.right), y - dot(offset, basis.up), dot(offset, basis.toward)];
  }

  toSpace(x: number, y: number, nearness: number = 0): Point {
    const { frame, basis } = this;
    const across = times(x - frame.x - frame.width / 2, basis.right);
    const upward = times(frame.y + frame.height / 2 - y, basis.up);
    return plus(this.centre, times(1 / this.scale, plus(plus(across, upward), times(nearness, basis.toward))));
  }

  /** As `toScreen`, for a flat array, from the frame's corner and with `detail` units to a pixel. */
  toRaster(points: Float64Array, detail: number): Float64Array {
    const { right, up, toward } = this.basis;
    const { centre, frame } = this;
    const scale = this.scale * detail;
    const out = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += 3) {
      const x = scale * (points[at] - centre[0]);
      const y = scale * (points[at + 1] - centre[1]);
      const z = scale * (points[at + 2] - centre[2]);
      out[at] = (detail * frame.width) / 2 + x * right[0] + y * right[1] + z * right[2];
      out[at + 1] = (detail * frame.height) / 2 - (x * up[0] + y * up[1] + z * up[2]);
      out[at + 2] = x * toward[0] + y * toward[1] + z * toward[2];
    }
    return out;
  }
}
