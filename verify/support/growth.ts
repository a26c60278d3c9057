import { createSimulation } from "../../src/index.ts";

/** The root mean square of the disturbance, as a share of the flow's speed: small enough to be linear. */
const AMPLITUDE = 1e-7;
/** The disturbance is measured, and scaled back if need be, after this many steps. */
const STRIDE = 20;

/** Uniform numbers in [-1, 1), from Lehmer's generator. */
function noise(seed: number): () => number {
  let state = seed;
  return () => {
    state = (48271 * state) % 2147483647;
    return state / 2 ** 30 - 1;
  };
}

/** The arrays of a saved state that a step depends on. */
const unknowns = ({ amounts, implicit }): Float64Array[] =>
  [amounts, implicit?.pressure, implicit?.speed].flatMap((array) => (array ? [array.values] : []));

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

export interface PowerIteration {
  /** The speed that disturbances are small against. The speed of sound must be about 1. */
  readonly speed: number;
  /** The iteration takes at least this many steps, and doubles them up to `most` while it sees a rate above `tolerance`. */
  readonly least: number;
  readonly most: number;
  readonly tolerance: number;
  readonly seed?: number;
}

/**
 * The growth rate per step of the fastest mode about a case's steady initial state, by power iteration from noise in
 * the momentum. The limiter and the sensors see only ratios, so a step is homogeneous in the disturbance, though not
 * linear. The rate is that between the last two quarters of the iteration.
 */
export function fastestMode(description, { speed, least, most, tolerance, seed = 1 }: PowerIteration) {
  const simulation = createSimulation({ ...description, time: { ...description.time, steps: 1e9 } }, { threads: 1 });
  const { cells, dimension } = simulation.mesh;
  simulation.step();
  const [saved, random] = [simulation.save(), noise(seed)];
  const steady = unknowns(saved).map((values) => values.slice());
  const { width, values } = saved.amounts;
  const isMomentum = (i: number): boolean => 0 < i % width && i % width <= dimension;
  for (let i = 0; i < values.length; i++) if (isMomentum(i)) values[i] += AMPLITUDE * speed * random();
  simulation.restore(saved);

  const logSizes: number[] = [];
  let logScale = 0;
  function iterate(): void {
    for (let step = 0; step < STRIDE; step++) simulation.step();
    const now = simulation.save();
    const arrays = unknowns(now);
    const squares = arrays[0].reduce((sum, x, i) => sum + ((x - steady[0][i]) / (i % width ? speed : 1)) ** 2, 0);
    const size = Math.sqrt(squares / cells.count) / AMPLITUDE;
    logSizes.push(logScale + Math.log(size));
    if (0.1 < size && size < 10) return;
    for (const [k, array] of arrays.entries()) array.set(array.map((x, i) => steady[k][i] + (x - steady[k][i]) / size));
    logScale += Math.log(size);
    simulation.restore(now);
  }

  for (let steps = least; ; steps *= 2) {
    while (logSizes.length * STRIDE < steps) iterate();
    const quarter = Math.floor(logSizes.length / 4);
    const rate = (mean(logSizes.slice(-quarter)) - mean(logSizes.slice(-2 * quarter, -quarter))) / (quarter * STRIDE);
    if (rate <= tolerance || steps >= most || rate * steps > 20) return { rate, simulation };
  }
}
