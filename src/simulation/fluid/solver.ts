import { InputError } from "../../base/errors.ts";
import { type Sampler, sampler } from "../../kernel/sample.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import type { Team } from "../../kernel/team.ts";
import type { Patch } from "../../mesh/mesh.ts";
import { chooseBalance } from "../../scheme/fluid/balance-choice.ts";
import { Flow } from "../../scheme/fluid/flow.ts";
import type { Process } from "../../scheme/fluid/process.ts";
import { describePoint } from "../../scheme/grid/fault.ts";
import { Stepper, type StepperMemory } from "../../scheme/lagrange-projection/OLD-stepper.ts";
import type { Outcome, StepCounts } from "../../scheme/time/stepper.ts";
import { SetupError } from "../errors.ts";
import type { Fields, Load, SavedState, Solver, Totals } from "../solver.ts";
import { adviseOnBackground } from "./background.ts";
import { readFields } from "./fields.ts";
import { fluidGrid } from "./grid.ts";
import { checkRange, initialState } from "./initial.ts";
import { loadOn, totalsMeter, unsteadinessMeter } from "./measures.ts";
import type { FluidSetup } from "./setup.ts";

interface FluidState extends SavedState, StepperMemory {
  /** For each cell ρ', ρu and W'. */
  readonly amounts: Indexed;
}

/** A fluid under the Lagrange-projection scheme, at order 1 or 2. */
export class FluidSolver implements Solver {
  readonly totals: () => Totals;
  readonly unsteadiness: () => number;
  readonly #flow: Flow;
  readonly #processes: readonly Process[];
  readonly #stepper: Stepper;
  readonly #reference: Sampler | undefined;

  constructor(
    team: Team,
    readonly setup: FluidSetup,
  ) {
    const { mesh, reference } = setup;
    const { grid, initial } = fluidGrid(team, setup);
    const state = initialState(grid, initial);
    const { balance, note } = chooseBalance(grid, state, setup.balance);
    const flow = new Flow(grid, state, balance);
    checkRange(flow, initial);
    this.#flow = flow;
    this.#processes = setup.processes.map((start) => start(flow));
    this.#stepper = new Stepper(flow, setup.stepping, this.#processes);
    const fault = this.#stepper.prepare();
    if (fault) {
      const message = `at ${describePoint(mesh, fault.position)}, ${fault.variable} ${fault.problem}`;
      throw new SetupError(["boundaries", fault.boundary as string, fault.variable], message);
    }
    if (note) setup.onNote(note);
    this.totals = totalsMeter(flow, this.#processes);
    this.unsteadiness = unsteadinessMeter(flow, this.#processes);
    this.#reference = reference && sampler(team, [reference.rho, reference.p]);
  }

  get time(): number {
    return this.#flow.time.value;
  }

  get tally(): StepCounts {
    return this.#stepper.tally;
  }

  advance(until: number, exactPressure: boolean): Outcome {
    return this.#stepper.advance(until, exactPressure);
  }

  advise(): string | undefined {
    return adviseOnBackground(this.#flow.grid);
  }

  fields(cells?: ArrayLike<number>): Fields {
    const { drho, dp, ...whole } = readFields(this.#flow, cells);
    const departures = this.setup.background ? { drho, dp } : this.#fromReference(whole, cells);
    return Object.assign(whole, departures, ...this.#processes.map((process) => process.fields?.(cells)));
  }

  load(patch: Patch): Load {
    return loadOn(this.#stepper.transport, this.#processes, patch);
  }

  save(): FluidState {
    const { conserved } = this.#flow;
    return { time: this.time, amounts: perCell(conserved.read(), conserved.width), ...this.#stepper.save() };
  }

  restore({ time, amounts: conserved, ...memory }: FluidState): void {
    if (conserved.values.length !== this.setup.mesh.cells.count * this.#flow.conserved.width) {
      throw new InputError("the saved state belongs to another mesh");
    }
    this.#flow.time.value = time;
    this.#flow.conserved.write(conserved.values);
    this.#stepper.restore(memory);
  }

  #fromReference({ rho, p }: Fields, cells?: ArrayLike<number>): Fields {
    if (!this.#reference) return {};
    const { centroid } = this.setup.mesh.cells;
    const coordinate = (_: unknown, i: number): number => centroid[3 * (cells?.[Math.floor(i / 3)] ?? 0) + (i % 3)];
    const base = this.#reference(
      cells ? Float64Array.from({ length: 3 * cells.length }, coordinate) : centroid,
      this.time,
    );
    return { drho: rho.map((value, i) => value - base[0][i]), dp: p.map((value, i) => value - base[1][i]) };
  }
}
