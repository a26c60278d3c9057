import { jacobian } from "../../../formula/derivative.ts";
import { f, vec } from "../../../formula/notation.ts";
import { Input, type Scalar, ZERO } from "../../../formula/scalar.ts";
import { each, leaves, minus, plus, scale, sum } from "../../../formula/tree.ts";
import { inTurn, type Store } from "../../../kernel/kernel.ts";
import type { Field } from "../../../kernel/storage.ts";
import { type Block, BlockSystem } from "../../../linear/block-system.ts";
import type { StoppingRule } from "../../../linear/outcome.ts";
import { IMPEDANCE_MARGIN } from "../../../physics/fluxes/flux.ts";
import { thermodynamics } from "../../../physics/thermodynamics.ts";
import type { Flow } from "../../fluid/flow.ts";
import type { Cell } from "../../grid/cell.ts";
import type { Face } from "../../grid/face.ts";
import { boundaryResponse, type Increment, innerResponse, noIncrement, type Response } from "./motion.ts";

/** What a solve leaves undone shows in the pressure magnified by 1/Mach², and no later step makes up for it. */
const STOP: StoppingRule = { relative: 1e-9, maxIterations: 2000 };

/** What leaves a cell through a side with no increments, A Π* n and A u*, and its derivative by the cell's own increment. */
interface Outgoing {
  readonly value: Increment;
  readonly slope: Block<Increment>;
}

/**
 * The implicit acoustic step of Chalons, Girardin and Kokh (2016), (5.27), for velocity and pressure together:
 *
 *     ρV δu/dt + Σ A Π* n = V (-ρ'∇φ),      ρV δp/(a² dt) + Σ A u* = 0
 *
 * Here a is the cell's own. The paper has each face's inside the sum, with which a moving contact makes sound.
 */
export class CoupledAcoustics {
  readonly increments: Field<Increment>;
  readonly #system: BlockSystem<Increment>;
  readonly #outgoing: Field<Outgoing>;
  readonly #assemble: () => void;
  readonly #takeUp: () => void;

  constructor(readonly flow: Flow) {
    const { grid } = flow;
    const shape = noIncrement(flow);
    this.increments = grid.cellField(shape);
    this.#system = new BlockSystem(grid.team, grid.layout.pattern(), shape, grid.layout.sideCount);
    this.#outgoing = grid.sideField({ value: shape, slope: leaves(shape).map(() => shape) });
    this.#assemble = inTurn(
      grid.eachFace(
        "matrix",
        (face, store) => this.#link(face, innerResponse(flow, face), store),
        (face, store) => this.#link(face, boundaryResponse(flow, face), store),
      ),
      grid.eachCell("matrix", (cell, store) => this.#fillRow(cell, store)),
    );
    this.#takeUp = inTurn(
      grid.eachCell("correction", (cell, store) => store(this.increments.at(cell), this.#system.solution.at(cell))),
      grid.exchange({ cells: [this.increments] }),
    );
  }

  /** Fills `increments` and returns the number of iterations, or throws a `SolveError`. */
  solve(): number {
    this.#assemble();
    const { iterations } = this.flow.grid.team.stopwatch.time("linear solver", () => this.#system.solve(STOP));
    this.#takeUp();
    return iterations;
  }

  #link(face: Face, response: Response, store: Store): void {
    const none = noIncrement(this.flow);
    const passing = (left: Increment, right: Increment): Increment => {
      const { speed, pressure } = response(left, right);
      return scale(face.area, { u: vec`${pressure} * ${face.normal}`, dp: speed });
    };
    const byLeft = matrixOf(none, (increment) => passing(increment, none));
    const byRight = matrixOf(none, (increment) => passing(none, increment));
    store(this.#outgoing.at(face.left.side), { value: passing(none, none), slope: byLeft });
    store(this.#system.blocks.at(face.left.side), byRight);
    if (face.range.start >= this.flow.grid.problem.mesh.faces.interiorCount) return;
    store(this.#outgoing.at(face.right.side), scale(-1, { value: passing(none, none), slope: byRight }));
    store(this.#system.blocks.at(face.right.side), scale(-1, byLeft));
  }

  #fillRow(cell: Cell, store: Store): void {
    const { grid, dt, hydrostatic, stateAt } = this.flow;
    const { rho, c, bulkModulus } = thermodynamics(grid.problem.model, stateAt(cell), cell.background);
    const rate = f`${cell.volume} / ${dt}`;
    const inertia = matrixOf(noIncrement(this.flow), ({ u, dp }) =>
      scale(rate, { u: vec`${rho} * ${u}`, dp: f`${dp} / (${IMPEDANCE_MARGIN ** 2} * ${bulkModulus})` }),
    );
    const { value, slope } = sum(cell.sides, ({ own }) => this.#outgoing.at(own));
    const gravitySource = { u: vec`${cell.volume} * ${hydrostatic.gravitySource(cell, stateAt(cell))}`, dp: ZERO };
    store(this.#system.diagonal.at(cell), plus(inertia, slope));
    store(this.#system.rhs.at(cell), minus(gravitySource, value));
    store(this.#system.weights.at(cell), {
      u: gravitySource.u.map(() => f`1 / (${rate} * ${rho} * ${c})`),
      dp: f`1 / ${rate}`,
    });
  }
}

/** The matrix of a function that is linear but for a constant. */
function matrixOf(shape: Increment, linear: (increment: Increment) => Increment): Block<Increment> {
  const unknowns = each([shape], (): Scalar => new Input("increment"));
  return jacobian(linear(unknowns), unknowns);
}
