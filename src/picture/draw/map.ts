// The panel of one 2D or 3D layer.
import type { Point } from "../../mesh/mesh.ts";
import { minus, pointOf, times } from "../../mesh/vector.ts";
import { basisOf, type Camera, Projection, type Rect } from "../camera.ts";
import { formatWithin } from "../numbers.ts";
import { lineCut } from "../profile.ts";
import type { Layer, Scene } from "../scene.ts";
import { AXIS_NAMES, type Series } from "../source.ts";
import { INSIDE } from "../surface.ts";
import type { Segment } from "../view.ts";
import { drawArrows } from "./arrows.ts";
import { drawBoundaries } from "./boundaries.ts";
import {
  type DrawingContext,
  disc,
  INK,
  inset,
  type Margins,
  type Pixel,
  paste,
  stroke,
  within,
  write,
} from "./canvas.ts";
import { paint } from "./paint.ts";
import type { Panel, Readout } from "./panel.ts";
import { drawAxes, drawColourBar, drawTriad, type Scale } from "./scales.ts";
import { Visibility } from "./visibility.ts";

export interface MapPanel extends Panel {
  /** The field along the view's line. */
  readonly cut?: Series;
}

/** Room for the axes or the triad, the colour bar and the panel's own title. */
export function mapMargins({ layers, quantity }: Scene): Margins {
  const isFlat = layers.some(({ geometry }) => geometry.dimension === 2);
  const top = layers.length > 1 ? 34 : 12;
  return { left: 72, right: quantity ? 112 : 24, top, bottom: isFlat ? 48 : 20 };
}

/** Pixels in a unit of length, when the camera's extent just fits. */
export function fittingScale({ extent }: Camera, room: Rect): number {
  return Math.min(room.width / extent[0], room.height / extent[1]);
}

/** A 2D frame hugs the mesh, and grows into the room as one zooms in. */
function projectionIn(room: Rect, { geometry }: Layer, camera: Camera): Projection {
  const isFlat = geometry.dimension === 2;
  const scale = fittingScale(camera, room) * camera.zoom * (isFlat ? 1 : 0.94);
  const [width, height] = [room.width, room.height].map((most, k) => {
    const wanted = camera.extent[k] * scale * (isFlat ? Math.max(1, 1 / camera.zoom) : Infinity);
    return Math.max(1, Math.round(Math.min(most, wanted)));
  });
  const [x, y] = [room.x + (room.width - width) / 2, room.y + (room.height - height) / 2].map(Math.round);
  return new Projection({ x, y, width, height }, basisOf(geometry, camera), camera.centre, scale);
}

function drawOrientation(drawing: DrawingContext, { layer, projection }: Visibility): void {
  const { frame, basis } = projection;
  const { dimension, axes } = layer.geometry;
  const bottom = frame.y + frame.height;
  const [low, high] = [projection.toSpace(frame.x, bottom), projection.toSpace(frame.x + frame.width, frame.y)];
  const [x, y] = axes.map((axis): Scale => ({ label: AXIS_NAMES[axis], range: [low[axis], high[axis]] }));
  if (dimension === 2) drawAxes(drawing, frame, x, y, false);
  else drawTriad(drawing, [frame.x - 32, bottom - 18], basis);
}

function drawLine(drawing: DrawingContext, { layer, projection, view: { slice } }: Visibility, line: Segment): void {
  const isSolid = layer.geometry.dimension === 3;
  const ends = line.map((end) =>
    projection.toScreen(pointOf((i) => (isSolid && i === slice.axis ? slice.position : end[i]))),
  );
  stroke(drawing, [ends], "rgba(255, 255, 255, 0.75)", 2.6);
  drawing.context.setLineDash([5, 5]);
  stroke(drawing, [ends], INK.strong, 1.1);
  drawing.context.setLineDash([]);
  disc(drawing, ends[0], 5, INK.drawing);
  disc(drawing, ends[0], 3.5, INK.strong);
}

function readAt(visibility: Visibility, pixel: Pixel, label: string): Readout | undefined {
  const hit = visibility.at(pixel);
  if (!hit) return undefined;
  const { geometry, field } = visibility.layer;
  const boundary = geometry.patches[hit.patch]?.name;
  if (hit.patch !== INSIDE && visibility.view.solid === "slice") return { place: boundary, readings: [] };
  const point = hit.patch === INSIDE ? pointInPlane(visibility, pixel) : hit.point;
  const coordinate = (axis: number): string =>
    `${AXIS_NAMES[axis]} = ${formatWithin(point[axis], 1 / visibility.projection.scale)}`;
  const place = [boundary ?? [], geometry.axes.map(coordinate)].flat().join(",  ");
  return { place, readings: field ? [{ name: label, value: field.values[hit.cell], range: field.range }] : [] };
}

function pointInPlane({ layer, projection, view: { slice } }: Visibility, [x, y]: Pixel): Point {
  const [point, { toward }] = [projection.toSpace(x, y), projection.basis];
  if (layer.geometry.dimension === 2) return point;
  return minus(point, times((point[slice.axis] - slice.position) / toward[slice.axis], toward));
}

function drawHeading(
  drawing: DrawingContext,
  { title, cells, isDifference }: Layer,
  left: number,
  top: number,
  width: number,
): void {
  const used = write(drawing, title, [left, top], { size: 14, bold: true, colour: INK.strong, maxWidth: width });
  if (isDifference || used + 90 > width) return;
  write(drawing, `${cells.toLocaleString("en")} cells`, [left + used + 10, top + 0.7]);
}

export function drawMap(drawing: DrawingContext, area: Rect, scene: Scene, layer: Layer): MapPanel {
  const { view, quantity } = scene;
  const { geometry, field } = layer;
  const projection = projectionIn(inset(area, mapMargins(scene)), layer, view.camera);
  const { frame } = projection;
  const visibility = new Visibility(layer, view, projection, drawing.detail);
  const hasPlane = geometry.dimension === 2 || view.solid !== "surface";
  const line = hasPlane && field ? view.line : undefined;
  const label = layer.isDifference ? "Difference" : (quantity?.label ?? "");

  const painted = paint(visibility.raster, layer, view, drawing.detail);
  paste(drawing, painted, visibility.raster.width, frame);
  within(drawing, frame, () => {
    drawArrows(drawing, visibility, painted);
    if (line) drawLine(drawing, visibility, line);
  });
  drawOrientation(drawing, visibility);
  if (view.boundaries) drawBoundaries(drawing, visibility);
  if (scene.layers.length > 1) drawHeading(drawing, layer, frame.x, frame.y - 16, frame.width + 90);
  if (field) {
    const height = geometry.dimension === 2 ? Math.max(frame.height, 90) : Math.min(0.8 * frame.height, 420);
    const bar = {
      x: frame.x + frame.width + 14,
      y: Math.round(frame.y + (frame.height - height) / 2),
      width: 13,
      height,
    };
    drawColourBar(drawing, bar, field.scale, label);
  }
  return {
    frame,
    cut: line &&
      field && { name: layer.title, ...lineCut(geometry, visibility.surface, view.slice, line, field.values) },
    read: (pixel) => readAt(visibility, pixel, label),
    pointAt: ([x, y]) => projection.toSpace(x, y),
    pointInPlane: hasPlane ? (pixel) => pointInPlane(visibility, pixel) : undefined,
  };
}
