// Lines and text on a 2D canvas, the browser's or Node's.
import type { Rect } from "../camera.ts";
import { SUPERSCRIPTS } from "../numbers.ts";

export interface DrawingContext {
  /** Scaled so that one unit is a pixel of the layout. */
  readonly context: CanvasRenderingContext2D;
  /** Samples of the mesh along each pixel of the layout. */
  readonly detail: number;
  /** The list of font families for a weight. */
  families(weight: 400 | 600): string;
  newCanvas(width: number, height: number): HTMLCanvasElement;
}

export type Pixel = readonly [x: number, y: number, ...rest: number[]];

export const INK = {
  strong: "#1b2230",
  soft: "#5c6675",
  rule: "#8b94a3",
  faint: "#e9ecf1",
  drawing: "#ffffff",
} as const;

interface TextStyle {
  readonly size?: number;
  readonly bold?: boolean;
  readonly colour?: string;
  /** The fraction of the text that lies left of its anchor. */
  readonly align?: number;
  /** Longer text is cut short. */
  readonly maxWidth?: number;
}

interface Run {
  readonly plain: string;
  readonly font: string;
  /** From the anchor down to the baseline. */
  readonly drop: number;
  readonly width: number;
}

const RAISED = new RegExp(`([${SUPERSCRIPTS.raised}]+)`);

/** Few fonts have all the superscript digits, so they are set as small plain ones. */
function runsOf(drawing: DrawingContext, text: string, { size = 12, bold }: TextStyle): Run[] {
  const weight = bold ? 600 : 400;
  return text.split(RAISED).map((part, i) => {
    const isRaised = i % 2 === 1;
    const plain = isRaised
      ? Array.from(part, (c) => SUPERSCRIPTS.plain[SUPERSCRIPTS.raised.indexOf(c)]).join("")
      : part;
    const font = `${weight} ${isRaised ? 0.75 * size : size}px ${drawing.families(weight)}`;
    drawing.context.font = font;
    return {
      plain,
      font,
      drop: (isRaised ? 0 : 0.36) * size,
      width: plain ? drawing.context.measureText(plain).width : 0,
    };
  });
}

export function widthOf(drawing: DrawingContext, text: string, style: TextStyle = {}): number {
  return runsOf(drawing, text, style).reduce((sum, { width }) => sum + width, 0);
}

/** Centred on the anchor's y. Returns the width. */
export function write(drawing: DrawingContext, text: string, [x, y]: Pixel, style: TextStyle = {}): number {
  const { colour = INK.soft, align = 0, maxWidth = Infinity } = style;
  const width = widthOf(drawing, text, style);
  if (width > maxWidth && text.length > 2) {
    const kept = Math.min(Math.floor((text.length * Math.max(maxWidth, 0)) / width), text.length - 2);
    return write(drawing, `${text.slice(0, kept)}…`, [x, y], style);
  }
  let left = x - align * width;
  drawing.context.fillStyle = colour;
  for (const run of runsOf(drawing, text, style)) {
    drawing.context.font = run.font;
    drawing.context.fillText(run.plain, left, y + run.drop);
    left += run.width;
  }
  return width;
}

/** Strokes each list of pixels as a line. */
export function stroke(
  { context }: DrawingContext,
  lines: Iterable<readonly Pixel[]>,
  colour: string,
  width: number = 1,
): void {
  context.beginPath();
  for (const line of lines) {
    line.forEach(([x, y], i) => {
      if (i === 0) context.moveTo(x, y);
      else context.lineTo(x, y);
    });
  }
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round" });
  context.stroke();
}

export function disc({ context }: DrawingContext, [x, y]: Pixel, radius: number, colour: string): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.fill();
}

export function fill({ context }: DrawingContext, { x, y, width, height }: Rect, colour: string): void {
  context.fillStyle = colour;
  context.fillRect(x, y, width, height);
}

export function outline({ context }: DrawingContext, { x, y, width, height }: Rect): void {
  Object.assign(context, { strokeStyle: INK.rule, lineWidth: 1 });
  context.strokeRect(x - 0.5, y - 0.5, width + 1, height + 1);
}

/** Draws with everything outside a rectangle cut off. */
export function within({ context }: DrawingContext, { x, y, width, height }: Rect, draw: () => void): void {
  context.save();
  context.beginPath();
  context.rect(x, y, width, height);
  context.clip();
  draw();
  context.restore();
}

/** Stretches an image of red, green, blue and alpha bytes over a rectangle. */
export function paste(
  drawing: DrawingContext,
  pixels: Uint8ClampedArray,
  columns: number,
  { x, y, width, height }: Rect,
): void {
  const canvas = drawing.newCanvas(columns, pixels.length / 4 / columns);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const image = context.createImageData(canvas.width, canvas.height);
  image.data.set(pixels);
  context.putImageData(image, 0, 0);
  drawing.context.drawImage(canvas, x, y, width, height);
}

export const contains = ({ x, y, width, height }: Rect, [px, py]: Pixel): boolean =>
  px >= x && px < x + width && py >= y && py < y + height;

export interface Margins {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export const inset = ({ x, y, width, height }: Rect, { left, right, top, bottom }: Margins): Rect => ({
  x: x + left,
  y: y + top,
  width: Math.max(width - left - right, 1),
  height: Math.max(height - top - bottom, 1),
});
