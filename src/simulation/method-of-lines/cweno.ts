import { once } from "../../base/once.ts";
import { ZERO } from "../../formula/scalar.ts";
import { each, minus, plus, select } from "../../formula/tree.ts";
import { sampler } from "../../kernel/sample.ts";
import { meansOf } from "../../mesh/quadrature/points.ts";
import type { Cell } from "../../scheme/grid/cell.ts";
import type { CwenoOperator } from "../../scheme/method-of-lines/cweno/operator.ts";
import { RungeKutta } from "../../scheme/method-of-lines/integrator.ts";
import { readout } from "../../scheme/system/readout.ts";
import type { Values } from "../../scheme/system/system.ts";
import { RUNGE_KUTTA } from "../../scheme/time/runge-kutta.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import { errorsAgainst, type Norms } from "../norms.ts";
import type { FieldFormulas, Fields, SavedState } from "../solver.ts";
import { Solver } from "../solver.ts";

/** Each iteration of `matchMeans` reduces the error by a factor of about the change in the state from cell to cell. */
const MATCHING_ITERATIONS = 6;

/** High-order finite volumes. Every field is a mean over the cell, of the velocity and the pressure too. */
export class CwenoSolver<U, Q, A> extends Solver<U, Q, A> {
  /** Made when the fields are first read. */
  readonly #means = once(() => {
    const { reconstruction } = this.operator;
    const { inCells, problem } = reconstruction;
    const { grid, system } = problem;
    const meanIn = (cell: Cell): Values => {
      const aux = inCells.at(system.aux, cell);
      const fields = reconstruction.statesInside(cell).map((state, q) => system.fields(state, aux[q]));
      return inCells.average(cell, fields);
    };
    const means = grid.cellField(each([meanIn(grid.cells[0])], () => ZERO));
    const average = grid.eachCell("reading fields", (cell, store) => store(means.at(cell), meanIn(cell)));
    return { average, read: readout(this.integrator.solution, (_state, _aux, cell) => means.at(cell)) };
  });
  /** The time that the means belong to. A frame is read a slice at a time, and needs only one reconstruction. */
  #averagedAt = NaN;

  constructor(
    readonly operator: CwenoOperator<U, Q, A>,
    stepping: StepSettings,
    integrator = new RungeKutta(operator, RUNGE_KUTTA[operator.reconstruction.problem.order]),
  ) {
    super(integrator, stepping);
  }

  /**
   * For a start from one value a cell. Taking those as constant in the cell gives conserved variables of second order
   * only. This fixed-point iteration corrects them until the fields' means are the values given.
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
    for (let round = 0; round < MATCHING_ITERATIONS; round++) {
      reconstruction.run();
      correct();
      this.restore(this.save());
    }
  }

  override restore(saved: SavedState): void {
    this.#averagedAt = NaN;
    super.restore(saved);
  }

  override fields(cells?: ArrayLike<number>): Fields {
    if (this.#averagedAt !== this.time) {
      this.operator.reconstruction.run();
      this.#means().average();
    }
    this.#averagedAt = this.time;
    return this.#means().read(cells);
  }

  override errors(exact: FieldFormulas): Record<string, Norms> {
    const { inCells, problem } = this.operator.reconstruction;
    const { team, layout } = problem.grid;
    const positions = inCells.positions();
    return errorsAgainst({ mesh: layout.mesh, ranks: team.ranks }, this.fields(), exact, (formulas) =>
      sampler(team, formulas)(positions, this.time).map((values) => meansOf(inCells.points, values)),
    );
  }
}
