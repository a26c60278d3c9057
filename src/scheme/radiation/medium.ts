import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { ABSENT } from "../../kernel/place.ts";
import { firstOver } from "../../kernel/ranks.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import type { Absorber } from "../../physics/radiation/absorption.ts";
import { comovingFlux, type Moments } from "../../physics/radiation/m1.ts";
import { diffusiveFraction, isotropy, type Regime } from "../../physics/radiation/regime.ts";
import { type Thermodynamics, thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import { badInput } from "./faults.ts";
import type { RadiationBoundary, RadiationSetup } from "./setup.ts";

interface Matter {
  readonly opacity: Scalar;
  /** u/c */
  readonly beta: Vector;
  /** The change in β by the last radiation force, which the faces' speeds do not yet include. */
  readonly betaCorrection: Vector;
  readonly regime: Regime;
}

const isUnusable = (value: Scalar): Scalar => f`!(0 <= ${value} < ${Infinity})`;

/** The gas at the start of the radiation step. These coefficients are frozen during Newton's method. */
export class Medium {
  readonly cells: Field<Matter>;
  /** The ghost of a boundary holds the Tr that is given there, or 0. */
  readonly temperature: Field<Scalar>;
  /** Of each side's own gas at the mean temperature of the two, or a cold cell would halt a heat wave. */
  readonly faceOpacity: Field<Scalar>;
  /** Those that moved the gas. */
  readonly faceSpeeds: Field<Scalar>;
  /** How much of the last force to add to those speeds, where the radiation's bulk modulus exceeds the gas's. */
  readonly lag: Uniform;
  /** At which formulas are read: the end of the step. */
  readonly time: Scalar;
  /** Renews the fields, or says which of the user's values cannot be used. */
  readonly update: () => Fault | undefined;

  constructor(
    readonly flow: Flow,
    readonly setup: RadiationSetup,
    moments: Field<Moments>,
    lastRates: Table<{ readonly force: Vector }>,
  ) {
    const { grid } = flow;
    const ifMoving = setup.frozen ? ABSENT : ZERO;
    this.cells = grid.cellField<Matter>({
      opacity: ZERO,
      beta: moments.shape.G.map(() => ifMoving),
      betaCorrection: moments.shape.G.map(() => ifMoving),
      regime: { E: ZERO, isotropy: ZERO, emission: ZERO },
    });
    this.temperature = grid.cellField(ZERO);
    this.faceOpacity = grid.sideField(ZERO);
    this.faceSpeeds = grid.faceField(ifMoving);
    this.lag = new Uniform(grid.team.heap);
    this.time = f`${flow.time} + ${flow.dt}`;
    const opacityAt = (cell: Cell, temperature: Scalar): Scalar =>
      atPoint(setup.opacity(this.gas(cell).rho, temperature), cell.position(), this.time);

    const sampleCells = grid.eachCell("radiation", (cell, store) => {
      const { temperature } = this.absorber(cell, ZERO);
      const beta = vec`${flow.state.at(cell).u} * ${setup.frozen ? 0 : 1 / setup.c}`;
      const emission = f`${setup.a} * ${temperature}^4`;
      const regime = { E: moments.at(cell).E, isotropy: this.isotropy(moments.at(cell), beta), emission };
      const opacity = opacityAt(cell, temperature);
      store(this.temperature.at(cell), temperature);
      const { rho, bulkModulus } = this.gas(cell);
      const weight = f`1 - 1 / (1 + (${this.bulkModulus(cell, regime.E, opacity)} / ${bulkModulus})^2)`;
      const { force } = lastRates.at(cell);
      const betaCorrection = vec`${this.lag} * ${weight} * ${flow.dt} / (${rho} * ${setup.c}) * ${force}`;
      store(this.cells.at(cell), { opacity, beta, betaCorrection, regime });
      return { failures: ["sum", isUnusable(opacity)] };
    });
    const shareCells = grid.exchange({ cells: [this.cells, this.temperature] });
    const imposeBoundaries = grid.eachBoundaryFace((face, store) => {
      const given = atPoint((face.boundary.formulas as RadiationBoundary).Tr ?? ZERO, face.position, this.time);
      store(this.temperature.at(face.right.cell), given);
      return { failures: ["sum", isUnusable(given)] };
    });
    const faceOpacities = grid.eachCell("radiation", (cell, store) => {
      const failures = sum(cell.sides, ({ own, neighbour, isInner }) => {
        const [here, there] = [this.temperature.at(cell), this.temperature.at(neighbour)];
        // Incoming radiation warms the surface, but a vacuum does not cool it to zero.
        const beyond = f`if(${isInner()}, ${there}, max(${there}, ${here}))`;
        const opacity = opacityAt(cell, f`(${here} + ${beyond}) / 2`);
        store(this.faceOpacity.at(own), opacity);
        return isUnusable(opacity);
      });
      return { failures: ["sum", failures] };
    });
    const shareSides = grid.exchange({ sides: [this.faceOpacity] });

    this.update = () => {
      const { failures } = sampleCells();
      shareCells();
      const total = failures + (imposeBoundaries().failures ?? 0) + faceOpacities().failures;
      if (total > 0) return firstOver(grid.team.ranks, badInput(grid.layout, this));
      shareSides();
      return undefined;
    };
  }

  gas(cell: Cell): Thermodynamics {
    return thermodynamics(this.flow.grid.problem.model, this.flow.state.at(cell), cell.background);
  }

  /** A cell's gas once it has taken some heat. */
  absorber(cell: Cell, heat: Scalar): Absorber {
    const { eos } = this.flow.grid.problem.model;
    const { rho, p } = this.gas(cell);
    const heated = f`${p} + ${eos.pressureDeparture({ rho, p }, ZERO, heat)}`;
    return { heat, temperature: eos.temperature(rho, heated), capacity: eos.heatCapacity(rho, heated) };
  }

  /** The ρc² that the radiation trapped in a cell would give its gas, if that had no pressure of its own. */
  bulkModulus(cell: Cell, E: Scalar, opacity: Scalar): Scalar {
    const { temperature, capacity } = this.absorber(cell, ZERO);
    return f`min(1, ${opacity} / ${cell.inverseWidth}) * (4 / 3 * ${E})^2 / (${capacity} * ${temperature} + 4 * ${E})`;
  }

  /** The drag σF/c on the radiation that streams, per volume. That on the rest is in the faces' fluxes. */
  streamingDrag(cell: Cell, moments: Moments): Vector {
    const { opacity, beta, regime } = this.cells.at(cell);
    const share = diffusiveFraction({ ...regime, isotropy: this.isotropy(moments, beta) });
    return vec`${opacity} * (1 - ${share}) * ${comovingFlux(moments, beta)}`;
  }

  /** Without the asymptotic correction, no radiation counts as diffusing. */
  isotropy(moments: Moments, beta: Vector): Scalar {
    return this.setup.asymptotic ? isotropy(moments, beta) : ZERO;
  }
}
