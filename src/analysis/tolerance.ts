import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { counted, showNumber } from "../mesh/wording.ts";
import type { Comparison } from "./compare.ts";

export const MEASURES = ["l1", "l2", "max", "relative", "relativeToVariation"] as const;

/** One limit for all fields, or limits for some by name. */
export type Tolerance = number | Readonly<Record<string, number>>;

/** Refuses a limit for a field that is not among those compared. */
export function checkTolerance(tolerance: Tolerance, names: readonly string[]): void {
  const stray = Object.keys(tolerance).find((name) => !names.includes(name));
  if (stray !== undefined) throw new InputError(`tolerance: ${unknownName("field", stray, names)}`);
}

/** A sentence for each field that is beyond its tolerance at any time, or not finite. None if the two agree. */
export function excesses(
  { frames, fields }: Comparison,
  tolerance: Tolerance,
  norm: (typeof MEASURES)[number] = "l1",
): string[] {
  const names = Object.keys(fields);
  checkTolerance(tolerance, names);
  const limits =
    typeof tolerance === "number" ? names.map((name) => [name, tolerance] as const) : Object.entries(tolerance);
  return limits.flatMap(([name, limit]) => {
    const series = frames.map(({ time, fields }) => ({ when: `at t = ${showNumber(time)}`, ...fields[name] }));
    const broken = series.find(({ invalid }) => invalid > 0);
    if (broken) return [`${name} is not finite in ${counted(broken.invalid, "cell")} ${broken.when}`];
    const worst = series.reduce((a, b) => (b[norm] > a[norm] ? b : a));
    if (worst[norm] <= limit) return [];
    return [
      `${name} differs by ${showNumber(worst[norm], 4)} (${norm}) ${worst.when}, beyond the tolerance of ${limit}`,
    ];
  });
}
