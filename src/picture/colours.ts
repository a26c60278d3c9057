import * as d3 from "d3-scale-chromatic";
import { widened } from "./numbers.ts";
import type { Range } from "./source.ts";

export type Rgb = readonly [number, number, number];

interface ColourMap {
  readonly diverging: boolean;
  /** From a fraction to a CSS colour. */
  readonly at: (level: number) => string;
}

/** The sequential maps are perceptually uniform. */
export const COLOUR_MAPS: Readonly<Record<ColourMapName, ColourMap>> = {
  viridis: { diverging: false, at: d3.interpolateViridis },
  inferno: { diverging: false, at: d3.interpolateInferno },
  magma: { diverging: false, at: d3.interpolateMagma },
  cividis: { diverging: false, at: d3.interpolateCividis },
  "blue-red": { diverging: true, at: (level: number): string => d3.interpolateRdBu(1 - level) },
  "purple-orange": { diverging: true, at: d3.interpolatePuOr },
};

export type ColourMapName = "viridis" | "inferno" | "magma" | "cividis" | "blue-red" | "purple-orange";

export interface ColourScale {
  readonly range: Range;
  /** From the low end of the range to the high end. */
  readonly colours: readonly Rgb[];
}

export function parseColour(css: string): Rgb {
  const isHex = css.startsWith("#");
  const [r, g, b] = (css.match(isHex ? /\w\w/g : /\d+/g) ?? []).map((part) => Number.parseInt(part, isHex ? 16 : 10));
  return [r, g, b];
}

export function colourScale(map: ColourMapName, range: Range): ColourScale {
  const colours = Array.from({ length: 256 }, (_, i) => parseColour(COLOUR_MAPS[map].at(i / 255)));
  return { range: widened(range), colours };
}

/** For curves and boundaries. */
export function categoryColour(index: number): string {
  return d3.schemeObservable10[index % d3.schemeObservable10.length];
}
