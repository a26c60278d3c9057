import { dependsOn } from "../../formula/inspect.ts";
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { each, minus, plus } from "../../formula/tree.ts";
import { inTurn } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import { firstOver } from "../../kernel/ranks.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import { pointAt } from "../../mesh/vector.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { close } from "../fluid/boundary-states.ts";
import type { Flow } from "../fluid/flow.ts";
import type { BoundaryFace } from "../grid/face.ts";
import { brief, type Fault } from "../grid/fault.ts";
import { leastSquares } from "../grid/least-squares.ts";

/** A formula of x, y, z and t, for a density and a temperature. Only one that uses the temperature asks for it. */
export type Coefficient = (rho: Scalar, temperature: () => Scalar) => Scalar;

export interface Coefficients {
  /** μ, dynamic. */
  readonly viscosity?: Coefficient;
  /** κ */
  readonly conductivity?: Coefficient;
}

/** The variables whose gradients drive the fluxes. */
export interface DiffusedVariables {
  readonly u: Vector;
  readonly T: Scalar;
}

/** A coefficient of the momentum equation, and its counterpart in the energy equation. */
export type ViscousAndThermal = Readonly<Record<"viscous" | "thermal", Scalar>>;

/** How a boundary treats the temperature: holds it, or lets in a heat flux, which is zero unless given. */
export function holdsTemperature({ boundary }: BoundaryFace): boolean {
  return Boolean(boundary.formulas.T ?? (boundary.holdsVelocity && !boundary.isClosed));
}

/** The fluid as diffusion sees it, in cells and in ghosts. A ghost puts the boundary's value half way. */
export class Medium {
  /** That of the boundaries' values and of the coefficients. */
  readonly time: Uniform;
  readonly values: Field<DiffusedVariables>;
  readonly gradients: Field<readonly DiffusedVariables[]>;
  /** μ and κ; and ρ and ρ c_v. */
  readonly properties: Field<{ readonly conductance: ViscousAndThermal; readonly capacity: ViscousAndThermal }>;
  /** Brings all up to date with the flow's state. */
  readonly renew: () => void;
  #failures = 0;

  constructor(
    readonly flow: Flow,
    readonly coefficients: Coefficients,
  ) {
    const { grid, state } = flow;
    const { model } = grid.problem;
    const { viscosity, conductivity } = coefficients;
    const both = { viscous: viscosity ? ZERO : ABSENT, thermal: conductivity ? ZERO : ABSENT };
    this.time = new Uniform(grid.team.heap);
    this.values = grid.cellField({ u: state.shape.u.map(() => both.viscous), T: both.thermal });
    this.gradients = grid.cellField(state.shape.u.map(() => this.values.shape));
    this.properties = grid.cellField({ conductance: both, capacity: both });
    const sample = grid.eachCell("diffusion", (cell, store) => {
      const { rho, p } = thermodynamics(model, state.at(cell), cell.background);
      const T = (): Scalar => model.eos.temperature(rho, p);
      const [viscous, thermal] = [viscosity, conductivity].map((coefficient) => {
        const formula = coefficient?.(rho, T) ?? ZERO;
        return atPoint(formula, POSITION.some((x) => dependsOn(formula, x)) ? cell.position() : POSITION, this.time);
      });
      const capacity = { viscous: rho, thermal: conductivity ? model.eos.heatCapacity(rho, p) : ONE };
      store(this.values.at(cell), { u: state.at(cell).u, T: conductivity ? T() : ZERO });
      store(this.properties.at(cell), { conductance: { viscous, thermal }, capacity });
      return { failures: ["sum", f`!(${viscous} >= 0 && ${thermal} >= 0 && ${viscous} + ${thermal} < ${Infinity})`] };
    });
    this.renew = inTurn(
      () => {
        this.#failures = sample().failures;
      },
      grid.eachBoundaryFace((face, store) => {
        const [own, surface] = [this.values.at(face.left.cell), this.#surface(face)];
        store(this.values.at(face.right.cell), plus(surface, minus(surface, own)));
        store(this.properties.at(face.right.cell), this.properties.at(face.left.cell));
      }),
      grid.exchange({ cells: [this.values, this.properties] }),
      grid.eachCell("diffusion", (cell, store) => {
        const jumps = cell.sides.map(({ neighbour }) => minus(this.values.at(neighbour), this.values.at(cell)));
        store(this.gradients.at(cell), leastSquares(cell, jumps));
      }),
      grid.exchange({ cells: [this.gradients] }),
    );
  }

  /** A coefficient that is negative or not finite, if there is one. */
  findFault(): Fault | undefined {
    if (this.#failures === 0) return undefined;
    const { team, layout } = this.flow.grid;
    const names = (["viscosity", "conductivity"] as const).filter((name) => this.coefficients[name]);
    const { width } = this.properties;
    const values = this.properties.values.subarray(0, width * layout.ownCells);
    const at = values.findIndex((value, i) => i % width < names.length && !(value >= 0 && value < Infinity));
    const fault = {
      variable: names[at % width],
      position: pointAt(layout.mesh.cells.centroid, Math.floor(at / width)),
      problem: `is ${brief(values[at])}, and must be finite and not negative`,
    };
    return firstOver(team.ranks, at < 0 ? undefined : fault);
  }

  /** The harmonic mean between two cells, of which the first has this fraction of the distance. */
  conductance(left: Index, right: Index, share: Scalar): ViscousAndThermal {
    return each(
      [this.properties.at(left).conductance, this.properties.at(right).conductance],
      (a, b) => f`${a} * ${b} / (${share} * ${b} + (1 - ${share}) * ${a} + 1e-300)`,
    );
  }

  /** Into the fluid. */
  heatFlux(face: BoundaryFace): Scalar {
    return atPoint((face.boundary.formulas.heatFlux as Scalar | undefined) ?? ZERO, face.position, this.time);
  }

  /** The values half way to the ghost. That is the foot of the cell's normal, unless the boundary says otherwise. */
  #surface(face: BoundaryFace): DiffusedVariables {
    const { grid, stateAt } = this.flow;
    const { model, mesh } = grid.problem;
    const { boundary, left } = face;
    const { skew } = grid.spacing(face);
    const position = face.position.map((x, axis) => f`${x} - ${skew[mesh.axes.indexOf(axis as 0 | 1 | 2)] ?? 0}`);
    const { outside } = close(this.flow, { ...face, position }, stateAt, this.time);
    const own = this.values.at(left.cell);
    // A slip wall takes the cell's own tangential velocity, so it has no shear.
    const slipping = vec`${own.u} - dot(${own.u}, ${face.normal}) * ${face.normal}`;
    const u = boundary.holdsVelocity ? outside.u : boundary.isClosed ? slipping : own.u;
    if (!this.coefficients.conductivity) return { u, T: ZERO };
    if (boundary.formulas.T) return { u, T: atPoint(boundary.formulas.T as Scalar, position, this.time) };
    const { rho, p } = thermodynamics(model, outside, face.background);
    if (holdsTemperature(face)) return { u, T: model.eos.temperature(rho, p) };
    const kappa = this.properties.at(left.cell).conductance.thermal;
    return { u, T: f`${own.T} + if(${kappa} > 0, ${this.heatFlux(face)} * ${face.depth} / ${kappa}, 0)` };
  }
}
