// Shows which boundary is which.
import { least, mean, range } from "d3-array";
import { pointAt } from "../../mesh/vector.ts";
import type { Rect } from "../camera.ts";
import { categoryColour } from "../colours.ts";
import { clamp } from "../source.ts";
import { contains, type DrawingContext, disc, INK, type Pixel, stroke, widthOf, within, write } from "./canvas.ts";
import type { Visibility } from "./visibility.ts";

export interface Tag {
  readonly text: string;
  readonly patch: number;
  readonly pixel: Pixel;
}

const TAG_HEIGHT = 22;

const overlap = (a: Rect, b: Rect): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Each as near to its pixel as it can be without hiding an earlier one. Those that find no room are left out. */
export function drawTags(drawing: DrawingContext, frame: Rect, tags: readonly Tag[]): void {
  const { context } = drawing;
  const taken: Rect[] = [];
  for (const { text, patch, pixel } of tags) {
    const width = Math.min(widthOf(drawing, text), 180) + 30;
    const boxAt = (rows: number): Rect => ({
      x: clamp(pixel[0] - width / 2, [frame.x + 6, frame.x + frame.width - width - 6]),
      y: clamp(pixel[1] + (rows - 0.5) * TAG_HEIGHT, [frame.y + 6, frame.y + frame.height - TAG_HEIGHT - 6]),
      width,
      height: TAG_HEIGHT,
    });
    const box = [0, 1.1, -1.1].map(boxAt).find((place) => !taken.some((other) => overlap(place, other)));
    if (!box) continue;
    taken.push(box);
    context.beginPath();
    context.roundRect(box.x, box.y, width, TAG_HEIGHT, TAG_HEIGHT / 2);
    Object.assign(context, { fillStyle: INK.drawing, strokeStyle: categoryColour(patch), lineWidth: 1.5 });
    context.fill();
    context.stroke();
    disc(drawing, [box.x + 12, box.y + TAG_HEIGHT / 2], 4, categoryColour(patch));
    write(drawing, text, [box.x + 21, box.y + TAG_HEIGHT / 2], { colour: INK.strong, maxWidth: 180 });
  }
}

function middleOf(pixels: readonly Pixel[]): Pixel {
  const along = (k: number): number => mean(pixels, (pixel) => pixel[k]) ?? 0;
  return [along(0), along(1)];
}

/** The one nearest to the middle of them all, which for a curved boundary is not on it. */
function mostCentral(pixels: readonly Pixel[]): Pixel | undefined {
  const [x, y] = middleOf(pixels);
  return least(pixels, (pixel) => Math.hypot(pixel[0] - x, pixel[1] - y));
}

/** The corners of each face of a patch, on the screen. */
function facesOf({ layer: { geometry }, projection }: Visibility, patch: number): Pixel[][] {
  const { points, patches, boundaryStart, boundaryPoints } = geometry;
  const { start, count } = patches[patch];
  return range(start, start + count).map((face) => {
    const corners = boundaryPoints.subarray(boundaryStart[face], boundaryStart[face + 1]);
    return Array.from(corners, (point) => projection.toScreen(pointAt(points, point)));
  });
}

/** In 2D, draws the boundaries too. In 3D they are painted already, and those out of sight are marked as such. */
export function drawBoundaries(drawing: DrawingContext, visibility: Visibility): void {
  const { dimension, patches } = visibility.layer.geometry;
  const { frame } = visibility.projection;
  const hits = dimension === 3 ? visibility.survey(4) : [];
  const reach = { x: frame.x - 2, y: frame.y - 2, width: frame.width + 4, height: frame.height + 4 };
  const [inSight, behind]: Tag[][] = [[], []];
  patches.forEach(({ name }, patch) => {
    if (visibility.view.hidden.includes(name)) return;
    const seen = mostCentral(hits.filter((hit) => hit.patch === patch).map(({ pixel }) => pixel));
    if (seen) {
      inSight.push({ text: name, patch, pixel: seen });
      return;
    }
    const faces = facesOf(visibility, patch);
    if (dimension === 2) within(drawing, reach, () => stroke(drawing, faces, categoryColour(patch), 4));
    const pixel = mostCentral(faces.map(middleOf).filter((middle) => contains(reach, middle)));
    if (pixel) behind.push({ text: dimension === 3 ? `${name} (out of sight)` : name, patch, pixel });
  });
  drawTags(drawing, frame, [...inSight, ...behind]);
}
