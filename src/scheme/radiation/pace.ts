/** Integrals over the mesh, of the light or of the gas's heat. */
export interface Progress {
  /** Of the amount, of the size of its rate of change, and of the size of the change in that rate since the last step. */
  readonly amount: number;
  readonly rate: number;
  readonly swerve: number;
}

/** All that decides the length of the next step. */
export interface Stride {
  readonly last: number;
  readonly next: number;
  /** How far each quantity has moved since the start, added up step by step. */
  readonly travelled: readonly number[];
}

const GROWTH = 2;
/** A step is taken again if it should have been this many times shorter. */
const TOLERABLE_EXCESS = 3;
/** As shares of the time so far: no step is taken again, or planned, any shorter for accuracy's sake. */
const SHORTEST_RETRY = 2e-3;
const SHORTEST_PLAN = 1e-6;
/** As a share of an amount, a change that is only noise. */
const NOISE = 1e-7;

/**
 * Judges a step by backward Euler's error, dt² U''/2, against the change since the start. A faint signal is then
 * followed as closely as a strong one, and steps grow freely once all is steady. `excess` is above 0 if the step
 * should be taken again, so many times shorter.
 */
export function judge(
  { last, next, travelled: before }: Stride,
  progress: readonly Progress[],
  { time, dt, tolerance }: { time: number; dt: number; tolerance: number },
): { stride: Stride; excess: number } {
  const travelled = progress.map(({ rate }, i) => before[i] + dt * rate);
  const errors = progress.map(
    ({ amount, swerve }, i) => (swerve * dt ** 2) / (dt + last) / (Math.min(travelled[i], amount) + NOISE * amount),
  );
  const fitting = last > 0 ? dt * Math.sqrt(tolerance / Math.max(...errors)) : dt;
  const retry = Math.max(fitting, SHORTEST_RETRY * time, last / 1000);
  const planned = Math.min(Math.max(fitting, SHORTEST_PLAN * time), GROWTH * Math.max(dt, next), GROWTH * (time + dt));
  return { stride: { last: dt, next: planned, travelled }, excess: dt > TOLERABLE_EXCESS * retry ? dt / retry : 0 };
}
