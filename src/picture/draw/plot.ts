import { minIndex } from "d3-array";
import type { Rect } from "../camera.ts";
import { categoryColour } from "../colours.ts";
import { formatWithin, widened } from "../numbers.ts";
import { type Range, rangeOf, type Series } from "../source.ts";
import {
  type DrawingContext,
  disc,
  INK,
  inset,
  type Margins,
  type Pixel,
  stroke,
  widthOf,
  within,
  write,
} from "./canvas.ts";
import type { Panel, Readout } from "./panel.ts";
import { drawAxes, xOf, yOf } from "./scales.ts";

export interface Plot {
  readonly series: readonly Series[];
  readonly xLabel: string;
  readonly yLabel: string;
  /** By default, those of the data. */
  readonly xRange?: Range;
  readonly yRange?: Range;
  readonly dots?: boolean;
  /** Where to draw an upright line. */
  readonly cursor?: number;
  /** The colour of the first series; the others follow. */
  readonly firstColour?: number;
}

export interface PlotPanel extends Panel {
  readonly xRange: Range;
}

const MARGINS: Margins = { left: 80, right: 28, top: 28, bottom: 48 };

/** Blue, red, green and purple come first, as they are the easiest to tell apart as thin lines. */
const curveColour = (index: number): string => categoryColour([0, 2, 4, 6, 1, 3, 5, 8][index % 8]);

function padded(range: Range): Range {
  const [low, high] = widened(range);
  return [low - (high - low) / 20, high + (high - low) / 20];
}

/** The unbroken stretches of a curve. */
function stretchesOf({ x, y }: Series, toPixel: (x: number, y: number) => Pixel): Pixel[][] {
  const stretches: Pixel[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    if (Number.isFinite(y[i])) stretches[stretches.length - 1].push(toPixel(x[i], y[i]));
    else stretches.push([]);
  }
  return stretches;
}

function drawLegend(drawing: DrawingContext, frame: Rect, { series, firstColour = 0 }: Plot): void {
  const named = series.filter(({ name }) => name);
  const widths = named.map(({ name }) => widthOf(drawing, name));
  const share = Math.min(1, (frame.width - 40 * named.length) / widths.reduce((a, b) => a + b, 0));
  let left = frame.x;
  named.forEach(({ name }, i) => {
    const at = (offset: number): Pixel => [left + offset, frame.y - 13];
    stroke(drawing, [[at(1), at(16)]], curveColour(firstColour + i), 2.5);
    left += 40 + write(drawing, name, at(23), { colour: INK.strong, maxWidth: share * widths[i] + 1 });
  });
}

function readAt({ series, xLabel, yLabel }: Plot, position: number, [low, high]: Range): Readout {
  const readings = series.map(({ name, x, y }) => {
    const nearest = minIndex(x, (value) => Math.abs(value - position));
    return { name: name || yLabel, value: y[nearest], range: rangeOf(y) };
  });
  return { place: `${xLabel} = ${formatWithin(position, (high - low) / 500)}`, readings };
}

export function drawPlot(drawing: DrawingContext, area: Rect, plot: Plot): PlotPanel {
  const { series, cursor, firstColour = 0 } = plot;
  const frame = inset(area, MARGINS);
  const xRange = widened(plot.xRange ?? rangeOf(...series.map(({ x }) => x)));
  const yRange = plot.yRange ? widened(plot.yRange) : padded(rangeOf(...series.map(({ y }) => y)));
  const toPixel = (x: number, y: number): Pixel => [xOf(frame, xRange, x), yOf(frame, yRange, y)];
  drawAxes(drawing, frame, { label: plot.xLabel, range: xRange }, { label: plot.yLabel, range: yRange }, true);
  drawLegend(drawing, frame, plot);
  within(drawing, frame, () => {
    if (cursor !== undefined) stroke(drawing, [yRange.map((y) => toPixel(cursor, y))], INK.soft);
    series.forEach((curve, i) => {
      const [stretches, colour] = [stretchesOf(curve, toPixel), curveColour(firstColour + i)];
      // Later curves are thinner, so that one which agrees with an earlier one does not hide it.
      stroke(drawing, stretches, colour, i === 0 && series.length > 1 ? 2.6 : 1.7);
      const dotted = stretches.filter((stretch) => plot.dots || stretch.length === 1);
      for (const pixel of dotted.flat()) disc(drawing, pixel, 2.6, colour);
    });
  });
  const positionAt = (x: number): number => xRange[0] + ((x - frame.x) / frame.width) * (xRange[1] - xRange[0]);
  return { frame, xRange, read: ([x]) => readAt(plot, positionAt(x), xRange) };
}
