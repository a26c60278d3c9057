// Numbers that data files put where they have no value.
const USUAL = [-999999, -99999, -32768, -32767, -9999.99, -9999.9, -9999, -999.99, -999.9, -999.25, -999];
const USUAL_POSITIVE = [9999, 9999.9, 32767, 65535, 99999, 999999];
const MARKS = [...USUAL, ...USUAL_POSITIVE];
/** From here on lie 1e20, netCDF's 9.97e36 and the ends of the floating-point ranges. */
const HUGE = 1e19;

/** A mark may have been stored in single precision, or printed with fewer digits. */
export const isMark = (value: number, mark: number): boolean =>
  value === mark || Math.abs(value - mark) <= 2e-7 * Math.abs(mark);

const isUsual = (value: number): boolean =>
  Math.abs(value) >= 999 && (Math.abs(value) >= HUGE || MARKS.some((mark) => isMark(value, mark)));

/** The usual marks among some values. One counts only if it lies well outside the others, so a depth of 999 m is data. */
export function findUsualMarks(values: Float64Array): Set<number> {
  const candidates = new Set<number>();
  let [low, high, leastHuge] = [Infinity, -Infinity, Infinity];
  for (const value of values) {
    if (isUsual(value)) candidates.add(value);
    else if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    if (Math.abs(value) >= HUGE) leastHuge = Math.min(leastHuge, Math.abs(value));
  }
  // The masses of a star are huge too, but they are many different numbers.
  const huge = [...candidates].filter((value) => Math.abs(value) >= HUGE);
  const areHugeApart = huge.length <= 2 && leastHuge > 1e6 * Math.max(-low, high);
  const isApart = (value: number): boolean =>
    Math.abs(value) >= HUGE ? areHugeApart : Math.max(low - value, value - high) > 0.1 * Math.abs(value);
  return new Set(low > high ? [] : [...candidates].filter(isApart));
}
