import { f } from "../../formula/notation.ts";
import { plus } from "../../formula/tree.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { depthAt, keptAtRest, type Water, withBoundedVelocity } from "../../physics/water.ts";
import type { Balance } from "../balances/balance.ts";
import type { BareFlow, PaceRules, SlopeRules } from "../fluid/treatment.ts";
import type { ExplicitRules, SplitTreatment, UpdateRules } from "../lagrange-projection/treatment.ts";
import { Bed } from "./bed.ts";
import { conveyanceShares } from "./conveyance.ts";
import { implicitWater } from "./implicit.ts";
import { outflowLimiter } from "./outflow-limiter.ts";
import { SurfaceReconstruction } from "./surface-reconstruction.ts";

/** The relative jump in pressure that trips the shock sensor. Thin layers are full of smaller ones that are no bores. */
const BORE_JUMP = 2;
/** Under Manning's law, steps must be shorter by (5/3)². */
const KINEMATIC_WAVE_RATE = (5 / 3) ** 2 - 1;

export interface WaterTreatment extends SplitTreatment {
  readonly bed: Bed;
}

/** Only the depth and the velocity are reconstructed, and any cell may run dry. */
export function waterTreatment(water: Water, flow: BareFlow, balance: Balance): WaterTreatment {
  const bed = new Bed(water, flow.grid);
  return {
    bed,
    hydrostatic: new SurfaceReconstruction(bed, flow.grid, flow.state, flow.forces, balance),
    hasBuoyancy: false,
    slopes: slopeRules(water, flow),
    boundaries: { ...conveyanceShares(flow), onWall: (state) => ({ ...state, drho: depthAt(water, state.dp) }) },
    explicit: explicitRules(water, flow),
    implicit: (work) => implicitWater(work, bed),
    update: updateRules(water, flow),
    stepping: stepRules(flow),
  };
}

function slopeRules({ g }: Water, { grid, state }: BareFlow): SlopeRules {
  return {
    pressureJump(cell, jump) {
      const h = state.at(cell).drho;
      const step = f`max(${jump.drho}, -${h})`;
      return f`${g} * ${step} * (${h} + ${step} / 2)`;
    },
    pressureSlope(cell, slope, kept) {
      const h = thermodynamics(grid.problem.model, state.at(cell), cell.background).rho;
      return f`${g} * ${h} * ${kept.drho} * ${slope.drho}`;
    },
    shockJump: BORE_JUMP,
  };
}

/** The half step needs only continuity. */
function explicitRules({ dryDepth }: Water, { state }: BareFlow): ExplicitRules {
  return {
    conveyed: ({ drho }) => drho,
    // The depth changes by half at most, so dry land stays dry.
    compress(cell, advected, outflows, share) {
      const [h, loss] = [state.at(cell).drho, f`${share} * ${outflows.reduce(plus)}`];
      return { ...advected, drho: f`${h} - max(-${h} / 2, min(${h} / 2, ${loss}))` };
    },
    // The depth, so that nothing is felt across a dry face.
    impedanceUnit: (_, { drho }) => f`max(${drho}, ${1e-6 * dryDepth})`,
  };
}

function updateRules(water: Water, { state, dt }: BareFlow): UpdateRules {
  return {
    calm(cell, conserved) {
      const [before, lambda] = [state.at(cell), f`${dt} * ${cell.inverseWidth}`];
      return keptAtRest(
        water,
        before,
        withBoundedVelocity(water, before, conserved),
        lambda,
        cell.background.potential,
      );
    },
    rationing: outflowLimiter,
  };
}

function stepRules({ grid, forces }: BareFlow): PaceRules {
  return {
    // Where stiff friction ties the speed to the depth, a kinematic wave outruns the water.
    waveRate: (cell, state, advectionRate) =>
      grid.problem.friction
        ? f`${advectionRate} + min(${KINEMATIC_WAVE_RATE} * ${advectionRate}, ${forces.rate(cell, state)} / 8)`
        : advectionRate,
    // A depth has the rounding of the heights that it came from.
    roundingSpeed: (cell, c) => f`abs(${cell.background.potential}) / ${c}`,
  };
}
