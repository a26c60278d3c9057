import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { minus, scale, sum } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import type { Light } from "../../physics/radiation/m1.ts";
import type { Cell } from "../grid/cell.ts";
import { isMirror } from "./banks.ts";
import { type Equations, sizeOf } from "./equations.ts";
import type { Progress } from "./pace.ts";

/** Rates of change over a step. */
export interface Trend {
  readonly light: Light;
  readonly heat: Scalar;
  readonly force: Vector;
}

/** Gives the gas the heat and the push of a step that has been solved. */
export class Handover {
  /** Says how the light and the heat have progressed. */
  readonly run: () => readonly Progress[];
  readonly #newTrend: Table<Trend>;

  /** `trend` is that of the last step that stood. */
  constructor(
    { medium, light, uptake, tolls }: Equations,
    old: Field<Light>,
    readonly trend: Table<Trend>,
  ) {
    const { grid, conserved, state, dt } = medium.flow;
    this.#newTrend = grid.cellTable(trend.shape);
    const kick = (cell: Cell): Vector => {
      const faces = sum(cell.sides, ({ own }) => tolls.sides.at(own).force);
      const force = vec`${faces} / ${cell.volume} + ${medium.streamingDrag(cell, light.at(cell))}`;
      return scale(medium.setup.frozen ? 0 : dt, force);
    };
    const work = (cell: Cell): Scalar => f`dot(${state.at(cell).u}, ${kick(cell)})`;

    // In a closed box, what the solve left of the energy's balance is made up by brightening all the light alike.
    const isClosed = grid.boundaryFaces.every(({ boundary }) => isMirror(boundary));
    const brightening = new Uniform(grid.team.heap);
    const audit = grid.eachCell("radiation", (cell) => {
      const [{ E }, { heat, slope }] = [light.at(cell), uptake.at(cell)];
      return {
        pressureDefect: ["sum", f`${cell.volume} * (${E} - ${old.at(cell).E} + ${heat} + ${work(cell)})`],
        response: ["sum", f`${cell.volume} * ${E} * (1 + ${slope.E})`],
      };
    });

    const give = grid.eachCell("radiation", (cell, store) => {
      const integral = (density: Scalar): Reduction => ["sum", f`${cell.volume} * ${density}`];
      const [solved, taken, gas] = [light.at(cell), uptake.at(cell), conserved.at(cell)];
      const heat = f`${taken.heat} + ${brightening} * ${solved.E} * ${taken.slope.E}`;
      const { temperature, capacity } = medium.absorber(cell, ZERO);
      const warmth = f`${capacity} * ${temperature}`;
      // The work at the old velocity leaves out the kick's own energy, which the light and the gas pay as they can.
      const remainder = f`dot(${kick(cell)}, ${kick(cell)}) / (2 * (${cell.background.rho} + ${gas.mass}))`;
      const paid = f`min(${remainder} / (${solved.E} + ${warmth}), 0.5)`;
      const next = scale(f`1 + ${brightening} - ${paid}`, solved);
      store(light.at(cell), next);
      store(conserved.at(cell).momentum, vec`${gas.momentum} + ${kick(cell)}`);
      store(conserved.at(cell).energy, f`${gas.energy} + (${heat} + ${work(cell)} + ${paid} * ${solved.E})`);

      const rates = scale(f`1 / ${dt}`, { light: minus(next, old.at(cell)), heat, force: kick(cell) });
      const swerve = minus(rates, trend.at(cell));
      store(this.#newTrend.at(cell), rates);
      return {
        light: integral(next.E),
        lightRate: integral(sizeOf(rates.light)),
        lightSwerve: integral(sizeOf(swerve.light)),
        heat: integral(warmth),
        heatRate: integral(f`abs(${rates.heat})`),
        heatSwerve: integral(f`abs(${swerve.heat})`),
      };
    });

    this.run = () => {
      if (isClosed) {
        const { pressureDefect, response } = audit();
        brightening.value = -pressureDefect / response;
      }
      const sums = give();
      return (["light", "heat"] as const).map((name) => ({
        amount: sums[name],
        rate: sums[`${name}Rate`],
        swerve: sums[`${name}Swerve`],
      }));
    };
  }

  accept(): void {
    this.trend.copy(this.#newTrend);
  }
}
