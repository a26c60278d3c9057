// Lays out a whole picture: a title, a panel for each layer, and the line cut beneath.
import type { Rect } from "../camera.ts";
import { formatNumber, formatWithin } from "../numbers.ts";
import type { Scene } from "../scene.ts";
import { AXIS_NAMES, clamp, type Geometry, type Series } from "../source.ts";
import { axesInPlane, leading, type Segment } from "../view.ts";
import { drawMap, fittingScale, type MapPanel, mapMargins } from "./map.ts";
import type { Panel } from "./panel.ts";
import { fill, INK, inset, type Paper, write } from "./paper.ts";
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

/** In a row or a column, whichever shows the meshes larger. */
function arrange(scene: Scene, area: Rect): Rect[] {
  const [row, column] = [true, false].map((sideways) => split(area, scene.layers.length, sideways));
  const scaleIn = ([part]: Rect[]): number => fittingScale(scene.view.camera, inset(part, mapMargins(scene)));
  return scaleIn(row) >= scaleIn(column) ? row : column;
}

function drawTitle(paper: Paper, scene: Scene, width: number): void {
  const { title, time, quantity, layers, view } = scene;
  const isSliced = geometryOf(scene).dimension === 3 && view.solid !== "surface";
  const position = formatWithin(view.slice.position, view.camera.extent[0] / 1000);
  const facts = [
    time === undefined ? [] : `t = ${formatNumber(time, 5)}`,
    isSliced ? `slice at ${AXIS_NAMES[view.slice.axis]} = ${position}` : [],
    layers.length === 1 ? `${layers[0].cells.toLocaleString("en")} cells` : [],
  ].flat();
  const heading = { size: 19, bold: true, colour: INK.strong, maxWidth: width / 2 };
  const left = 40 + write(paper, quantity?.label ?? "Mesh", [24, 28], heading);
  const used = write(paper, facts.join("  ·  "), [left, 29.8], { size: 14, maxWidth: width - left - 24 });
  const room = width - left - used - 48;
  if (room > 40) write(paper, title, [width - 24, 29.8], { size: 14, align: 1, maxWidth: room });
}

/** A line along an axis is plotted against that coordinate, and any other against the distance from its start. */
function drawCut(paper: Paper, area: Rect, scene: Scene, [from, to]: Segment, cuts: readonly Series[]): Panel {
  const moving = axesInPlane(geometryOf(scene), scene.view.slice).filter((axis) => from[axis] !== to[axis]);
  const [axis] = moving;
  const placed = (s: number): number => (moving.length === 1 ? from[axis] + Math.sign(to[axis] - from[axis]) * s : s);
  return drawPlot(paper, area, {
    series: cuts.map(({ name, x, y }) => ({ name: scene.layers.length > 1 ? name : "", x: x.map(placed), y })),
    xLabel: moving.length === 1 ? `${AXIS_NAMES[axis]} along the line` : "distance along the line",
    yLabel: scene.quantity?.label ?? "",
    yRange: scene.view.range,
  });
}

function drawLayers(paper: Paper, area: Rect, scene: Scene): MapPanel[] {
  const { layers } = scene;
  if (geometryOf(scene).dimension === 1) {
    const groups = [false, true].map((wanted) => layers.filter(({ isDifference }) => isDifference === wanted));
    const parts = split(area, layers.length > 1 ? 2 : 1, false);
    return parts.map((part, i) => drawProfiles(paper, part, scene, groups[i]));
  }
  return arrange(scene, area).map((part, i) =>
    layers[i].geometry.dimension === 1
      ? drawProfiles(paper, part, scene, [layers[i]])
      : drawMap(paper, part, scene, layers[i]),
  );
}

export function drawFigure(paper: Paper, width: number, height: number, scene: Scene): Panel[] {
  const whole = { x: 0, y: 0, width, height };
  const cutHeight = hasCut(scene) ? Math.min(CUT_HEIGHT, height / 3) : 0;
  fill(paper, whole, INK.paper);
  drawTitle(paper, scene, width);
  const panels = drawLayers(paper, inset(whole, { left: 0, right: 0, top: TITLE_HEIGHT, bottom: cutHeight }), scene);
  if (!cutHeight || !scene.view.line) return panels;
  const cuts = panels.flatMap(({ cut }, i) => (cut && !scene.layers[i].isDifference ? cut : []));
  return [
    ...panels,
    drawCut(paper, { ...whole, y: height - cutHeight, height: cutHeight }, scene, scene.view.line, cuts),
  ];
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
