import { dot, pointOf } from "../../mesh/vector.ts";
import { type DrawingContext, INK, type Pixel, stroke } from "./canvas.ts";
import type { Visibility } from "./visibility.ts";

const SPACING = 24;

/** The shaft and the head of an arrow that is centred on a pixel. */
function arrow([x, y]: Pixel, dx: number, dy: number): Pixel[][] {
  const at = (along: number, aside: number): Pixel => [x + along * dx - aside * dy, y + along * dy + aside * dx];
  return [
    [at(-0.5, 0), at(0.5, 0)],
    [at(0.22, 0.15), at(0.5, 0), at(0.22, -0.15)],
  ];
}

/** Evenly spaced on the screen, whatever the mesh. The fastest one in sight is as long as the spacing. */
export function drawArrows(drawing: DrawingContext, visibility: Visibility, painted: Uint8ClampedArray): void {
  const { velocity } = visibility.layer;
  if (!velocity) return;
  const { right, up } = visibility.projection.basis;
  const samples = visibility
    .survey(SPACING)
    .filter((hit) => visibility.showsField(hit))
    .map(({ pixel, cell, sample }) => {
      const u = pointOf((axis) => velocity[axis]?.[cell] ?? 0);
      const [dx, dy] = [dot(u, right), -dot(u, up)];
      const [red, green, blue] = painted.subarray(4 * sample, 4 * sample + 3);
      const colour = 0.3 * red + 0.6 * green + 0.1 * blue < 115 ? INK.drawing : INK.strong;
      return { pixel, dx, dy, colour, speed: Math.hypot(dx, dy) || 0 };
    });
  const fastest = samples.reduce((most, { speed }) => Math.max(most, speed), 0);
  const scale = (0.92 * SPACING) / fastest;
  for (const { pixel, dx, dy, colour, speed } of samples) {
    if (speed > 0.08 * fastest) stroke(drawing, arrow(pixel, scale * dx, scale * dy), colour, 1.1);
  }
}
