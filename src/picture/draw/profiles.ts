// The panel of one or two 1D layers.
import { pointOf } from "../../mesh/vector.ts";
import type { Rect } from "../camera.ts";
import { profileOf } from "../profile.ts";
import type { Layer, Scene } from "../scene.ts";
import { AXIS_NAMES, type Range } from "../source.ts";
import { drawTags, type Tag } from "./boundaries.ts";
import { contains, type DrawingContext } from "./canvas.ts";
import type { Panel } from "./panel.ts";
import { drawPlot, type PlotPanel } from "./plot.ts";
import { xOf } from "./scales.ts";

function endTags({ geometry }: Layer, { frame, xRange }: PlotPanel, hidden: readonly string[]): Tag[] {
  const { patches, points, boundaryPoints, axes } = geometry;
  const reach = { ...frame, x: frame.x - 1, width: frame.width + 2 };
  return patches
    .flatMap(({ name, start, count }, patch) =>
      Array.from(boundaryPoints.subarray(start, start + count), (point): Tag => {
        const x = xOf(frame, xRange, points[3 * point + axes[0]]);
        return { text: name, patch, pixel: [x, frame.y + frame.height - 1] };
      }),
    )
    .filter(({ text, pixel }) => !hidden.includes(text) && contains(reach, pixel));
}

/** They follow the camera, unless it is busy with layers of more dimensions. */
export function drawProfiles(drawing: DrawingContext, area: Rect, scene: Scene, layers: readonly Layer[]): Panel {
  const { view, quantity } = scene;
  const { centre, extent, zoom } = view.camera;
  const [first] = layers;
  const [axis] = first.geometry.axes;
  const followsCamera = scene.layers.every(({ geometry }) => geometry.dimension === 1);
  const inSight: Range = [centre[axis] - extent[0] / zoom / 2, centre[axis] + extent[0] / zoom / 2];
  const plot = drawPlot(drawing, area, {
    series: layers.flatMap(({ title, geometry, field }) =>
      field ? { name: scene.layers.length > 1 ? title : "", ...profileOf(geometry, field.values) } : [],
    ),
    xLabel: AXIS_NAMES[axis],
    yLabel: first.isDifference ? "Difference" : (quantity?.label ?? ""),
    xRange: followsCamera ? inSight : undefined,
    yRange: first.isDifference ? undefined : view.range,
    dots: view.edges,
    firstColour: scene.layers.indexOf(first),
  });
  const { frame } = plot;
  if (view.boundaries) drawTags(drawing, frame, endTags(first, plot, view.hidden));
  if (!followsCamera) return plot;
  const positionAt = (x: number): number => inSight[0] + ((x - frame.x) / frame.width) * (extent[0] / zoom);
  return { ...plot, pointAt: ([x]) => pointOf((i) => (i === axis ? positionAt(x) : centre[i])) };
}
