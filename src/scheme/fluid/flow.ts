import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, scale, sum } from "../../formula/tree.ts";
import type { Kernel, Reduction, Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Balance } from "../balances/balance.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace } from "../grid/face.ts";
import type { Point, Solution } from "../system/solution.ts";
import { cellPoint } from "../system/solution.ts";
import { recordInitial } from "./boundary-initial.ts";
import { Forces } from "./forces.ts";
import type { BalancedReconstruction } from "./hydrostatic-reconstruction.ts";
import { backgroundAcceleration, backgroundInertia, departurePull, MovingBackground } from "./moving-background.ts";
import type { FluidGrid } from "./problem.ts";
import type { FluidAuxiliary, FluidSystem } from "./system.ts";
import { fluidSystem } from "./system.ts";
import type { Treatment, TreatmentType } from "./treatment.ts";

/** A rotation Ω limits the step as a flow of this rate, times Ω, does. */
const TURN_RATE = 4;
const DIFFUSION_MARGIN = 2;
/** Above this Mach number the internal energy is less than a few per cent of the kinetic. */
const COLD_MACH = 10;
/** Gas is a vacuum to that which has this many times its density. */
export const VACUUM_RATIO = 3000;

type Extreme = "least" | "most";
type Measure =
  | "failures"
  | "coldness"
  | "thinnest"
  | "flowRate"
  | "vectorRate"
  | "soundRate"
  | `${Extreme}${"Density" | "Pressure" | `Velocity${number}`}`;

/** What is measured of each new state. A rate times a time step is a Courant number. `vectorRate` adds the axes as
 * a vector, and may stand for `flowRate` where the density is nearly even, and no cell may empty. `coldness` is positive
 * if any gas is cold, and `thinnest` is the least whole density. */
export type Statistics = Record<Measure, number>;
export type StatisticsReductions = Record<Measure, Reduction>;

/** The most that any component of the velocity varies over the mesh. */
export function velocityRange(measure: Statistics): number {
  const axes = [0, 1, 2].filter((axis) => `mostVelocity${axis}` in measure);
  return Math.max(...axes.map((axis) => measure[`mostVelocity${axis}`] - measure[`leastVelocity${axis}`]));
}

/** Whether some gas is a vacuum to the rest, by its density. */
export const holdsVacuum = ({ thinnest, leastDensity, mostDensity }: Statistics): boolean =>
  mostDensity - leastDensity > VACUUM_RATIO * thinnest;

export type StateAt = (cell: Index) => Primitive;

/** The fluid in every cell, and the clock. */
export class Flow<T extends Treatment = Treatment> implements Solution<Conserved, Primitive, FluidAuxiliary> {
  readonly system: FluidSystem;
  readonly perCell = 1;
  readonly points: readonly Point<FluidAuxiliary>[];
  readonly positions: Float64Array;
  readonly conserved: Table<Conserved>;
  readonly previous: Table<Conserved>;
  readonly state: Field<Primitive>;
  readonly forces: Forces;
  readonly treatment: T;
  readonly hydrostatic: BalancedReconstruction;
  /** If the background flows or changes. */
  readonly movingBackground: MovingBackground | undefined;
  readonly stateAt: StateAt = (cell) => this.state.at(cell);
  /** The initial state of the cell inside a face, if its condition needs that. */
  readonly initialAt: (face: BoundaryFace) => Primitive | undefined;
  readonly firstOrder: Field<Scalar>;
  /** At the start of the step. */
  readonly time: Uniform;
  readonly dt: Uniform;
  readonly halfTime: Scalar;
  /** The least dissipation of any cell, which is above 0 while the whole flow is sound. */
  readonly minDissipation: Uniform;
  /** Recomputes `state` after `conserved` was set. */
  readonly refresh: Kernel<StatisticsReductions>;

  /** `state` holds the initial values, and becomes the flow's own. */
  constructor(
    readonly grid: FluidGrid,
    state: Field<Primitive>,
    treatment: TreatmentType<T>,
    balance: Balance,
  ) {
    this.system = fluidSystem(grid.problem);
    this.conserved = grid.cellTable(this.system.shapes.conserved);
    this.previous = grid.cellTable(this.conserved.shape);
    this.state = state;
    this.firstOrder = grid.cellField(ZERO);
    this.time = new Uniform(grid.team.heap);
    this.dt = new Uniform(grid.team.heap);
    this.minDissipation = new Uniform(grid.team.heap);
    this.halfTime = f`${this.time} + ${this.dt} / 2`;
    this.points = grid.cells.map((cell) => cellPoint(cell, { ...cell, event: [] }));
    this.positions = grid.problem.mesh.cells.centroid;
    this.forces = new Forces(grid, state, this.dt);
    this.treatment = treatment(this, balance);
    this.hydrostatic = this.treatment.hydrostatic;
    this.initialAt = recordInitial(this, this.treatment);
    this.movingBackground = grid.background.moves ? new MovingBackground(grid, state, this.conserved) : undefined;
    grid.eachCell("update", (cell, store) =>
      store(this.conserved.at(cell), grid.problem.model.conserved(state.at(cell), cell.background)),
    )();
    this.refresh = grid.eachCell("update", (cell, store) => this.storeState(cell, this.conserved.at(cell), store));
  }

  /** What the problem's sources give a cell, per volume and time. */
  source(cell: Cell, state: Primitive, time: Scalar, form?: "primitive"): Conserved {
    return (
      this.system.source?.(state, { ...cell, event: [...cell.position(), time] }, form) ??
      scale(0, this.conserved.shape)
    );
  }

  /** The acceleration that they give it now, if there are any. */
  get sourceAcceleration(): ((cell: Cell) => Vector) | undefined {
    return (
      this.system.source &&
      ((cell) => {
        const state = this.state.at(cell);
        const { mass, momentum } = this.source(cell, state, this.time);
        return vec`(${momentum} - ${mass} * ${state.u}) / (${cell.background.rho} + ${state.drho})
          + ${departurePull(this.grid, cell, state)}`;
      })
    );
  }

  /** A cell's acceleration by all but friction, its unbalanced pressure and what the flow brings. */
  explicitAcceleration(cell: Cell): Vector {
    const state = this.state.at(cell);
    return vec`${this.forces.coriolis(cell, state.u)} + ${this.hydrostatic.netAcceleration(cell)} + ${backgroundAcceleration(this.grid, cell, state)}`;
  }

  /** Stores the state that follows from a cell's conserved variables, and measures it. */
  storeState(cell: Cell, conserved: Conserved, store: Store): StatisticsReductions {
    const { model } = this.grid.problem;
    const state = model.primitive(conserved, cell.background);
    store(this.state.at(cell), state);

    const { rho, c } = thermodynamics(model, state, cell.background);
    const flows = cell.sides.map(({ area }) => f`abs(dot(${area}, ${state.u}))`);
    const advectionRate = f`${sum(flows, (flow) => flow)} * (1 / ${cell.volume}) / 2`;
    // Where faces come in pairs, the half step looks round corners, and the axes add more nearly as a vector.
    const diagonalRate = f`max(sqrt(dot(${flows}, ${flows}) / 2) * (1 / ${cell.volume}), 0.8 * ${advectionRate})`;
    const waveRate = this.treatment.waves?.waveRate(cell, state, advectionRate) ?? advectionRate;
    const flowRate = this.grid.problem.rotation
      ? f`max(${waveRate}, ${TURN_RATE} * ${this.forces.spin(cell)})`
      : waveRate;
    const signalSpeed = this.#signalSpeed(cell, state, c);
    const extremes = (name: string, value: Scalar): [string, Reduction][] => [
      [`least${name}`, ["min", value]],
      [`most${name}`, ["max", value]],
    ];
    return {
      failures: ["sum", f`!${model.admissible(state, cell.background)}`],
      coldness: ["max", f`${this.coldLimit(cell, state)} - ${c}^2`],
      thinnest: ["min", rho],
      flowRate: ["max", flowRate],
      vectorRate: [
        "max",
        cell.sides[0].toNeighbour && !model.mayBeEmpty ? f`${flowRate} - ${advectionRate} + ${diagonalRate}` : flowRate,
      ],
      soundRate: ["max", f`${flowRate} + ${signalSpeed} * ${cell.inverseWidth}`],
      ...Object.fromEntries([
        ...extremes("Density", state.drho),
        ...extremes("Pressure", state.dp),
        ...state.u.flatMap((component, axis) => extremes(`Velocity${axis}`, component)),
      ]),
    } as Record<string, Reduction> as StatisticsReductions;
  }

  /** Where c² is below this, errors in the other energies would swamp the internal, and the gas counts as cold. */
  coldLimit(cell: Cell, { u }: Primitive): Scalar {
    const { model, friction } = this.grid.problem;
    if (model.mayBeEmpty) return ZERO;
    // In a frame that turns with a disc the gas is slow, but the work of the weight that its orbits hold up is as large as ever.
    const gravity = this.grid.background.moves
      ? backgroundInertia(this.grid, cell)
      : scale(friction ? 0 : 1, cell.gradPhi);
    const fall = f`norm(${gravity}) / ${cell.inverseWidth}`;
    return f`dot(${u}, ${u}) * ${1 / COLD_MACH ** 2} + ${fall}`;
  }

  #signalSpeed(cell: Cell, state: Primitive, c: Scalar): Scalar {
    const { friction, flux, model } = this.grid.problem;
    // Cold gas under gravity may gain more speed by falling through its cell than sound has.
    const fall = f`${model.isFilled(state)} * norm(${cell.gradPhi}) / ${cell.inverseWidth}`;
    const free = largest([f`${IMPEDANCE_MARGIN} * ${c}`, f`sqrt(${fall})`]);
    if (!friction || !flux.isSplit) return free;
    // Against stiff friction, pressure diffuses instead of travelling, and gas falls no faster than g/α.
    return f`${free} * min(1, ${DIFFUSION_MARGIN} * ${free} * ${cell.inverseWidth} / ${this.forces.rate(cell, state)})`;
  }
}
