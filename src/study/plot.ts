// The log-log plot of a convergence study, as SVG.
import { showNumber } from "../mesh/wording.ts";
import { escapeXml } from "../results/xml.ts";
import type { Convergence } from "./converge.ts";

const [WIDTH, HEIGHT] = [680, 460];
const FRAME = { left: 80, right: 520, top: 50, bottom: 400 };
const COLOURS = ["#1f77b4", "#d62728", "#2ca02c", "#9467bd", "#ff7f0e"];
const INK = { text: "#1b2230", guide: "#8b94a3", grid: "#e9ecf1" };

/** Starts every plot, so that one of ours can be told from a user's drawing. */
export const PLOT_SIGNATURE = '<svg xmlns="http://www.w3.org/2000/svg" class="poise-convergence"';

type Pixel = readonly [x: number, y: number];

function logScale(low: number, high: number, from: number, to: number): (value: number) => number {
  return (value) => Number((from + ((to - from) * Math.log(value / low)) / Math.log(high / low)).toFixed(1));
}

const text = ([x, y]: Pixel, words: string, anchor: string = "middle", more: string = ""): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" ${more}>${escapeXml(words)}</text>`;

const line = (pixels: readonly Pixel[], colour: string, more: string = ""): string =>
  `<polyline points="${pixels.join(" ")}" fill="none" stroke="${colour}" ${more}/>`;

/** Mean errors against cell size, with guides of slope 1 and 2. Errors of zero have no place on it. */
export function convergencePlot({ name, against, levels, orders }: Convergence): string {
  const { left, right, top, bottom } = FRAME;
  const sizes = levels.filter(({ errors }) => errors).map(({ size }) => size);
  const curves = Object.keys(orders).map((field) => {
    const points = levels.map(({ size, errors }) => ({ size, error: errors?.[field].l1 ?? 0 }));
    return { field, points: points.filter(({ error }) => error > 0) };
  });
  const errors = curves.flatMap(({ points }) => points.map(({ error }) => error));
  const [coarse, fine] = [Math.max(...sizes), Math.min(...sizes)];
  const anchor = errors.length > 0 ? 2 * Math.max(...errors) : 1;
  const guideEnd = (order: number): number => anchor * (fine / coarse) ** order;
  const [lowest, highest] = [Math.floor(Math.log10(Math.min(...errors, guideEnd(2)))), Math.ceil(Math.log10(anchor))];
  const x = logScale(fine / 1.4, coarse * 1.4, left, right);
  const y = logScale(10 ** lowest, 10 ** highest, bottom, top);

  const decades = Array.from({ length: highest - lowest + 1 }, (_, i) => lowest + i);
  const legendAt = (row: number, offset: number): Pixel => [right + offset, top + 12 + 22 * row];
  return [
    `${PLOT_SIGNATURE} viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" font-family="sans-serif" font-size="13" fill="${INK.text}">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text([left, 30], name, "start", 'font-size="17" font-weight="bold"'),
    ...decades.flatMap((power) => {
      const level = y(10 ** power);
      return [
        line(
          [
            [left, level],
            [right, level],
          ],
          INK.grid,
        ),
        text([left - 8, level + 4], `1e${power}`, "end"),
      ];
    }),
    ...sizes.flatMap((size) => [
      line(
        [
          [x(size), top],
          [x(size), bottom],
        ],
        INK.grid,
      ),
      text([x(size), bottom + 18], showNumber(size, 3)),
    ]),
    `<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="none" stroke="${INK.guide}"/>`,
    text([(left + right) / 2, bottom + 42], "cell size"),
    text(
      [-(top + bottom) / 2, 24],
      against === "exact" ? "mean error" : "mean difference from the next level",
      "middle",
      'transform="rotate(-90)"',
    ),
    ...[1, 2].flatMap((order) => [
      line(
        [
          [x(coarse), y(anchor)],
          [x(fine), y(guideEnd(order))],
        ],
        INK.guide,
        'stroke-dasharray="5 4"',
      ),
      text([x(fine) - 8, y(guideEnd(order)) + 4], `order ${order}`, "end", `fill="${INK.guide}" font-size="11"`),
    ]),
    ...curves.flatMap(({ field, points }, i) => {
      const [colour, order] = [COLOURS[i % COLOURS.length], orders[field].l1];
      const pixels = points.map(({ size, error }): Pixel => [x(size), y(error)]);
      return [
        line(pixels, colour, 'stroke-width="2"'),
        ...[...pixels, legendAt(i, 20)].map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="4" fill="${colour}"/>`),
        text(
          legendAt(i, 32),
          Number.isNaN(order) ? `${field}: no error` : `${field}: order ${order.toFixed(2)}`,
          "start",
          'dy="4"',
        ),
      ];
    }),
    "</svg>\n",
  ].join("\n");
}
