import { test } from "vitest";

/** What a figure must be. */
export interface Need {
  readonly text: string;
  holds(value: number): boolean;
}

export const brief = (value: number): string =>
  value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e5)
    ? `${Number(value.toPrecision(4))}`
    : value.toExponential(2).replace(/\.?0+e/, "e");

export const atMost = (bound: number): Need => ({ text: `≤ ${brief(bound)}`, holds: (value) => value <= bound });
export const atLeast = (bound: number): Need => ({ text: `≥ ${brief(bound)}`, holds: (value) => value >= bound });
export const above = (bound: number): Need => ({ text: `> ${brief(bound)}`, holds: (value) => value > bound });
export const within = (percent: number, target: number): Need => ({
  text: `${brief(target)} ± ${percent} %`,
  holds: (value) => Math.abs(value / target - 1) <= percent / 100,
});
export const between = (low: number, high: number): Need => ({
  text: `${brief(low)} to ${brief(high)}`,
  holds: (value) => low <= value && value <= high,
});

export interface Figure {
  /** The case, and what is measured of it. */
  readonly what: string;
  readonly mesh: string;
  /** What the source prints, or theory gives. */
  readonly paper?: number | string;
  readonly needs: Need;
  /** For a figure that is known to miss `needs`: it reads "short" while it is no worse than this. */
  readonly short?: Need;
  /** Cheap enough for `npm test` too. */
  readonly quick?: boolean;
  /** True if a program that it needs is missing. */
  readonly skip?: boolean;
}

/** One row of docs/verification.md, under the heading of the `describe` round it. */
export function figure(
  { what, mesh, paper = "", needs, short, quick, skip }: Figure,
  measure: () => number | Promise<number>,
) {
  if (!quick && !process.env.POISE_VERIFY) return;
  test.skipIf(skip)(`${what} (${mesh})`, async ({ task }) => {
    const row = { what, mesh, paper: typeof paper === "number" ? brief(paper) : paper, needs: needs.text };
    task.meta.row = row;
    const value = await measure();
    task.meta.row = { ...row, ours: brief(value), isShort: !needs.holds(value) };
    if (!(needs.holds(value) || short?.holds(value))) throw new Error(`it is ${value}, and must be ${needs.text}`);
  });
}

/** Lets several figures share one run. */
export { once } from "../../src/base/once.ts";
