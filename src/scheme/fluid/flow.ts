import { once } from "../../base/once.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, sum, zeros } from "../../formula/tree.ts";
import { type Folding, inTurn, type Kernel, type Store } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Balance } from "../balances/balance.ts";
import type { Cell } from "../grid/cell.ts";
import type { Grid } from "../grid/grid.ts";
import { Forces } from "./forces.ts";
import type { Profiles } from "./hydrostatic-reconstruction.ts";
import { Wind, windPush } from "./moving-background.ts";
import type { Treatment } from "./treatment.ts";

/** A rotation Ω limits the step as a flow of this rate, times Ω, does. */
const TURN_RATE = 4;
const DIFFUSION_MARGIN = 2;

type Extreme = "least" | "most";
type Measure =
  "failures" | "flowRate" | "gentleRate" | "soundRate" | `${Extreme}${"Density" | "Pressure" | `Velocity${number}`}`;

/** What is measured of each new state. A rate times a time step is a Courant number. The gentle rate may
 * stand for the flow's where the density is nearly even, and no cell may empty. */
export type Survey = Record<Measure, number>;
export type SurveyFolds = Record<Measure, Folding>;

export type StateAt = (cell: Index) => Primitive;

/** The fluid in every cell, and the clock. */
export class Flow {
  readonly amounts: Table<Conserved>;
  /** Before the step now under way, so that it can be taken back. */
  readonly previous: Table<Conserved>;
  /** Always follows from `amounts`. */
  readonly state: Field<Primitive>;
  readonly forces: Forces;
  readonly treatment: Treatment;
  readonly profile: Profiles;
  /** If the background flows or changes. */
  readonly wind: Wind | undefined;
  readonly stateAt: StateAt = (cell) => this.state.at(cell);
  /** 1 in cells that this step takes at first order, otherwise 0. */
  readonly demoted: Field<Scalar>;
  /** At the start of the step. */
  readonly time: Uniform;
  readonly dt: Uniform;
  readonly halfTime: Scalar;
  /** The least agitation of any cell, which is above 0 while the whole flow is sound. */
  readonly ringing: Uniform;
  /** Recomputes `state` after `amounts` was set. */
  readonly refresh: Kernel<SurveyFolds>;

  readonly #marking = once(() => {
    const { grid, state } = this;
    const marks = grid.cellField(ZERO);
    const fill = grid.eachCell("fallback", (cell, store) =>
      store(marks.at(cell), f`!${grid.problem.model.admissible(state.at(cell), cell.rest)}`),
    );
    return { marks, mark: inTurn(fill, grid.exchange({ cells: [marks] })) };
  });

  /** `state` holds the initial values, and becomes the flow's own. */
  constructor(
    readonly grid: Grid,
    state: Field<Primitive>,
    balance: Balance,
  ) {
    const vector = zeros(grid.problem.mesh.dimension);
    const energy = grid.problem.model.keepsEnergy ? ZERO : ABSENT;
    this.amounts = grid.cellTable<Conserved>({ mass: ZERO, momentum: vector, energy });
    this.previous = grid.cellTable(this.amounts.shape);
    this.state = state;
    this.demoted = grid.cellField(ZERO);
    this.time = new Uniform(grid.team.heap);
    this.dt = new Uniform(grid.team.heap);
    this.ringing = new Uniform(grid.team.heap);
    this.halfTime = f`${this.time} + ${this.dt} / 2`;
    this.forces = new Forces(grid, state, this.dt);
    this.treatment = grid.problem.treatment(this, balance);
    this.profile = this.treatment.profile;
    this.wind = grid.rest.moves ? new Wind(grid, state, this.amounts) : undefined;
    grid.eachCell("update", (cell, store) =>
      store(this.amounts.at(cell), grid.problem.model.conserved(state.at(cell), cell.rest)),
    )();
    this.refresh = grid.eachCell("update", (cell, store) => this.settle(cell, this.amounts.at(cell), store));
  }

  /** 1 in the cells whose state is not admissible, otherwise 0. */
  markFailures(): Field<Scalar> {
    const { mark, marks } = this.#marking();
    mark();
    return marks;
  }

  /** A cell's acceleration by all but friction, its unbalanced pressure and what the flow brings. */
  push(cell: Cell): Vector {
    const state = this.state.at(cell);
    return vec`${this.forces.coriolis(cell, state.u)} + ${this.profile.unheld(cell)} + ${windPush(this.grid, cell, state)}`;
  }

  /** Stores the state that follows from a cell's amounts, and surveys it. */
  settle(cell: Cell, amounts: Conserved, store: Store): SurveyFolds {
    const { model } = this.grid.problem;
    const state = model.primitive(amounts, cell.rest);
    store(this.state.at(cell), state);

    const { c } = thermodynamics(model, state, cell.rest);
    const flows = cell.sides.map(({ area }) => f`abs(dot(${area}, ${state.u}))`);
    const sweepRate = f`${sum(flows, (flow) => flow)} * (1 / ${cell.volume}) / 2`;
    // Where faces come in pairs, the half step looks round corners, and the axes add more nearly as a vector.
    const vectorRate = f`max(sqrt(dot(${flows}, ${flows}) / 2) * (1 / ${cell.volume}), 0.8 * ${sweepRate})`;
    const waveRate = this.treatment.pace?.waveRate(cell, state, sweepRate) ?? sweepRate;
    const flowRate = this.grid.problem.rotation
      ? f`max(${waveRate}, ${TURN_RATE} * ${this.forces.spin(cell)})`
      : waveRate;
    const signalSpeed = this.#signalSpeed(cell, state, c);
    const extremes = (name: string, value: Scalar): [string, Folding][] => [
      [`least${name}`, ["min", value]],
      [`most${name}`, ["max", value]],
    ];
    return {
      failures: ["sum", f`!${model.admissible(state, cell.rest)}`],
      flowRate: ["max", flowRate],
      gentleRate: [
        "max",
        cell.sides[0].span && !model.mayBeEmpty ? f`${flowRate} - ${sweepRate} + ${vectorRate}` : flowRate,
      ],
      soundRate: ["max", f`${flowRate} + ${signalSpeed} * ${cell.narrowness}`],
      ...Object.fromEntries([
        ...extremes("Density", state.drho),
        ...extremes("Pressure", state.dp),
        ...state.u.flatMap((component, axis) => extremes(`Velocity${axis}`, component)),
      ]),
    } as Record<string, Folding> as SurveyFolds;
  }

  #signalSpeed(cell: Cell, state: Primitive, c: Scalar): Scalar {
    const { friction, flux, model } = this.grid.problem;
    // Cold gas under gravity may gain more speed by falling through its cell than sound has.
    const fall = f`${model.isFilled(state)} * norm(${cell.slope}) / ${cell.narrowness}`;
    const free = largest([f`${IMPEDANCE_MARGIN} * ${c}`, f`sqrt(${fall})`]);
    if (!friction || !flux.isSplit) return free;
    // Against stiff friction, pressure diffuses instead of travelling, and gas falls no faster than g/α.
    return f`${free} * min(1, ${DIFFUSION_MARGIN} * ${free} * ${cell.narrowness} / ${this.forces.rate(cell, state)})`;
  }
}
