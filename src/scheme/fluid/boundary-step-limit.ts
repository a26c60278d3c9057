import { dependsOn, evaluate } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import { TIME } from "../../formula/scope.ts";
import { kernel } from "../../kernel/kernel.ts";
import { firstOver } from "../../kernel/ranks.ts";
import type { Point } from "../../mesh/mesh.ts";
import { pointAt } from "../../mesh/vector.ts";
import { IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { type BoundaryValue, BoundaryValues } from "../grid/boundary-values.ts";
import type { Fault } from "../grid/fault.ts";
import { close } from "./boundary-states.ts";
import type { Flow } from "./flow.ts";

/** A boundary formula may go through this share of its range in one implicit step. */
const CHANGE_PER_STEP = 0.1;
const TIME_SAMPLES = 1009;

export interface BoundaryRates {
  /** As in the cells' statistics. */
  readonly flowRate: number;
  readonly soundRate: number;
  /** The fastest speed at which anything enters. */
  readonly inflow: number;
  readonly fault?: Fault;
}

/** Watches what the boundaries impose, which limits the step just as the fluid inside does. */
export class BoundaryStepLimit {
  readonly open: boolean;
  readonly varyInTime: boolean;
  readonly measure: () => BoundaryRates;
  readonly #imposed: BoundaryValues;
  #paths: { readonly end: number; readonly travelled: readonly Float64Array[] } | undefined;

  constructor(readonly flow: Flow) {
    const { grid, stateAt, time } = flow;
    const { model } = grid.problem;
    this.#imposed = new BoundaryValues(grid);
    this.open = this.#imposed.values.length > 0;
    this.varyInTime = this.#imposed.values.some(({ formula }) => dependsOn(formula, TIME));
    const scan = kernel(grid.team, "boundaries", this.#imposed.faces, (face) => {
      const { outside } = close(flow, face, stateAt, time);
      const { c } = thermodynamics(model, outside, face.background);
      // Friction slows sound, and then only the cells can say by how much, unless they are empty.
      const sound = grid.problem.friction && !model.mayBeEmpty ? 0 : f`${IMPEDANCE_MARGIN} * ${c}`;
      const entering = f`-dot(${face.normal}, ${outside.u})`;
      const flowRate = f`abs(${entering}) * ${face.area} / ${face.cell.volume}`;
      return {
        failures: ["sum", this.#imposed.failures(face, time)],
        flowRate: ["max", flowRate],
        soundRate: ["max", f`${flowRate} + ${sound} * ${face.cell.inverseWidth}`],
        inflow: ["max", entering],
      };
    });
    const share = this.open ? grid.exchange({ cells: [flow.state] }) : undefined;
    this.measure = () => {
      share?.();
      flow.treatment.boundaries?.measure();
      const { failures = 0, flowRate = 0, soundRate = 0, inflow = 0 } = scan();
      return { flowRate, soundRate, inflow, fault: failures > 0 ? this.#imposed.findFault(time.value) : undefined };
    };
  }

  /** The longest step from now that follows the boundaries' variation in a run that stops at `end`. */
  longestStep(end: number): number {
    if (!this.varyInTime || !Number.isFinite(end)) return Infinity;
    if (this.#paths?.end !== end)
      this.#paths = { end, travelled: this.#imposed.values.flatMap((each) => this.#trace(each, end)) };
    const now = (this.flow.time.value / end) * TIME_SAMPLES;
    const first = Math.min(Math.floor(now), TIME_SAMPLES - 1);
    const reach = this.#paths.travelled.map((path) => {
      const goal = path[first] + (now - first) * (path[first + 1] - path[first]) + CHANGE_PER_STEP;
      const next = path.findIndex((distance) => distance > goal);
      return next < 0 ? Infinity : next - (path[next] - goal) / (path[next] - path[next - 1]) - now;
    });
    return (Math.min(...reach) * end) / TIME_SAMPLES;
  }

  /** Of a face of the whole mesh. */
  #centroidOf(face: number): Point {
    const { team, layout } = this.flow.grid;
    const here = layout.mesh.part?.faces.indexOf(face) ?? face;
    return firstOver(team.ranks, here < 0 ? undefined : pointAt(layout.mesh.faces.centroid, here)) as Point;
  }

  /** At a few faces, how far a formula has gone up and down by each sample time, in units of its range. */
  #trace({ face: { whole }, formula }: BoundaryValue, end: number): Float64Array[] {
    if (!dependsOn(formula, TIME)) return [];
    return [0.1, 0.5, 0.8].map((share) => {
      const [x, y, z] = this.#centroidOf(whole.start + Math.floor(share * whole.count));
      const at = (i: number): number => evaluate(formula, { x, y, z, t: (i * end) / TIME_SAMPLES });
      const values = Array.from({ length: TIME_SAMPLES + 1 }, (_, i) => at(i));
      const spread = Math.max(...values) - Math.min(...values);
      const path = new Float64Array(values.length);
      for (let i = 1; i < path.length; i++) path[i] = path[i - 1] + (Math.abs(values[i] - values[i - 1]) / spread || 0);
      return path;
    });
  }
}
