// From the polygon seen at each pixel to its colour.
import { categoryColour, parseColour, type Rgb } from "../colours.ts";
import { EMPTY, type Raster } from "../raster.ts";
import type { Layer, ShownField } from "../scene.ts";
import { INSIDE } from "../surface.ts";
import type { View } from "../view.ts";

const PLAIN: Rgb = [226, 231, 239];
const BACKDROP: Rgb = [246, 248, 251];
const NO_VALUE: Rgb = [190, 190, 190];

/** What is left of a colour on a line. */
const DIMMING = { edge: 0.62, outline: 0.35 } as const;

const paler = ([r, g, b]: Rgb): Rgb => [77 + 0.7 * r, 77 + 0.7 * g, 77 + 0.7 * b];

/** Where values lie in the colour scale, from 0 to 1. */
export function levelOf({ scale: { range } }: ShownField, value: number): number {
  return (value - range[0]) / (range[1] - range[0]);
}

/** Makes a function that says whether a pixel, which sees `polygon`, lies on a line, by dimming it. */
function lineFinder(
  { polygon: seen, nearness, surface: { patch }, width }: Raster,
  edges: boolean,
  detail: number,
): (pixel: number, polygon: number) => number {
  const reach = Math.ceil(detail / 2);
  const against = (pixel: number, polygon: number, beside: number): number => {
    const other = seen[beside];
    if (other === polygon) return 1;
    if (other === EMPTY || patch[other] !== patch[polygon]) return DIMMING.outline;
    const isSilhouette = patch[polygon] !== INSIDE && Math.abs(nearness[beside] - nearness[pixel]) > 25 * reach;
    if (isSilhouette) return DIMMING.outline;
    return edges && beside > pixel ? DIMMING.edge : 1;
  };
  return (pixel, polygon) => {
    const column = pixel % width;
    return Math.min(
      column + reach < width ? against(pixel, polygon, pixel + reach) : 1,
      column >= reach ? against(pixel, polygon, pixel - reach) : 1,
      pixel + reach * width < seen.length ? against(pixel, polygon, pixel + reach * width) : 1,
      pixel >= reach * width ? against(pixel, polygon, pixel - reach * width) : 1,
    );
  };
}

/** Red, green, blue and alpha bytes. Slices and 2D cells are unlit, so that their colours are those of the bar. */
export function paint(raster: Raster, { geometry, field }: Layer, view: View, detail: number): Uint8ClampedArray {
  const { polygon: seen, level, lighting, surface } = raster;
  const isBackdrop = view.solid === "slice";
  const patchColours = geometry.patches.map((_, patch) => paler(parseColour(categoryColour(patch))));
  const colourAt = (pixel: number, polygon: number): Rgb => {
    const patch = surface.patch[polygon];
    if (patch !== INSIDE && view.boundaries) return patchColours[patch];
    if (patch !== INSIDE && isBackdrop) return BACKDROP;
    if (!field) return PLAIN;
    const value = field.values[surface.cell[polygon]];
    if (Number.isNaN(value)) return NO_VALUE;
    const fraction = level ? level[pixel] : levelOf(field, value);
    return field.scale.colours[Math.min(Math.max(Math.floor(256 * fraction), 0), 255)];
  };
  const dimmingAt = lineFinder(raster, view.edges, detail);
  const shadow = isBackdrop ? 0.12 : 0.42;

  const pixels = new Uint8ClampedArray(4 * seen.length);
  for (let pixel = 0; pixel < seen.length; pixel++) {
    const polygon = seen[pixel];
    if (polygon === EMPTY) continue;
    const colour = colourAt(pixel, polygon);
    const light = surface.patch[polygon] === INSIDE ? 1 : 1 - shadow * (1 - lighting[polygon]);
    const dimming = dimmingAt(pixel, polygon);
    // A line on a dark colour would not show if it were darker still.
    const glow = dimming === DIMMING.edge && colour[1] < 70 ? 70 : 0;
    for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = colour[k] * light * dimming + glow;
    pixels[4 * pixel + 3] = 255;
  }
  return pixels;
}
