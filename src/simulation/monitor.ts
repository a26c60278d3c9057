import { wholeCells } from "../mesh/parts/part.ts";
import { describePoint } from "../scheme/grid/fault.ts";
import type { TimeStepper } from "../scheme/time/stepper.ts";
/** Looks at a run now and then, and returns a warning if it seems to have gone wrong. All ranks call it together. */
export interface Monitor {
  check(): string | undefined;
  /** The state was set from outside. */
  reset(): void;
}

/** Steps from one look to the next. */
export const MONITOR_INTERVAL = 25;
/** On average over a step, so many cells at first order are many; on a small mesh, this share of all, but never just one or two. */
const MANY = { cells: 100, share: 0.001 };
/** It keeps happening if it does so in this many intervals running. */
const PERSISTENT = 2;

/** Warns when many cells keep falling back to first order. */
export function fallbackMonitor(stepper: TimeStepper): Monitor {
  const { mesh } = stepper.integrator.solution.grid.layout;
  let [before, intervals] = [0, 0];
  return {
    reset(): void {
      [before, intervals] = [stepper.counts.demotedCells, 0];
    },
    check(): string | undefined {
      const perStep = (stepper.counts.demotedCells - before) / MONITOR_INTERVAL;
      before = stepper.counts.demotedCells;
      intervals = perStep > Math.min(MANY.cells, Math.max(2, MANY.share * wholeCells(mesh))) ? intervals + 1 : 0;
      if (intervals < PERSISTENT || !stepper.lastFallback) return undefined;
      return (
        `about ${Math.ceil(perStep)} cells a step keep falling back to first order to stay positive, as at ` +
        `${describePoint(mesh, stepper.lastFallback)}. The result is less accurate there; refine the mesh, or lower time.cfl`
      );
    },
  };
}
