import { f } from "../../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { ABSENT, type Index } from "../../../kernel/place.ts";
import { type Field, type Records, Table, Uniform } from "../../../kernel/storage.ts";
import type { Primitive } from "../../../physics/model.ts";
import { hasForces } from "../../fluid/problem.ts";
import type { ImplicitRules, SplitFlow } from "../treatment.ts";
import { StretchedCells } from "./stretched-cells.ts";

/** What the predictor leaves in a cell for its faces. */
export interface Prediction {
  /** ρ' half a step on, were the pressure to stay Π°; and its derivative with respect to the pressure. */
  readonly drho: Scalar;
  readonly compressibility: Scalar;
  /** The acceleration by all but the pressure, T_u = -u·∇u above all, times the mobility that friction leaves. */
  readonly acceleration: Vector;
  /** Whole values at the start of the step. */
  readonly rho: Scalar;
  readonly c: Scalar;
  readonly beta: Scalar;
  /** From 0 in smooth flow to 1 at a shock or in a cell at first order. */
  readonly shock: Scalar;
  /** The weight ω of the new time level. */
  readonly omega: Scalar;
  /** How much to damp jumps in velocity beyond what the flow's speed does, from 0 to 1. */
  readonly dissipation: Scalar;
}

/** A face's part in the pressure equation: A β_f u* = flux - coupling [ψ]. On a boundary `boundaryCoupling` is the coupling too. */
export interface FaceCoefficients {
  readonly flux: Scalar;
  readonly coupling: Scalar;
  readonly boundaryCoupling: Scalar;
  readonly beta: Scalar;
}

/** The fields that the passes of an implicit step share. */
export class Workspace {
  readonly rules: ImplicitRules;
  readonly stretched: StretchedCells;
  /** What `pressure` stands for in a state. */
  readonly pressureVariable: "drho" | "dp";
  /** If not, β is 1. */
  readonly hasBeta: boolean;
  /** Means over a step: Π° and u° of the last one until the solve replaces them with Π and u*. */
  readonly pressure: Field<Scalar>;
  /** Less the background's. */
  readonly speed: Field<Scalar>;
  /** The middle of the step that `pressure` belongs to. */
  readonly pressureTime: Uniform;
  /** The weight ω of the new time level in smooth flow: 2/3 for BDF2 at a steady step, 1 for backward Euler. */
  readonly omega: Uniform;
  readonly predicted: Field<Prediction>;
  /** The half-step ρ' that gravity acts on. */
  readonly buoyancy: Field<Scalar>;
  /** G over the inertia. */
  readonly deceleration: Field<Vector>;
  /** The same for the skewness correction; another field only on stretched cells in 3D. */
  readonly skewGradient: Field<Vector>;
  /** The pressure that the cell would end the step with if not compressed, less the one that Π implies. */
  readonly pressureDefect: Table<Scalar>;
  readonly coefficients: Field<FaceCoefficients>;
  /** On open boundaries, Π* = pressureAtRest + β_f ψ - resistance u*. */
  readonly relations: Table<{ readonly pressureAtRest: Scalar; readonly resistance: Scalar }>;
  /** ψ = (Π - Π°)/β; zero in the ghosts of physical boundaries. */
  readonly correction: Field<Scalar>;

  constructor(
    readonly flow: SplitFlow,
    /** For each side, from the cell's equilibrium state to the face. */
    readonly changes: Records<Primitive>,
  ) {
    const { grid, state } = flow;
    const vector = state.shape.u;
    this.stretched = new StretchedCells(grid);
    this.pressureVariable = grid.problem.model.pressureVariable;
    this.hasBeta = hasForces(grid) || this.pressureVariable === "drho";
    this.pressure = grid.cellField(ZERO);
    this.speed = grid.faceField(ZERO);
    this.pressureTime = new Uniform(grid.team.heap);
    this.omega = new Uniform(grid.team.heap);
    this.predicted = grid.cellField({
      drho: ZERO,
      compressibility: ZERO,
      acceleration: vector,
      rho: ZERO,
      c: ZERO,
      beta: this.hasBeta ? ZERO : ABSENT,
      dissipation: ZERO,
      shock: ZERO,
      omega: ZERO,
    });
    this.buoyancy = grid.cellField(flow.treatment.hasBuoyancy ? ZERO : ABSENT);
    this.deceleration = grid.cellField(vector);
    const isAveraged = this.stretched.exist && grid.cells.some(({ averagesGradient }) => averagesGradient);
    this.skewGradient = isAveraged ? grid.cellField(vector) : this.deceleration;
    this.pressureDefect = grid.cellTable(ZERO);
    const boundaryCoupling = grid.boundaryFaces.every(({ boundary }) => boundary.isClosed) ? ABSENT : ZERO;
    this.coefficients = grid.faceField({
      flux: ZERO,
      coupling: ZERO,
      boundaryCoupling,
      beta: this.hasBeta ? ZERO : ABSENT,
    });
    const boundaries = grid.boundaryFaces.map(({ range }) => range);
    this.relations = new Table(grid.team.heap, boundaries, { pressureAtRest: ZERO, resistance: ZERO });
    this.correction = grid.cellField(ZERO);
    this.rules = flow.treatment.implicit(this);
  }

  /** The state that is reconstructed. The stored pressure holds the solver's residual, so Π° stands in for it. */
  readonly laggedAt = (cell: Index): Primitive => ({
    ...this.flow.state.at(cell),
    [this.pressureVariable]: this.pressure.at(cell),
  });

  /** The state whose unbalanced pressure drives the faces. */
  readonly drivingAt = (cell: Index): Primitive =>
    this.buoyancy.width > 0 ? { ...this.laggedAt(cell), drho: this.buoyancy.at(cell) } : this.laggedAt(cell);

  /** The density over the mobility: how hard a cell is to push during this step. */
  readonly inertia = (cell: Index): Scalar =>
    f`${this.predicted.at(cell).rho} / ${this.flow.forces.friction(cell).mobility}`;

  /** How much of the second-order terms to keep. */
  smoothness(shock: Scalar): Scalar {
    return this.flow.grid.problem.order === 1 ? ZERO : f`1 - ${shock}`;
  }
}
