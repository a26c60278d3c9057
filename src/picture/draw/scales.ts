// Everything that tells a reader what a position or a colour means.
import { dot } from "../../mesh/vector.ts";
import { type Basis, type Rect, unitVector } from "../camera.ts";
import type { ColourScale } from "../colours.ts";
import { ticksOf } from "../numbers.ts";
import { AXIS_NAMES, type Range } from "../source.ts";
import { INK, outline, type Paper, type Pixel, paste, stroke, widthOf, write } from "./paper.ts";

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

function drawBottomAxis(paper: Paper, frame: Rect, { label, range }: Scale, grid: boolean): void {
  const { marks, note } = ticksOf(range, tickCount(frame.width, 85));
  const bottom = frame.y + frame.height;
  for (const mark of marks) {
    const at = (y: number): Pixel => [xOf(frame, range, mark.value), y];
    if (grid) stroke(paper, [[at(frame.y), at(bottom)]], INK.faint);
    stroke(paper, [[at(bottom + 1), at(bottom + TICK)]], INK.rule);
    write(paper, mark.label, at(bottom + 15), { align: 0.5 });
  }
  write(paper, noted(label, note), [frame.x + frame.width / 2, bottom + 33], {
    align: 0.5,
    size: 13,
    colour: INK.strong,
  });
}

/** On the left (side -1) or right (1) of a frame. */
function drawUprightAxis(paper: Paper, frame: Rect, { label, range }: Scale, side: number, grid: boolean): void {
  const { marks, note } = ticksOf(range, tickCount(frame.height, 45));
  const edge = side < 0 ? frame.x : frame.x + frame.width;
  for (const mark of marks) {
    const at = (outward: number): Pixel => [edge + side * outward, yOf(frame, range, mark.value)];
    if (grid) stroke(paper, [[at(0), at(-frame.width)]], INK.faint);
    stroke(paper, [[at(1), at(TICK)]], INK.rule);
    write(paper, mark.label, at(TICK + 4), { align: side < 0 ? 1 : 0 });
  }
  const widest = Math.max(0, ...marks.map((mark) => widthOf(paper, mark.label)));
  paper.context.save();
  paper.context.translate(edge + side * (widest + 22), frame.y + frame.height / 2);
  paper.context.rotate(-Math.PI / 2);
  write(paper, noted(label, note), [0, 0], { align: 0.5, size: 13, colour: INK.strong });
  paper.context.restore();
}

export function drawAxes(paper: Paper, frame: Rect, x: Scale, y: Scale, grid: boolean): void {
  drawBottomAxis(paper, frame, x, grid);
  drawUprightAxis(paper, frame, y, -1, grid);
  outline(paper, frame);
}

export function drawColourBar(paper: Paper, bar: Rect, { range, colours }: ColourScale, label: string): void {
  paste(paper, Uint8ClampedArray.from(colours.toReversed().flatMap((rgb) => [...rgb, 255])), 1, bar);
  drawUprightAxis(paper, bar, { label, range }, 1, false);
  outline(paper, bar);
}

/** The three axes as they point in a 3D view. */
export function drawTriad(paper: Paper, [x, y]: Pixel, { right, up }: Basis): void {
  AXIS_NAMES.forEach((name, axis) => {
    const at = (length: number): Pixel => [
      x + length * dot(unitVector(axis), right),
      y - length * dot(unitVector(axis), up),
    ];
    stroke(paper, [[at(0), at(22)]], INK.soft, 1.3);
    write(paper, name, at(31), { align: 0.5, colour: INK.strong });
  });
}
