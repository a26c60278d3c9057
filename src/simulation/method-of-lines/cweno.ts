import { minus, plus, select } from "../../formula/tree.ts";
import { sampler } from "../../kernel/sample.ts";
import { meansOf } from "../../mesh/quadrature/points.ts";
import type { CwenoOperator } from "../../scheme/method-of-lines/cweno/operator.ts";
import type { LinesStepper } from "../../scheme/method-of-lines/integrator.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import type { Outcome } from "../../scheme/time/stepper.ts";
import { fieldsMeter } from "../measures.ts";
import { errorsAgainst, type Norms } from "../norms.ts";
import type { FieldFormulas, Fields } from "../solver.ts";
import { LinesSolver } from "./solver.ts";

/** Each gains a factor of about the change in the state from cell to cell. */
const MATCHING_ROUNDS = 6;

/** High-order finite volumes. Every field is a mean over the cell, of the velocity and the pressure too. */
export class CwenoSolver<U, Q, A> extends LinesSolver<U, Q, A> {
  readonly #means: ReturnType<typeof fieldsMeter>;
  /** A frame is read a slice at a time, and needs only one reconstruction. */
  #isReconstructed = false;

  constructor(
    override readonly operator: CwenoOperator<U, Q, A>,
    stepping: StepSettings,
    stepper?: LinesStepper<U, Q, A>,
  ) {
    const { reconstruction } = operator;
    const { inCells, problem } = reconstruction;
    const { system } = problem;
    super(operator, problem.order, stepping, stepper);
    this.#means = fieldsMeter(operator, (_, cell) => {
      const auxs = inCells.at(system.aux, cell);
      return inCells.average(
        cell,
        reconstruction.statesInside(cell).map((state, q) => system.fields(state, auxs[q])),
      );
    });
  }

  /**
   * For a start from one value a cell. Those values were spread evenly, which gives amounts of second order only. This
   * corrects the amounts until the fields' means are the values given.
   */
  matchMeans(): void {
    const { reconstruction, unknowns } = this.operator;
    const { grid, system, conserved } = unknowns;
    const { inCells } = reconstruction;
    const given = grid.cellTable(conserved.shape);
    grid.eachCell("update", (cell, store) => store(given.at(cell), conserved.at(cell)))();
    const correct = grid.eachCell("update", (cell, store) => {
      const state = inCells.average(cell, reconstruction.statesInside(cell));
      const spread = inCells.at(system.aux, cell).map((aux) => system.conserved(state, aux));
      const next = plus(conserved.at(cell), minus(given.at(cell), inCells.average(cell, spread)));
      const aux = inCells.mean(system.aux, cell);
      store(conserved.at(cell), select(system.admissible(system.primitive(next, aux), aux), next, conserved.at(cell)));
    });
    for (let round = 0; round < MATCHING_ROUNDS; round++) {
      reconstruction.run();
      correct();
      this.restore(this.save());
    }
  }

  override advance(until: number, exactPressure: boolean): Outcome {
    this.#isReconstructed = false;
    return super.advance(until, exactPressure);
  }

  override restore(state: Parameters<LinesSolver<U, Q, A>["restore"]>[0]): void {
    this.#isReconstructed = false;
    super.restore(state);
  }

  override fields(cells?: ArrayLike<number>): Fields {
    if (!this.#isReconstructed) this.operator.reconstruction.run();
    this.#isReconstructed = true;
    return this.#means(1, cells);
  }

  errors(exact: FieldFormulas): Record<string, Norms> {
    const { inCells, problem } = this.operator.reconstruction;
    const { team, layout } = problem.grid;
    const positions = inCells.positions();
    return errorsAgainst({ mesh: layout.mesh, ranks: team.ranks }, this.fields(), exact, (formulas) =>
      sampler(team, formulas)(positions, this.time).map((values) => meansOf(inCells.points, values)),
    );
  }
}
