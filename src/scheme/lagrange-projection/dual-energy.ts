import { linearise } from "../../formula/linearise.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest, smallest, sum } from "../../formula/tree.ts";
import type { Kernel, Pass, Reduction } from "../../kernel/kernel.ts";
import { type Table, Uniform } from "../../kernel/storage.ts";
import type { DensityAndPressure } from "../../physics/eos/eos.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { holdsVacuum, type Statistics, type StatisticsReductions, velocityRange } from "../fluid/flow.ts";
import { sensors } from "../fluid/sensors.ts";
import type { Cell } from "../grid/cell.ts";
import type { ThinGasAcoustics } from "./thin-gas.ts";
import type { Transport } from "./transport.ts";

/** How many cells took their pressure from the entropy, and the energy that this added. */
type Correction = Record<"cells" | "energy", Reduction>;

/** Gas that converges by this share of the velocity's jumps round the cell is compressed, and not just sheared. */
const COMPRESSION = 0.1;
/** Gas that converges by this share of the velocity's range over the mesh collides, though its pressure has yet to rise. */
const COLLISION = 0.1;
/** A shock has a jump in pressure of at least this share of the pressure, and of the ram pressure. */
const SHOCK_JUMP = 0.1;
/** A background's forces have single precision. */
const LEAST_PRESSURE = { ofBackground: 1e-5, ofReference: 1e-12, ofEnergy: 1e-14 };
/** Towards a vacuum, a fall in density and pressure of this share a cell is too steep for the total energy. */
const STEEP = 0.5;
/** The tail of an expansion has less than this share of the density's range, and a Mach number above about 4. */
const TAIL = { density: 0.05, coldness: 0.2 };

/** 0 up to half the threshold, and 1 from the threshold on. */
const reaches = (value: Scalar, threshold: Scalar | number): Scalar =>
  f`max(0, min(1, 2 * ${value} / (${threshold} + 1e-290) - 1))`;

/**
 * The dual-energy method. In cold gas the internal energy is a small difference of large terms, and their truncation
 * error would swamp it. Away from shocks, such gas takes its pressure from an entropy equation, and its total energy is
 * set to match. The entropy is found anew from each step's state, so there is nothing more to store.
 */
export class DualEnergy {
  readonly transport: Transport;
  /** For each cell, p' at the end of the step, and the weight that it gets against that of the total energy. */
  readonly #adiabatic: Table<{ readonly dp: Scalar; readonly weight: Scalar }>;
  /** Over the mesh: how far the density and the velocity vary, and 1 if some gas is a vacuum to the rest. */
  readonly #ranges: Readonly<Record<"density" | "velocity" | "hasVacuum", Uniform>>;
  readonly #predict: Pass;
  /** Call after the update. */
  readonly correct: Kernel<StatisticsReductions & Correction>;

  constructor(readonly acoustics: ThinGasAcoustics) {
    this.transport = acoustics.transport;
    const { flow } = this.transport;
    const { grid, conserved, state } = flow;
    this.#adiabatic = grid.cellTable({ dp: ZERO, weight: ZERO });
    const uniform = (): Uniform => new Uniform(grid.team.heap);
    this.#ranges = { density: uniform(), velocity: uniform(), hasVacuum: uniform() };
    this.#predict = grid.eachCell("dual energy", (cell, store) =>
      store(this.#adiabatic.at(cell), {
        dp: f`max(${this.#heated(cell, this.#advected(cell))}, ${this.#leastPressure(cell)})`,
        weight: this.#weight(cell),
      }),
    );
    this.correct = grid.eachCell("dual energy", (cell, store) => {
      const [{ dp, weight: share }, before] = [this.#adiabatic.at(cell), conserved.at(cell)];
      const { energy } = grid.problem.model.conserved({ ...state.at(cell), dp }, cell.background);
      // An unresolved cell's total energy may fall far short even in a shock, which can only raise the entropy.
      const weight = f`max(${share}, ${acoustics.unresolved.flags.at(cell)} && ${energy} > ${before.energy})`;
      const gain = f`if(${weight} > 0, ${weight} * (${energy} - ${before.energy}), 0)`;
      const after = { ...before, energy: f`${before.energy} + ${gain}` };
      store(before.energy, after.energy);
      return {
        ...flow.storeState(cell, after, store),
        cells: ["sum", f`${gain} != 0`],
        energy: ["sum", f`${cell.volume} * ${gain}`],
      };
    });
  }

  /** Call between the fluxes and the update, with the statistics of the step's start. */
  predict(statistics: Statistics): void {
    this.#ranges.velocity.value = velocityRange(statistics);
    this.#ranges.density.value = statistics.mostDensity - statistics.leastDensity;
    this.#ranges.hasVacuum.value = Number(holdsVacuum(statistics));
    this.#predict();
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
      return toState(flow.source(cell, state, time)).dp;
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
      : LEAST_PRESSURE.ofReference;
    return f`(${share} - 1) * ${level} + ${LEAST_PRESSURE.ofEnergy} * abs(${conserved.at(cell).energy})`;
  }

  /** Gas takes its entropy where it is cold, unresolved or on its way into a vacuum, but not in a shock. */
  #weight(cell: Cell): Scalar {
    const { flow } = this.transport;
    const state = flow.state.at(cell);
    const { rho, shiftedP: p, bulkModulus: K, c } = thermodynamics(flow.grid.problem.model, state, cell.background);
    const { above, below } = sensors(flow, cell, flow.stateAt);
    const [coldness, isUnresolved] = [flow.coldness(cell, state), this.acoustics.unresolved.flags.at(cell)];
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
    const jumps = reaches(f`max(${above.dp}, -${below.dp})`, f`${SHOCK_JUMP} * max(${p}, ${rho} * ${convergence}^2)`);
    const collides = reaches(convergence, f`${COLLISION} * ${velocity}`);
    // An unresolved cell has large jumps even at rest.
    const isSupersonic = f`if(${isUnresolved}, ${reaches(convergence, c)}, 1)`;
    const shock = f`${compressed} * max((1 - ${tail}) * ${jumps}, ${collides}) * (1 - ${front}) * ${isSupersonic}`;
    return f`max(${reaches(coldness, 2)}, ${isUnresolved}, ${slope}, ${tail}) * (1 - ${shock})`;
  }
}
