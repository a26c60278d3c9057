import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { ABSENT } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import type { Absorber } from "../../physics/radiation/absorption.ts";
import { comovingFlux, type Light } from "../../physics/radiation/m1.ts";
import { type Ambience, diffuseShare, isotropy } from "../../physics/radiation/regime.ts";
import { type Thermodynamics, thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import { badInput } from "./faults.ts";
import type { Illumination, RadiationSetup } from "./setup.ts";

interface Matter {
  readonly opacity: Scalar;
  /** u/c */
  readonly drift: Vector;
  /** What the faces' speeds lack of the light's last push, over c. */
  readonly arrears: Vector;
  readonly ambience: Ambience;
}

const isUnusable = (value: Scalar): Scalar => f`!(0 <= ${value} < ${Infinity})`;

/** The gas as the light finds it at the start of a step. What is here stays fixed while Newton's method works. */
export class Medium {
  readonly cells: Field<Matter>;
  /** The ghost of a boundary holds the Tr that is given there, or 0. */
  readonly temperature: Field<Scalar>;
  /** Of each side's own gas at the mean temperature of the two, or a cold cell would halt a heat wave. */
  readonly faceOpacity: Field<Scalar>;
  /** Those that moved the gas. */
  readonly faceSpeeds: Field<Scalar>;
  /** The share of the last push to add to those speeds, where the light is stiffer than the gas. */
  readonly lag: Uniform;
  /** At which formulas are read: the end of the step. */
  readonly time: Scalar;
  /** Renews the fields, or says which of the user's values cannot be used. */
  readonly look: () => Fault | undefined;

  constructor(
    readonly flow: Flow,
    readonly setup: RadiationSetup,
    light: Field<Light>,
    trend: Table<{ readonly force: Vector }>,
  ) {
    const { grid } = flow;
    const ifMoving = setup.frozen ? ABSENT : ZERO;
    this.cells = grid.cellField<Matter>({
      opacity: ZERO,
      drift: light.shape.G.map(() => ifMoving),
      arrears: light.shape.G.map(() => ifMoving),
      ambience: { E: ZERO, isotropy: ZERO, glow: ZERO },
    });
    this.temperature = grid.cellField(ZERO);
    this.faceOpacity = grid.sideField(ZERO);
    this.faceSpeeds = grid.faceField(ifMoving);
    this.lag = new Uniform(grid.team.heap);
    this.time = f`${flow.time} + ${flow.dt}`;
    const opacityAt = (cell: Cell, temperature: Scalar): Scalar =>
      atPoint(setup.opacity(this.gas(cell).rho, temperature), cell.position(), this.time);

    const describe = grid.eachCell("radiation", (cell, store) => {
      const { temperature } = this.absorber(cell, ZERO);
      const drift = vec`${flow.state.at(cell).u} * ${setup.frozen ? 0 : 1 / setup.c}`;
      const glow = f`${setup.a} * ${temperature}^4`;
      const ambience = { E: light.at(cell).E, isotropy: this.isotropy(light.at(cell), drift), glow };
      const opacity = opacityAt(cell, temperature);
      store(this.temperature.at(cell), temperature);
      const { rho, bulkModulus } = this.gas(cell);
      const sway = f`1 - 1 / (1 + (${this.bulkModulus(cell, ambience.E, opacity)} / ${bulkModulus})^2)`;
      const arrears = vec`${this.lag} * ${sway} * ${flow.dt} / (${rho} * ${setup.c}) * ${trend.at(cell).force}`;
      store(this.cells.at(cell), { opacity, drift, arrears, ambience });
      return { failures: ["sum", isUnusable(opacity)] };
    });
    const shareCells = grid.exchange({ cells: [this.cells, this.temperature] });
    const surround = grid.eachBoundaryFace((face, store) => {
      const given = atPoint((face.boundary.formulas as Illumination).Tr ?? ZERO, face.position, this.time);
      store(this.temperature.at(face.right.cell), given);
      return { failures: ["sum", isUnusable(given)] };
    });
    const bridge = grid.eachCell("radiation", (cell, store) => {
      const failures = sum(cell.sides, ({ own, neighbour, isInner }) => {
        const [here, there] = [this.temperature.at(cell), this.temperature.at(neighbour)];
        // Light from outside warms the surface, but its absence does not chill it to nothing.
        const beyond = f`if(${isInner()}, ${there}, max(${there}, ${here}))`;
        const opacity = opacityAt(cell, f`(${here} + ${beyond}) / 2`);
        store(this.faceOpacity.at(own), opacity);
        return isUnusable(opacity);
      });
      return { failures: ["sum", failures] };
    });
    const shareSides = grid.exchange({ sides: [this.faceOpacity] });

    this.look = () => {
      const { failures } = describe();
      shareCells();
      if (failures + (surround().failures ?? 0) + bridge().failures > 0) return badInput(grid, this);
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

  /** The ρc² that the light trapped in a cell would give its gas, if that had no pressure of its own. */
  bulkModulus(cell: Cell, E: Scalar, opacity: Scalar): Scalar {
    const { temperature, capacity } = this.absorber(cell, ZERO);
    return f`min(1, ${opacity} / ${cell.inverseWidth}) * (4 / 3 * ${E})^2 / (${capacity} * ${temperature} + 4 * ${E})`;
  }

  /** The drag σF/c on the light that streams, per volume. That on the rest is the faces' affair. */
  streamingDrag(cell: Cell, light: Light): Vector {
    const { opacity, drift, ambience } = this.cells.at(cell);
    const share = diffuseShare({ ...ambience, isotropy: this.isotropy(light, drift) });
    return vec`${opacity} * (1 - ${share}) * ${comovingFlux(light, drift)}`;
  }

  /** Without the asymptotic correction, no light counts as diffusing. */
  isotropy(light: Light, drift: Vector): Scalar {
    return this.setup.asymptotic ? isotropy(light, drift) : ZERO;
  }
}
