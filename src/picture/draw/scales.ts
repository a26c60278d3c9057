// Everything that tells a reader what a position or a colour means.
import { dot } from "../../mesh/vector.ts";
import { type Basis, type Rect, unitVector } from "../camera.ts";
import type { ColourScale } from "../colours.ts";
import { ticksOf } from "../numbers.ts";
import { AXIS_NAMES, type Range } from "../source.ts";
import { type DrawingContext, INK, outline, type Pixel, paste, stroke, widthOf, write } from "./canvas.ts";

export interface Scale {
  readonly label: string;
  readonly range: Range;
}

const TICK = 4;

const fractionOf = (value: number, [low, high]: Range): number => (value - low) / (high - low);

export const xOf = (frame: Rect, range: Range, value: number): number =>
  frame.x + frame.width * fractionOf(value, range);

export const yOf = (frame: Rect, range: Range, value: number): number =>
  frame.y + frame.height * (1 - fractionOf(value, range));

const tickCount = (length: number, spacing: number): number => Math.max(2, Math.min(length / spacing, 8));

const noted = (label: string, note: string): string => (note ? `${label}  (${note})` : label);

function drawBottomAxis(drawing: DrawingContext, frame: Rect, { label, range }: Scale, grid: boolean): void {
  const { marks, note } = ticksOf(range, tickCount(frame.width, 85));
  const bottom = frame.y + frame.height;
  for (const mark of marks) {
    const at = (y: number): Pixel => [xOf(frame, range, mark.value), y];
    if (grid) stroke(drawing, [[at(frame.y), at(bottom)]], INK.faint);
    stroke(drawing, [[at(bottom + 1), at(bottom + TICK)]], INK.rule);
    write(drawing, mark.label, at(bottom + 15), { align: 0.5 });
  }
  write(drawing, noted(label, note), [frame.x + frame.width / 2, bottom + 33], {
    align: 0.5,
    size: 13,
    colour: INK.strong,
  });
}

/** On the left (side -1) or right (1) of a frame. */
function drawUprightAxis(
  drawing: DrawingContext,
  frame: Rect,
  { label, range }: Scale,
  side: number,
  grid: boolean,
): void {
  const { marks, note } = ticksOf(range, tickCount(frame.height, 45));
  const edge = side < 0 ? frame.x : frame.x + frame.width;
  for (const mark of marks) {
    const at = (outward: number): Pixel => [edge + side * outward, yOf(frame, range, mark.value)];
    if (grid) stroke(drawing, [[at(0), at(-frame.width)]], INK.faint);
    stroke(drawing, [[at(1), at(TICK)]], INK.rule);
    write(drawing, mark.label, at(TICK + 4), { align: side < 0 ? 1 : 0 });
  }
  const widest = Math.max(0, ...marks.map((mark) => widthOf(drawing, mark.label)));
  drawing.context.save();
  drawing.context.translate(edge + side * (widest + 22), frame.y + frame.height / 2);
  drawing.context.rotate(-Math.PI / 2);
  write(drawing, noted(label, note), [0, 0], { align: 0.5, size: 13, colour: INK.strong });
  drawing.context.restore();
}

export function drawAxes(drawing: DrawingContext, frame: Rect, x: Scale, y: Scale, grid: boolean): void {
  drawBottomAxis(drawing, frame, x, grid);
  drawUprightAxis(drawing, frame, y, -1, grid);
  outline(drawing, frame);
}

export function drawColourBar(
  drawing: DrawingContext,
  bar: Rect,
  { range, colours }: ColourScale,
  label: string,
): void {
  paste(drawing, Uint8ClampedArray.from(colours.toReversed().flatMap((rgb) => [...rgb, 255])), 1, bar);
  drawUprightAxis(drawing, bar, { label, range }, 1, false);
  outline(drawing, bar);
}

/** The three axes as they point in a 3D view. */
export function drawTriad(drawing: DrawingContext, [x, y]: Pixel, { right, up }: Basis): void {
  AXIS_NAMES.forEach((name, axis) => {
    const at = (length: number): Pixel => [
      x + length * dot(unitVector(axis), right),
      y - length * dot(unitVector(axis), up),
    ];
    stroke(drawing, [[at(0), at(22)]], INK.soft, 1.3);
    write(drawing, name, at(31), { align: 0.5, colour: INK.strong });
  });
}
