import { f } from "../../formula/notation.ts";
import { plus } from "../../formula/tree.ts";
import { depthAt, keptAtRest, type Water, withBoundedVelocity } from "../../physics/water.ts";
import type { Balance } from "../balances/balance.ts";
import type { BareFlow } from "../fluid/treatment.ts";
import type { SplitTreatment } from "../lagrange-projection/treatment.ts";
import { Bed } from "./bed.ts";
import { conveyanceShares } from "./conveyance.ts";
import { implicitWater } from "./implicit.ts";
import { outflowLimiter } from "./outflow-limiter.ts";
import { SurfaceReconstruction } from "./surface-reconstruction.ts";

/** The relative jump in pressure that trips the shock sensor. Thin layers are full of smaller ones. */
const BORE_JUMP = 2;
/** Under Manning's law, steps must be shorter by (5/3)². */
const KINEMATIC_WAVE_RATE = (5 / 3) ** 2 - 1;

export interface WaterTreatment extends SplitTreatment {
  readonly bed: Bed;
}

/** Only the depth and the velocity are reconstructed, and any cell may run dry. */
export function waterTreatment(water: Water, flow: BareFlow, balance: Balance): WaterTreatment {
  const [{ g, dryDepth }, { grid, state, forces, dt }] = [water, flow];
  const bed = new Bed(water, grid);
  return {
    bed,
    hydrostatic: new SurfaceReconstruction(bed, grid, state, forces, balance),
    hasBuoyancy: false,
    slopes: {
      pressureJump(cell, jump) {
        const h = state.at(cell).drho;
        const dh = f`max(${jump.drho}, -${h})`;
        return f`${g} * ${dh} * (${h} + ${dh} / 2)`;
      },
      pressureSlope(cell, slope, kept) {
        const h = grid.problem.model.whole(state.at(cell), cell.background).rho;
        return f`${g} * ${h} * ${kept.drho} * ${slope.drho}`;
      },
      shockJump: BORE_JUMP,
    },
    boundaries: { ...conveyanceShares(flow), onWall: (wall) => ({ ...wall, drho: depthAt(water, wall.dp) }) },
    // The half step needs only continuity.
    explicit: {
      fluxWeight: ({ drho }) => drho,
      // The depth changes by half at most, so dry land stays dry.
      compress(cell, advected, outflows, share) {
        const [h, loss] = [state.at(cell).drho, f`${share} * ${outflows.reduce(plus)}`];
        return { ...advected, drho: f`${h} - max(-${h} / 2, min(${h} / 2, ${loss}))` };
      },
      // The depth, so that nothing is felt across a dry face.
      impedanceUnit: (_, { drho }) => f`max(${drho}, ${1e-6 * dryDepth})`,
    },
    implicit: (work) => implicitWater(work, bed),
    update: {
      regularise(cell, conserved) {
        const before = state.at(cell);
        const after = withBoundedVelocity(water, before, conserved);
        return keptAtRest(water, before, after, f`${dt} * ${cell.inverseWidth}`, cell.background.potential);
      },
      outflowLimiter: outflowLimiter,
    },
    waves: {
      // Where stiff friction ties the speed to the depth, a kinematic wave outruns the water.
      waveRate: (cell, own, rate) =>
        grid.problem.friction
          ? f`${rate} + min(${KINEMATIC_WAVE_RATE} * ${rate}, ${forces.rate(cell, own)} / 8)`
          : rate,
      // A depth has the round-off of the heights that it came from.
      roundingSpeed: (cell, c) => f`abs(${cell.background.potential}) / ${c}`,
    },
  };
}
