// Numbers as a reader wants them.
import { tickStep, ticks } from "d3-array";
import type { Range } from "./source.ts";

export const SUPERSCRIPTS = { raised: "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", plain: "−0123456789" } as const;

interface Ticks {
  readonly marks: readonly { readonly value: number; readonly label: string }[];
  /** What turns labels into values, such as "×10⁻⁶ + 1"; empty if they are the values. */
  readonly note: string;
}

const withMinus = (text: string): string => text.replaceAll("-", "−");

const decade = (value: number): number => Math.floor(Math.log10(Math.abs(value)));

function powerOfTen(exponent: number): string {
  const { raised, plain } = SUPERSCRIPTS;
  return `10${Array.from(withMinus(`${exponent}`), (digit) => raised[plain.indexOf(digit)]).join("")}`;
}

/** At most `digits` significant digits, in whichever of the two notations is easier to read. */
export function formatNumber(value: number, digits: number = 4): string {
  if (!Number.isFinite(value)) return "no value";
  const rounded = Number(value.toPrecision(Math.min(Math.max(digits, 1), 17)));
  const [plain, scientific] = [`${rounded}`, rounded.toExponential().replace("+", "")];
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && plain.length <= scientific.length + 2);
  return withMinus(isPlain ? plain : scientific);
}

/** With enough digits to tell a value from another that is `resolution` away. */
export function formatWithin(value: number, resolution: number): string {
  if (Math.abs(value) < resolution / 2) return "0";
  return formatNumber(value, value === 0 || resolution === 0 ? 15 : decade(value) - decade(resolution) + 1);
}

/** A range with room in it, even for a constant. */
export function widened([low, high]: Range): Range {
  const margin = Math.abs(low) / 20 || 1;
  return high > low ? [low, high] : [low - margin, high + margin];
}

/** About `count` round values in a range. A large common part, and a power of ten, go into the note. */
export function ticksOf([low, high]: Range, count: number): Ticks {
  const coarse = decade(high - low) + 1;
  const isNarrow = high - low < 1e-3 * Math.abs(low);
  const offset = isNarrow ? Number(`${Math.round(low / 10 ** coarse)}e${coarse}`) : 0;
  // The slack keeps a tick at an end that was rounded to a pixel.
  const slack = (high - low) / 500;
  const [from, to] = [low - offset - slack, high - offset + slack];
  const size = decade(Math.max(-from, to));
  const exponent = size < -2 || size > 4 ? size : 0;
  const decimals = Math.max(0, exponent - decade(1.001 * tickStep(from, to, count)));
  const marks = ticks(from, to, count).map((tick) => ({
    value: offset + tick,
    label: withMinus((tick / 10 ** exponent).toFixed(decimals)),
  }));
  const factor = exponent ? `×${powerOfTen(exponent)}` : "";
  const shift = offset ? `${offset < 0 ? "−" : "+"} ${formatNumber(Math.abs(offset), 17)}` : "";
  return { marks, note: `${factor} ${shift}`.trim() };
}
