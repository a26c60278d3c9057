// Lays out a whole picture: a title, a panel for each layer, and the line cut.
import { greatest } from "d3-array";
import type { Rect } from "../camera.ts";
import { formatNumber, formatWithin } from "../numbers.ts";
import type { Scene } from "../scene.ts";
import { AXIS_NAMES, clamp, type Geometry, type Series } from "../source.ts";
import { axesInPlane, leading, type Segment } from "../view.ts";
import { type DrawingContext, fill, INK, inset, write } from "./canvas.ts";
import { drawMap, fittingScale, type MapPanel, mapMargins } from "./map.ts";
import type { Panel } from "./panel.ts";
import { drawPlot } from "./plot.ts";
import { drawProfiles } from "./profiles.ts";

const TITLE_HEIGHT = 52;
const CUT_HEIGHT = 220;

const geometryOf = ({ layers }: Scene): Geometry => leading(layers.map(({ geometry }) => geometry));

function hasCut(scene: Scene): boolean {
  const [{ dimension }, { line, solid }] = [geometryOf(scene), scene.view];
  return Boolean(line && scene.quantity) && (dimension === 2 || (dimension === 3 && solid !== "surface"));
}

/** Equal parts, side by side or one above the other. */
function split({ x, y, width, height }: Rect, count: number, sideways: boolean): Rect[] {
  return Array.from({ length: count }, (_, i) =>
    sideways
      ? { x: x + (i * width) / count, y, width: width / count, height }
      : { x, y: y + (i * height) / count, width, height: height / count },
  );
}

interface Layout {
  /** Room for each layer. */
  readonly parts: readonly Rect[];
  readonly cut: Rect;
}

/** In a row, a column or two by two, whichever shows the meshes largest. */
function arrange(scene: Scene, area: Rect): Layout {
  const count = scene.layers.length;
  const cutHeight = hasCut(scene) ? Math.min(CUT_HEIGHT, area.height / 3) : 0;
  const above = { ...area, height: area.height - cutHeight };
  const cut = { ...area, y: area.y + above.height, height: cutHeight };
  const layouts: Layout[] = [true, false].map((sideways) => ({ parts: split(above, count, sideways), cut }));
  const quarters = split(area, 2, false).flatMap((half) => split(half, 2, true));
  if (count > 1) layouts.push({ parts: quarters.slice(0, count), cut: quarters[count] });
  return greatest(layouts, ({ parts }) =>
    fittingScale(scene.view.camera, inset(parts[0], mapMargins(scene))),
  ) as Layout;
}

function drawTitle(drawing: DrawingContext, scene: Scene, width: number): void {
  const { title, time, quantity, layers, view } = scene;
  const isSliced = geometryOf(scene).dimension === 3 && view.solid !== "surface";
  const position = formatWithin(view.slice.position, view.camera.extent[0] / 1000);
  const facts = [
    time === undefined ? [] : `t = ${formatNumber(time, 5)}`,
    isSliced ? `slice at ${AXIS_NAMES[view.slice.axis]} = ${position}` : [],
    layers.length === 1 ? `${layers[0].cells.toLocaleString("en")} cells` : [],
  ].flat();
  const heading = { size: 19, bold: true, colour: INK.strong, maxWidth: width / 2 };
  const left = 40 + write(drawing, quantity?.label ?? "Mesh", [24, 28], heading);
  const used = write(drawing, facts.join("  ·  "), [left, 29.8], { size: 14, maxWidth: width - left - 24 });
  const room = width - left - used - 48;
  if (room > 40) write(drawing, title, [width - 24, 29.8], { size: 14, align: 1, maxWidth: room });
}

/** A line along an axis is plotted against that coordinate, and any other against the distance from its start. */
function drawCut(
  drawing: DrawingContext,
  area: Rect,
  scene: Scene,
  [from, to]: Segment,
  cuts: readonly Series[],
): Panel {
  const moving = axesInPlane(geometryOf(scene), scene.view.slice).filter((axis) => from[axis] !== to[axis]);
  const [axis] = moving;
  const placed = (s: number): number => (moving.length === 1 ? from[axis] + Math.sign(to[axis] - from[axis]) * s : s);
  return drawPlot(drawing, area, {
    series: cuts.map(({ name, x, y }) => ({ name: scene.layers.length > 1 ? name : "", x: x.map(placed), y })),
    xLabel: moving.length === 1 ? `${AXIS_NAMES[axis]} along the line` : "distance along the line",
    yLabel: scene.quantity?.label ?? "",
    yRange: scene.view.range,
  });
}

/** Results in 1D share one plot, with their difference beneath it. */
function drawCurves(drawing: DrawingContext, area: Rect, scene: Scene): Panel[] {
  const groups = [false, true].map((wanted) => scene.layers.filter(({ isDifference }) => isDifference === wanted));
  return split(area, scene.layers.length > 1 ? 2 : 1, false).map((part, i) =>
    drawProfiles(drawing, part, scene, groups[i]),
  );
}

function drawMaps(drawing: DrawingContext, area: Rect, scene: Scene): Panel[] {
  const { layers, view } = scene;
  const layout = arrange(scene, area);
  const panels = layers.map((layer, i): MapPanel => {
    const part = layout.parts[i];
    return layer.geometry.dimension === 1
      ? drawProfiles(drawing, part, scene, [layer])
      : drawMap(drawing, part, scene, layer);
  });
  const cuts = panels.flatMap(({ cut }, i) => (cut && !layers[i].isDifference ? cut : []));
  return view.line && hasCut(scene) ? [...panels, drawCut(drawing, layout.cut, scene, view.line, cuts)] : panels;
}

export function drawFigure(drawing: DrawingContext, width: number, height: number, scene: Scene): Panel[] {
  fill(drawing, { x: 0, y: 0, width, height }, INK.drawing);
  drawTitle(drawing, scene, width);
  const area = { x: 0, y: TITLE_HEIGHT, width, height: height - TITLE_HEIGHT };
  return (geometryOf(scene).dimension === 1 ? drawCurves : drawMaps)(drawing, area, scene);
}

/** A size in which the scene wastes no room. */
export function naturalSize(scene: Scene): { width: number; height: number } {
  const count = scene.layers.length;
  if (geometryOf(scene).dimension === 1) return { width: 860, height: count > 1 ? 680 : 500 };
  const { left, right, top, bottom } = mapMargins(scene);
  const { extent } = scene.view.camera;
  const aspect = extent[0] / extent[1];
  const sideways = count > 1 && aspect < 1.7;
  const [mostWide, mostHigh] = sideways ? [300, 520] : [780, count > 1 ? 250 : 580];
  const [columns, rows] = sideways ? [count, 1] : [1, count];
  const width = columns * (Math.min(mostWide, mostHigh * aspect) + left + right);
  const height = rows * (clamp(mostWide / aspect, [110, mostHigh]) + top + bottom);
  return {
    width: Math.round(Math.max(width, 560)),
    height: Math.round(TITLE_HEIGHT + height + (hasCut(scene) ? CUT_HEIGHT : 0)),
  };
}
