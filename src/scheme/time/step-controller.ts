import { once } from "../../base/once.ts";
import { allReduce } from "../../kernel/ranks.ts";
import type { Stored } from "../../kernel/saved.ts";
import { storedAs } from "../../kernel/saved.ts";
import { boundsOf } from "../../mesh/vector.ts";
import type { Grid } from "../grid/grid.ts";

export type Acoustics = "explicit" | "implicit";

export interface StepSettings {
  readonly acoustics: Acoustics | "auto";
  /** The Courant number dt Σ A (|u·n| + 1.1 c)/(2V), without c in implicit steps. */
  readonly cfl: number;
  readonly maxStep: number;
  /** When the run will stop; infinite if that is not known. */
  readonly end: number;
}

/** How much of what is happening is sound. */
export interface AcousticIndicator {
  /** 1 for pure sound, about Mach² for eddies and buoyant flow, and undefined if nothing happens at all. */
  readonly share: number | undefined;
  readonly meanSoundSpeed: number;
  /** Whether the departures from a background balance so nearly that the remainder may be the mesh's error. */
  readonly isHeld: boolean;
  /** What a stream runs into, if anything. It costs another pass. */
  obstacle(): Obstacle | undefined;
}

/** Walls that the flow runs into, and can go round. */
export interface Obstacle {
  /** The volume that would pass through their front in unit time. */
  readonly blockedFlow: number;
  /** The share of sound in the cells that touch no wall. */
  readonly shareElsewhere: number | undefined;
}

/** What the flow allows now. The functions cost a pass over the mesh. */
export interface Conditions {
  readonly flowRate: number;
  readonly soundRate: number;
  readonly inflow: number;
  /** Whether any boundary imposes values, and whether they change in time. */
  readonly open: boolean;
  readonly forced: boolean;
  /** The limits that buoyancy and changing boundaries put on an implicit step. */
  buoyancyStep(): number;
  forcingStep(): number;
  indicator(afterImplicitStep: boolean): AcousticIndicator;
}

/** What is decided every few steps, from the acoustic indicator. */
interface Review {
  readonly acoustics: Acoustics;
  /** Whether something is happening, and it is not mostly sound. */
  readonly settled: boolean;
  /** Whether the run began with a steady stream that met an obstacle, and with no other sound. */
  readonly isImpulsiveStart: boolean;
  /** The least dissipation anywhere: full if four fifths of what happens is sound, and 0 below three fifths. */
  readonly minDissipation: number;
  readonly nextReview: number;
}

/** All that the controller remembers between steps. */
export interface StepPlan extends Review {
  /** The limit on this step, and on the next if that is implicit. */
  readonly dt: number;
  readonly ceiling: number;
}

const PLAN = storedAs<StepPlan>({
  acoustics: "acoustics",
  settled: "settled",
  isImpulsiveStart: "impulsive",
  minDissipation: "ringing",
  nextReview: "nextReview",
  dt: "dt",
  ceiling: "ceiling",
});

export const GROWTH = 1.25;
/** An implicit step costs about as much as this many explicit ones. */
const COST_RATIO = 3.5;
/** Going implicit must promise this much more than breaking even, so that the choice does not flicker. */
const HYSTERESIS = { unsteady: 1.4, steady: 1.1 };
const LONGEST_REVIEW_INTERVAL = 32;
/** Above this share of what happens, sound matters. */
const SOUND_SHARE = 0.25;
/** Enough to keep sound second order on irregular cells; more would make a staircase wall rub like a rough one. */
const MIN_DISSIPATION = 0.25;
/** A run is all transient if sound cannot cross the mesh a few times, and long once it can do so many times. */
const FEW_CROSSINGS = 2;
const MANY_CROSSINGS = 50;
/** On an even mesh, those few crossings take fewer explicit steps than this for each cell on the way. */
const FEW_STEPS_PER_CELL = 30;
/** A faster stream may form shocks on an obstacle. */
const SUBCRITICAL_MACH = 0.5;

/** Chooses each step's acoustics and size. */
export class StepController {
  last: StepPlan | undefined;
  readonly #dimension: number;
  readonly #extent: number;
  /** How many cells of the mean volume span the extent. */
  readonly #cellsAcross: number;

  constructor(
    { team, layout: { mesh, ownCells } }: Pick<Grid, "team" | "layout">,
    readonly stepping: StepSettings,
  ) {
    const bounds = boundsOf(mesh.faces.centroid);
    const [min, max] = (["min", "max"] as const).map((end) => allReduce(team.ranks, end, bounds[end]));
    this.#extent = Math.max(...mesh.axes.map((axis) => max[axis] - min[axis]));
    this.#dimension = mesh.dimension;
    const ownVolume = mesh.cells.volume.subarray(0, ownCells).reduce((a, b) => a + b, 0);
    const [volume, count] = allReduce(team.ranks, "sum", [ownVolume, ownCells]);
    this.#cellsAcross = this.#extent / (volume / count) ** (1 / mesh.dimension);
  }

  choose(step: number, now: Conditions): StepPlan {
    const { cfl, maxStep } = this.stepping;
    const last = this.last;
    const explicit = Math.min(cfl / now.soundRate, maxStep);
    const implicit = once(() => Math.min(cfl / now.flowRate, maxStep, now.buoyancyStep(), now.forcingStep()));
    const review = last && step < last.nextReview ? last : this.#review(step, now, explicit, implicit);
    if (review.acoustics === "explicit") return { ...review, dt: explicit, ceiling: GROWTH * explicit };

    let dt = Math.min(implicit(), last?.ceiling ?? Infinity);
    if (!last && !review.settled) {
      // The user's own step is taken at once, but for a short one that gives the two-step formula its start.
      if (dt === maxStep && dt < Infinity) return { ...review, dt: dt / 8, ceiling: dt };
      // The flow's speed says nothing yet about a fluid that pressure or gravity is about to set moving.
      dt = Math.min(dt, explicit);
    }
    return { ...review, dt, ceiling: GROWTH * dt };
  }

  save(): Stored | undefined {
    return this.last && PLAN.write(this.last);
  }

  restore(stored: Stored | undefined): void {
    this.last = stored && PLAN.read(stored);
  }

  #review(step: number, now: Conditions, explicit: number, implicit: () => number): Review {
    const reading = now.indicator(this.last?.acoustics === "implicit");
    let { acoustics } = this.stepping;
    const isImpulsiveStart =
      acoustics === "auto" && (this.last ? this.last.isImpulsiveStart : this.#startsImpulsively(reading, now));
    if (acoustics === "auto") {
      const margin = isImpulsiveStart ? HYSTERESIS.steady : HYSTERESIS.unsteady;
      const needed = explicit * COST_RATIO * (this.last?.acoustics === "implicit" ? 1 : margin);
      const pays =
        this.stepping.cfl / now.flowRate > needed &&
        (isImpulsiveStart || !this.#soundMatters(reading, now, explicit)) &&
        implicit() > needed;
      acoustics = pays ? "implicit" : "explicit";
    }
    return {
      acoustics,
      isImpulsiveStart,
      settled: (reading.share ?? 1) <= SOUND_SHARE,
      minDissipation: MIN_DISSIPATION * Math.max(0, Math.min(1, 5 * ((reading.share ?? 0) - 0.6))),
      nextReview: step + Math.min(1 + Math.floor(step / 2), LONGEST_REVIEW_INTERVAL),
    };
  }

  /** Such a start rings, but what is asked for is the flow round the obstacle, if the stream has time to pass it. */
  #startsImpulsively(reading: AcousticIndicator, { inflow, forced }: Conditions): boolean {
    const isSteadyStream = !forced && inflow > 0 && inflow < SUBCRITICAL_MACH * reading.meanSoundSpeed;
    const obstacle = isSteadyStream ? reading.obstacle() : undefined;
    if (!obstacle || (obstacle.shareElsewhere ?? 0) > SOUND_SHARE) return false;
    return (inflow * this.stepping.end) ** (this.#dimension - 1) > obstacle.blockedFlow / inflow;
  }

  /** Implicit steps wipe out sound, so they are wrong where sound is the flow that the user is after. */
  #soundMatters({ share, meanSoundSpeed, isHeld }: AcousticIndicator, now: Conditions, explicit: number): boolean {
    const { end } = this.stepping;
    const crossing = this.#extent / meanSoundSpeed;
    // Where small or flat cells set the explicit step, even a short run is too dear to take explicitly just in case.
    if (end < Math.min(FEW_CROSSINGS * crossing, FEW_STEPS_PER_CELL * this.#cellsAcross * explicit)) return true;
    const isLong = Number.isFinite(end) && end > MANY_CROSSINGS * crossing;
    // Where nothing happens yet, only a boundary can start a wave; and with no end to reach, long steps gain nothing.
    const whenStill = now.open || !Number.isFinite(end);
    if (!isLong || now.forcingStep() < crossing) return share === undefined ? whenStill : share > SOUND_SHARE;
    // In a long run that boundaries drive slowly, the ringing from an abrupt start is not what was asked for.
    const driven = now.forced || now.inflow * end > this.#extent / 100;
    return !driven && !isHeld && (share ?? 0) > 1 - SOUND_SHARE;
  }
}
