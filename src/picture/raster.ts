// A depth-buffered scan-line renderer. It serves the page and the PNG alike, and needs no graphics card in either.
import { INSIDE, type Surface } from "./surface.ts";

export const EMPTY = -1;

/** A backdrop is moved this many pixels away, so that it hides nothing. */
const FAR = 1e6;

interface RasterOptions {
  readonly width: number;
  readonly height: number;
  /** A number for each corner, to interpolate. */
  readonly levels?: Float64Array;
  /** Draws only the far side of the boundary, and behind everything else. */
  readonly boundaryIsBackdrop: boolean;
}

export class Raster {
  readonly width: number;
  readonly height: number;
  /** For each pixel, by rows: the polygon seen there or `EMPTY`, its nearness to the eye, and the interpolated level. */
  readonly polygon: Int32Array;
  readonly nearness: Float32Array;
  readonly level?: Float32Array;
  /** For each polygon, from 0 to 1: how squarely it faces a lamp above and to the left of the eye. */
  readonly lighting: Float32Array;
  /** For each row, where the polygon being filled begins and ends: x, nearness and level, twice. */
  readonly #spans: Float64Array;

  /** `screen` has x, y and nearness for each corner of the surface, in pixels. */
  constructor(
    readonly surface: Surface,
    private readonly screen: Float64Array,
    private readonly options: RasterOptions,
  ) {
    const { width, height, levels } = options;
    [this.width, this.height] = [width, height];
    this.polygon = new Int32Array(width * height).fill(EMPTY);
    this.nearness = new Float32Array(width * height).fill(-Infinity);
    this.level = levels && new Float32Array(width * height);
    this.lighting = new Float32Array(surface.cell.length);
    this.#spans = new Float64Array(6 * height);
    for (let polygon = 0; polygon < surface.cell.length; polygon++) this.#draw(polygon);
  }

  #draw(polygon: number): void {
    const { screen, surface } = this;
    const first = surface.start[polygon];
    const end = surface.start[polygon + 1];
    let left = Infinity;
    let right = -Infinity;
    let top = Infinity;
    let bottom = -Infinity;
    for (let k = first; k < end; k++) {
      const at = 3 * surface.corners[k];
      left = Math.min(left, screen[at]);
      right = Math.max(right, screen[at]);
      top = Math.min(top, screen[at + 1]);
      bottom = Math.max(bottom, screen[at + 1]);
    }
    const firstRow = firstPixel(top, this.height);
    const endRow = firstPixel(bottom, this.height);
    if (firstRow === endRow || firstPixel(left, this.width) === firstPixel(right, this.width)) return;

    const isBoundary = surface.patch[polygon] !== INSIDE;
    const isBackdrop = isBoundary && this.options.boundaryIsBackdrop;
    const facesEye = isBoundary && this.#light(polygon);
    if (isBackdrop && facesEye) return;

    for (let row = firstRow; row < endRow; row++) {
      this.#spans[6 * row] = Infinity;
      this.#spans[6 * row + 3] = -Infinity;
    }
    for (let k = first; k < end; k++) this.#trace(surface.corners[k], surface.corners[k + 1 < end ? k + 1 : first]);
    for (let row = firstRow; row < endRow; row++) this.#fill(polygon, row, isBackdrop ? FAR : 0);
  }

  /** Records the lighting of a polygon from Newell's normal, and says whether its outside is seen. */
  #light(polygon: number): boolean {
    const { screen } = this;
    const { start, corners } = this.surface;
    let [x, y, z] = [0, 0, 0];
    for (let k = start[polygon]; k < start[polygon + 1]; k++) {
      const p = 3 * corners[k];
      const q = 3 * corners[k + 1 < start[polygon + 1] ? k + 1 : start[polygon]];
      x += (screen[p + 1] - screen[q + 1]) * (screen[p + 2] + screen[q + 2]);
      y += (screen[p + 2] - screen[q + 2]) * (screen[p] + screen[q]);
      z += (screen[p] - screen[q]) * (screen[p + 1] + screen[q + 1]);
    }
    const cosine = (Math.sign(z) * (-0.3 * x - 0.5 * y + 0.81 * z)) / Math.sqrt(x * x + y * y + z * z);
    this.lighting[polygon] = Math.max(0, cosine);
    // With y downwards the screen is left-handed.
    return z < 0;
  }

  /** Always from top to bottom, so that the two polygons of an edge agree on it to the last bit and leave no gap. */
  #trace(one: number, other: number): void {
    const { screen, height } = this;
    const { levels } = this.options;
    const spans = this.#spans;
    const from = screen[3 * one + 1] < screen[3 * other + 1] ? one : other;
    const to = one + other - from;
    const top = screen[3 * from + 1];
    const bottom = screen[3 * to + 1];
    for (let row = firstPixel(top, height), endRow = firstPixel(bottom, height); row < endRow; row++) {
      const fraction = (row + 0.5 - top) / (bottom - top);
      const x = mix(screen[3 * from], screen[3 * to], fraction);
      for (let at = 6 * row; at <= 6 * row + 3; at += 3) {
        if (at === 6 * row ? x >= spans[at] : x <= spans[at]) continue;
        spans[at] = x;
        spans[at + 1] = mix(screen[3 * from + 2], screen[3 * to + 2], fraction);
        if (levels) spans[at + 2] = mix(levels[from], levels[to], fraction);
      }
    }
  }

  #fill(polygon: number, row: number, distance: number): void {
    const { width, nearness, level } = this;
    const spans = this.#spans;
    const at = 6 * row;
    const perPixel = 1 / (spans[at + 3] - spans[at]);
    for (let column = firstPixel(spans[at], width), end = firstPixel(spans[at + 3], width); column < end; column++) {
      const pixel = row * width + column;
      const fraction = (column + 0.5 - spans[at]) * perPixel;
      const near = mix(spans[at + 1], spans[at + 4], fraction) - distance;
      if (near <= nearness[pixel]) continue;
      nearness[pixel] = near;
      this.polygon[pixel] = polygon;
      if (level) level[pixel] = mix(spans[at + 2], spans[at + 5], fraction);
    }
  }
}

/** The first pixel whose middle is at or after a coordinate, from 0 to `count`. */
function firstPixel(coordinate: number, count: number): number {
  return Math.min(Math.max(Math.ceil(coordinate - 0.5), 0), count) | 0;
}

function mix(a: number, b: number, fraction: number): number {
  return a + fraction * (b - a);
}
