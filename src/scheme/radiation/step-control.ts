/** Integrals over the mesh, for the radiation or for the gas's heat. */
export interface Integrals {
  /** Of U, of |dU/dt|, and of the size of the change in dU/dt since the last step. */
  readonly total: number;
  readonly rate: number;
  readonly rateChange: number;
}

/** All that decides the length of the next step. */
export interface StepHistory {
  readonly last: number;
  readonly next: number;
  /** The total variation in time of each quantity since the start. */
  readonly variation: readonly number[];
}

const GROWTH = 2;
/** A step is taken again if it should have been this many times shorter. */
const TOLERABLE_EXCESS = 3;
/** As fractions of the time so far: no step is taken again, or planned, any shorter for accuracy's sake. */
const SHORTEST_RETRY = 2e-3;
const SHORTEST_PLAN = 1e-6;
/** As a fraction of a total, a change that is only noise. */
const NOISE = 1e-7;

/**
 * Compares backward Euler's local error, dt² U''/2, with the change since the start. A faint signal is then
 * followed as closely as a strong one, and steps grow freely once all is steady. `excess` is above 0 if the step
 * should be taken again, so many times shorter.
 */
export function controlStep(
  { last, next, variation: before }: StepHistory,
  integrals: readonly Integrals[],
  { time, dt, tolerance }: { time: number; dt: number; tolerance: number },
): { history: StepHistory; excess: number } {
  const variation = integrals.map(({ rate }, i) => before[i] + dt * rate);
  const errors = integrals.map(
    ({ total, rateChange }, i) =>
      (rateChange * dt ** 2) / (dt + last) / (Math.min(variation[i], total) + NOISE * total),
  );
  const optimal = last > 0 ? dt * Math.sqrt(tolerance / Math.max(...errors)) : dt;
  const retry = Math.max(optimal, SHORTEST_RETRY * time, last / 1000);
  const planned = Math.min(Math.max(optimal, SHORTEST_PLAN * time), GROWTH * Math.max(dt, next), GROWTH * (time + dt));
  return { history: { last: dt, next: planned, variation }, excess: dt > TOLERABLE_EXCESS * retry ? dt / retry : 0 };
}
