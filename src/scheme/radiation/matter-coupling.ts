import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { minus, scale, sum } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import type { Moments } from "../../physics/radiation/m1.ts";
import type { Cell } from "../grid/cell.ts";
import { type BackwardEuler, sizeOf } from "./backward-euler.ts";
import { isMirror } from "./face-states.ts";
import type { Integrals } from "./step-control.ts";

/** Rates of change over a step. */
export interface Rates {
  readonly moments: Moments;
  readonly heat: Scalar;
  readonly force: Vector;
}

/** Gives the gas the energy and the momentum of a step that has been solved. */
export class MatterCoupling {
  /** Returns what the step control needs, for the radiation and for the gas's heat. */
  readonly run: () => readonly Integrals[];
  readonly accept: () => void;

  /** `lastRates` are those of the last accepted step. */
  constructor(
    { medium, moments, absorption, fluxes }: BackwardEuler,
    old: Field<Moments>,
    readonly lastRates: Table<Rates>,
  ) {
    const { grid, conserved, state, dt } = medium.flow;
    const newRates = grid.cellTable(lastRates.shape);
    this.accept = () => lastRates.copy(newRates);
    const impulse = (cell: Cell): Vector => {
      const faces = sum(cell.sides, ({ own }) => fluxes.sides.at(own).force);
      const force = vec`${faces} / ${cell.volume} + ${medium.streamingDrag(cell, moments.at(cell))}`;
      return scale(medium.setup.frozen ? 0 : dt, force);
    };
    const work = (cell: Cell): Scalar => f`dot(${state.at(cell).u}, ${impulse(cell)})`;

    // In a closed box, the energy error that the solve leaves is removed by rescaling all the moments alike.
    const isClosed = grid.boundaryFaces.every(({ boundary }) => isMirror(boundary));
    const rescaling = new Uniform(grid.team.heap);
    const energyBalance = grid.eachCell("radiation", (cell) => {
      const [{ E }, { heat, jacobian }] = [moments.at(cell), absorption.at(cell)];
      return {
        pressureDefect: ["sum", f`${cell.volume} * (${E} - ${old.at(cell).E} + ${heat} + ${work(cell)})`],
        response: ["sum", f`${cell.volume} * ${E} * (1 + ${jacobian.E})`],
      };
    });

    const transfer = grid.eachCell("radiation", (cell, store) => {
      const integral = (density: Scalar): Reduction => ["sum", f`${cell.volume} * ${density}`];
      const [solved, taken, gas] = [moments.at(cell), absorption.at(cell), conserved.at(cell)];
      const heat = f`${taken.heat} + ${rescaling} * ${solved.E} * ${taken.jacobian.E}`;
      const { temperature, capacity } = medium.absorber(cell, ZERO);
      const thermalEnergy = f`${capacity} * ${temperature}`;
      // The work at the old velocity leaves out |Δ(ρu)|²/(2ρ), which radiation and heat supply in proportion.
      const remainder = f`dot(${impulse(cell)}, ${impulse(cell)}) / (2 * (${cell.background.rho} + ${gas.mass}))`;
      const fraction = f`min(${remainder} / (${solved.E} + ${thermalEnergy}), 0.5)`;
      const next = scale(f`1 + ${rescaling} - ${fraction}`, solved);
      store(moments.at(cell), next);
      store(conserved.at(cell).momentum, vec`${gas.momentum} + ${impulse(cell)}`);
      store(conserved.at(cell).energy, f`${gas.energy} + (${heat} + ${work(cell)} + ${fraction} * ${solved.E})`);

      const rates = scale(f`1 / ${dt}`, { moments: minus(next, old.at(cell)), heat, force: impulse(cell) });
      const rateChange = minus(rates, lastRates.at(cell));
      store(newRates.at(cell), rates);
      return {
        radiation: integral(next.E),
        radiationRate: integral(sizeOf(rates.moments)),
        radiationRateChange: integral(sizeOf(rateChange.moments)),
        heat: integral(thermalEnergy),
        heatRate: integral(f`abs(${rates.heat})`),
        heatRateChange: integral(f`abs(${rateChange.heat})`),
      };
    });

    this.run = () => {
      if (isClosed) {
        const { pressureDefect, response } = energyBalance();
        rescaling.value = -pressureDefect / response;
      }
      const sums = transfer();
      return [
        { total: sums.radiation, rate: sums.radiationRate, rateChange: sums.radiationRateChange },
        { total: sums.heat, rate: sums.heatRate, rateChange: sums.heatRateChange },
      ];
    };
  }
}
