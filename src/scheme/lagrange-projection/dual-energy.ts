import { linearise } from "../../formula/linearise.ts";
import { equations, f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest, smallest, sum } from "../../formula/tree.ts";
import { inTurn, type Kernel, type Pass, type Reduction, type Store } from "../../kernel/kernel.ts";
import { type Table, Uniform } from "../../kernel/storage.ts";
import type { DensityAndPressure } from "../../physics/eos/eos.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { holdsVacuum, type Statistics, type StatisticsReductions, velocityRange } from "../fluid/flow.ts";
import { sensors } from "../fluid/sensors.ts";
import type { Cell } from "../grid/cell.ts";
import type { ThinGasAcoustics } from "./thin-gas.ts";
import type { Transport } from "./transport.ts";
import type { WithheldEnergy } from "./withheld-energy.ts";

/** What is known of a cell before the update. */
interface Prediction {
  /** p' at the end of the step, by the entropy. */
  readonly dp: Scalar;
  /** Each from 0 to 1: the weight of that pressure, and how far the gas may take back withheld energy. */
  readonly share: Scalar;
  readonly warmth: Scalar;
}

/** Gas that converges by this share of the velocity's jumps round the cell is compressed, and not just sheared. */
const COMPRESSION = 0.1;
/** Gas that converges by this share of the velocity's range over the mesh collides, though its pressure has yet to rise. */
const COLLISION = 0.1;
/**
 * A shock has a jump in pressure of at least these shares of the pressure and of the ram pressure. A weaker one makes next
 * to no entropy, which is of third order in its jump, and the total energy would do more harm than good.
 */
const SHOCK_JUMP = { pressure: 0.5, ram: 0.1 };
/** The most that withheld energy may change the pressure by in a step. */
const RELEASE = 0.05;
/** A background's forces have single precision. */
const LEAST_PRESSURE = { ofBackground: 1e-5, ofReference: 1e-10, ofRounding: 1e-15, ofEnergy: 1e-14 };
/** Towards a vacuum, a fall in density and pressure of this share a cell is too steep for the total energy. */
const STEEP = 0.5;
/** The tail of an expansion has less than this share of the density's range, and a Mach number above about 4. */
const TAIL = { density: 0.05, coldness: 0.2 };

/** 0 up to half the threshold, and 1 from the threshold on. */
const reaches = (value: Scalar, threshold: Scalar | number): Scalar =>
  f`max(0, min(1, 2 * ${value} / (${threshold} + 1e-290) - 1))`;

/**
 * The dual-energy method. In cold gas the internal energy is a small difference of large terms, and their truncation
 * error would swamp it. Away from shocks, such gas takes its pressure from an entropy equation, and the rest of its total
 * energy is withheld until it is warm again.
 */
export class DualEnergy {
  readonly transport: Transport;
  /** Call after the update. It also counts the cells whose pressure it changes. */
  readonly correct: Kernel<StatisticsReductions & { cells: Reduction }>;
  readonly #predictions: Table<Prediction>;
  /** Over the mesh: how far the density and the velocity vary, and 1 if some gas is a vacuum to the rest. */
  readonly #ranges: Readonly<Record<"density" | "velocity" | "hasVacuum", Uniform>>;
  readonly #predict: Pass;

  constructor(
    readonly acoustics: ThinGasAcoustics,
    readonly withheld: WithheldEnergy,
  ) {
    this.transport = acoustics.transport;
    const { grid } = this.transport.flow;
    const uniform = (): Uniform => new Uniform(grid.team.heap);
    this.#predictions = grid.cellTable({ dp: ZERO, share: ZERO, warmth: ZERO });
    this.#ranges = { density: uniform(), velocity: uniform(), hasVacuum: uniform() };
    this.#predict = inTurn(
      withheld.prepare,
      grid.eachCell("dual energy", (cell, store) =>
        store(this.#predictions.at(cell), { dp: this.#heated(cell, this.#advected(cell)), ...this.#sense(cell) }),
      ),
    );
    this.correct = grid.eachCell("dual energy", (cell, store) => this.#correct(cell, store));
  }

  /** Call between the fluxes and the update, with the statistics of the step's start. */
  predict(statistics: Statistics): void {
    this.#ranges.velocity.value = velocityRange(statistics);
    this.#ranges.density.value = statistics.mostDensity - statistics.leastDensity;
    this.#ranges.hasVacuum.value = Number(holdsVacuum(statistics));
    this.#predict();
  }

  #correct(cell: Cell, store: Store): StatisticsReductions & { cells: Reduction } {
    const { flow } = this.transport;
    const [{ dp, share, warmth }, before] = [this.#predictions.at(cell), flow.conserved.at(cell)];
    const least = this.#leastPressure(cell);
    const adiabatic = { ...flow.state.at(cell), dp: f`max(${dp}, ${least})` };
    const [warm, cold] = [flow.state.at(cell), adiabatic].map((state) =>
      thermodynamics(flow.grid.problem.model, state, cell.background),
    );
    const { gain, kept } = equations({
      share,
      warmth,
      W: before.energy,
      adiabaticW: flow.grid.problem.model.conserved(adiabatic, cell.background).energy,
      withheld: this.withheld.carried(cell),
      most: f`${RELEASE} * max(0, ${warm.shiftedP}) / ${flow.grid.problem.model.eos.gruneisen(cold.rho, cold.p)}`,
      isUnresolved: this.acoustics.unresolved.flags.at(cell),
      isCold: f`${flow.coldLimit(cell, adiabatic)} > 2 * ${cold.c}^2`,
      isSpent: flow.grid.background.isLayered ? 0 : f`${dp} < ${least}`,
    })`
      heat = W - adiabaticW
      # A cold or unresolved cell's total energy may fall short even in a shock, which can only raise the entropy.
      # Gas with no pressure left keeps its heat, and refills its vacuum.
      weight = if(heat < 0, max(share, isUnresolved, isCold), share*(1 - isSpent))
      # Gas that has warmed up takes back what was withheld, a little in each step.
      released = if(warmth > 0 && most > 0, warmth*max(-most, min(most, withheld)), 0)
      gain = if(weight > 0, -weight*heat, 0) + released
      kept = withheld - gain`;
    const after = { ...before, energy: f`${before.energy} + ${gain}` };
    store(before.energy, after.energy);
    store(this.withheld.next.at(cell), kept);
    return { ...flow.storeState(cell, after, store), cells: ["sum", f`${gain} != 0`] };
  }

  /** For each side, the volume that leaves in unit time, as a share of the cell's; and the pressure of that gas. */
  #outflows(cell: Cell): (DensityAndPressure & { rate: Scalar })[] {
    return cell.sides.map(({ sign, face }) => {
      const [{ rho, p }, { mass }] = [this.acoustics.upwind.at(face), this.transport.fluxes.at(face)];
      return { rate: f`if(${mass} == 0, 0, ${sign} * ${mass} / (${rho} * ${cell.volume}))`, rho, p };
    });
  }

  /**
   * p' after a step of ∂β/∂t + div(βu) = 0, where β = p^(1/Γ) and Γ = ρc²/p is the cell's. In an ideal gas β/ρ is a function
   * of the entropy. Of all such functions, only this one leaves the pressure uniform across a contact.
   */
  #advected(cell: Cell): Scalar {
    const { grid, state, dt } = this.transport.flow;
    const { model } = grid.problem;
    const { shiftedP, bulkModulus } = thermodynamics(model, state.at(cell), cell.background);
    const gamma = f`${bulkModulus} / ${shiftedP}`;
    const beta = (p: Scalar): Scalar => f`max((${p} + ${model.eos.pInf}) / ${shiftedP}, 1e-290)^(1 / ${gamma})`;
    const outflow = sum(this.#outflows(cell), ({ rate, p }) => f`${rate} * ${beta(p)}`);
    const ofBackground = sum(cell.sides, ({ sign, face }) => {
      if (!this.transport.flow.movingBackground) return ZERO;
      const [{ rho, p }, { mass }] = [grid.background.faces.at(face), this.transport.flow.movingBackground.flux(face)];
      return f`${sign} * ${mass} / (${rho} * ${cell.volume}) * ${beta(p)}`;
    });
    return f`${state.at(cell).dp} + ${shiftedP} * expm1(${gamma} * log1p(-${dt} * (${outflow} - ${ofBackground})))`;
  }

  /** Adds what processes and sources do to the pressure, the sources by Heun's method. */
  #heated(cell: Cell, advected: Scalar): Scalar {
    const { flow, primitiveSource } = this.transport;
    const { model } = flow.grid.problem;
    const start = flow.state.at(cell);
    const dp = f`${advected} + ${flow.dt} * ${primitiveSource(cell).dp}`;
    if (!flow.system.source) return dp;
    const rate = (state: Primitive, time: Scalar): Scalar => {
      const toState = linearise((U) => model.primitive(U, cell.background), model.conserved(state, cell.background));
      return toState(flow.source(cell, state, time, "primitive")).dp;
    };
    const drho = f`${start.drho} + ${flow.dt} * (${primitiveSource(cell).drho} - ${this.transport.outflow(cell).mass} / ${cell.volume})`;
    const end = rate({ ...start, drho, dp }, f`${flow.time} + ${flow.dt}`);
    return f`${dp} + ${flow.dt} / 2 * (${end} - ${rate(start, flow.time)})`;
  }

  /** As p'. Less would be lost in the rounding of the background's pressure or of the other energies. */
  #leastPressure(cell: Cell): Scalar {
    const { grid, conserved } = this.transport.flow;
    const level = f`${cell.background.p} + ${grid.problem.model.eos.pInf}`;
    const share = grid.background.isLayered
      ? f`min(${LEAST_PRESSURE.ofBackground}, 1 + ${conserved.at(cell).mass} / ${cell.background.rho})`
      : f`max(${LEAST_PRESSURE.ofRounding}, min(${LEAST_PRESSURE.ofReference}, (${cell.background.rho} + ${conserved.at(cell).mass}) * ${this.#ranges.velocity}^2 / ${level}))`;
    return f`(${share} - 1) * ${level} + ${LEAST_PRESSURE.ofEnergy} * abs(${conserved.at(cell).energy})`;
  }

  /** Gas needs its entropy where it is cold, unresolved or on its way into a vacuum. */
  #sense(cell: Cell): Omit<Prediction, "dp"> {
    const { flow } = this.transport;
    const state = flow.state.at(cell);
    const { rho, shiftedP: p, bulkModulus: K, c } = thermodynamics(flow.grid.problem.model, state, cell.background);
    const { above, below } = sensors(flow, cell, flow.stateAt);
    const [coldness, isUnresolved] = [
      f`${flow.coldLimit(cell, state)} / ${c}^2`,
      this.acoustics.unresolved.flags.at(cell),
    ];
    const convergence = f`-${sum(this.#outflows(cell), ({ rate }) => rate)} / ${cell.inverseWidth}`;

    // An expansion into a vacuum has a front, which is steeper than any shock, and a thin, fast tail. Mixing would heat both
    // in every cell that they cross, and the heat would drive them ever faster.
    const { hasVacuum, density, velocity } = this.#ranges;
    const shockCompression = f`(${K} + ${p}) / max(${K} - ${p}, ${p} / 10)`;
    const [densest, thinnest] = [f`${rho} + ${above.drho}`, f`max(0, ${rho} + ${below.drho})`];
    const front = f`${hasVacuum} * ${reaches(densest, f`2 * ${shockCompression} * ${thinnest}`)}`;
    const slope = f`${hasVacuum} * ${reaches(above.dp, f`${STEEP} * ${p}`)} * ${reaches(above.drho, f`${STEEP} * ${rho}`)}`;
    const tail = f`${hasVacuum} * ${reaches(f`${TAIL.density} * ${density}`, rho)} * ${reaches(coldness, TAIL.coldness)}`;

    const compressed = reaches(convergence, f`${COMPRESSION} * max(${largest(above.u)}, -${smallest(below.u)})`);
    const least = f`max(${SHOCK_JUMP.pressure} * ${p}, ${SHOCK_JUMP.ram} * ${rho} * ${convergence}^2)`;
    const jumps = reaches(f`max(${above.dp}, -${below.dp})`, least);
    const collides = reaches(convergence, f`${COLLISION} * ${velocity}`);
    // An unresolved cell has large jumps even at rest.
    const isSupersonic = f`if(${isUnresolved}, ${reaches(convergence, c)}, 1)`;
    const shock = f`${compressed} * max((1 - ${tail}) * ${jumps}, ${collides}) * (1 - ${front}) * ${isSupersonic}`;
    const need = largest([reaches(coldness, 2), isUnresolved, slope, tail]);
    // Gas on its way into a vacuum is not yet warm in that sense.
    const warmth = f`(1 - ${need}) * max(1 - ${hasVacuum}, ${convergence} > 0)`;
    return { share: f`${need} * (1 - ${shock})`, warmth };
  }
}
