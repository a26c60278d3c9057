import { f } from "../../formula/notation.ts";
import { plus } from "../../formula/tree.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { depthAt, stilled, tamed, type Water } from "../../physics/water.ts";
import type { Balance } from "../balances/balance.ts";
import type { BareFlow, BoundaryRules, SlopeRules, WaveRules } from "../fluid/treatment.ts";
import type { ExplicitRules, SplitTreatment, UpdateRules } from "../lagrange-projection/treatment.ts";
import { Bed } from "./bed.ts";
import { draining } from "./draining.ts";
import { implicitWater } from "./implicit.ts";
import { SurfaceReconstruction } from "./profile.ts";
import { Sections } from "./sections.ts";

/** Thin layers are full of jumps that would be shocks in a gas, so it takes this share of the pressure to be rough. */
const BORE_JUMP = 2;
/** Under Manning's law, steps must be shorter by (5/3)². */
const FLOOD_RATE = (5 / 3) ** 2 - 1;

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
    boundaries: boundaryRules(water, flow),
    explicit: explicitRules(water, flow),
    implicit: (work) => implicitWater(work, bed),
    update: updateRules(water, flow),
    waves: paceRules(flow),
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

function boundaryRules(water: Water, { grid, state }: BareFlow): BoundaryRules {
  const sections = new Sections(grid, state);
  return {
    measure: sections.measure,
    share: (face) => sections.share(face),
    onWall: (surface) => ({ ...surface, drho: depthAt(water, surface.dp) }),
  };
}

/** The half step needs only continuity. */
function explicitRules({ dryDepth }: Water, { state }: BareFlow): ExplicitRules {
  return {
    fluxWeight: ({ drho }) => drho,
    // The depth changes by half at most, so dry land stays dry.
    compress(cell, advected, outflows, share) {
      const [h, loss] = [state.at(cell).drho, f`${share} * ${outflows.reduce(plus)}`];
      return { ...advected, drho: f`${h} - max(-${h} / 2, min(${h} / 2, ${loss}))` };
    },
    // The depth, so that nothing is felt across a dry sill.
    impedanceUnit: (_, { drho }) => f`max(${drho}, ${1e-6 * dryDepth})`,
  };
}

function updateRules(water: Water, { state, dt }: BareFlow): UpdateRules {
  return {
    regularise(cell, conserved) {
      const [before, exposure] = [state.at(cell), f`${dt} * ${cell.inverseWidth}`];
      return stilled(water, before, tamed(water, before, conserved), exposure, cell.background.potential);
    },
    outflowLimiter: draining,
  };
}

function paceRules({ grid, forces }: BareFlow): WaveRules {
  return {
    // Where stiff friction ties the speed to the depth, a flood wave outruns the water.
    waveRate: (cell, state, advectionRate) =>
      grid.problem.friction
        ? f`${advectionRate} + min(${FLOOD_RATE} * ${advectionRate}, ${forces.rate(cell, state)} / 8)`
        : advectionRate,
    // A depth has the rounding of the heights that it came from.
    roundingSpeed: (cell, c) => f`abs(${cell.background.potential}) / ${c}`,
  };
}
