/** An output time within this fraction of the interval from the end, or from the last output, is merged with it. */
const MERGE_FRACTION = 1e-3;

/** k times the interval, as it would be written: 0.3, not 0.30000000000000004. */
const multiple = (k: number, every: number): number => Number((k * every).toPrecision(15));

/** The time of the next state to write, when the last was at `written`. */
export function nextOutput(now: number, written: number, every: number | undefined, end: number): number {
  if (every === undefined) return end;
  let k = Math.max(Math.floor(written / every + MERGE_FRACTION) + 1, Math.floor(now / every));
  while (multiple(k, every) <= now) k++;
  return multiple(k, every) < end - MERGE_FRACTION * Math.min(every, end) ? multiple(k, every) : end;
}

/** Whether a step reached or passed a multiple of the interval. */
export function crosses(from: number, to: number, every: number | undefined): boolean {
  return every !== undefined && Math.floor(to / every + 1e-9) > Math.floor(from / every + 1e-9);
}

/** Every step up to 1,000, every tenth up to 10,000, and so on: 900 rows for each factor of ten. */
export function isHistoryStep(step: number): boolean {
  return step % 10 ** Math.max(0, String(step).length - 3) === 0;
}
