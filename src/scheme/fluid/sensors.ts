import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { isZero, ZERO } from "../../formula/scalar.ts";
import { largest, smallest, sum } from "../../formula/tree.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell } from "../grid/cell.ts";
import { localBounds } from "../grid/slopes.ts";
import type { Flow, StateAt } from "./flow.ts";
import { jumps } from "./jumps.ts";

/** An unbalanced jump between cells of this share of the pressure counts as a shock. */
const SHOCK_JUMP = 0.1;
/** From this multiple of the pressure to twice that, slopes fade out. */
const STRONG_JUMP = 4;
/** Keeps 0/0 at 0 in uniform flow. */
const TINY = 1e-290;

/** What a cell's neighbours say about the flow round it. In slow smooth flow none of it has any effect. */
export interface Sensors {
  /** The largest jumps up and down to a neighbour; zero if there is none that way. */
  readonly above: Primitive;
  readonly below: Primitive;
  /** 1 at a shock and in a cell that is empty or at first order; in smooth flow it vanishes like h² Mach⁴. */
  readonly shock: Scalar;
  /**
   * 1 where there is a shock or sound, and about Mach² in eddies. Sound needs the full dissipation that the low-Mach
   * correction removes: without it, irregular cells leave first-order noise in the velocity.
   */
  readonly dissipation: Scalar;
  /** The largest jump in pressure, as a multiple of the lowest pressure. */
  readonly strength: Scalar;
  /** 1 or 0. */
  readonly converges: Scalar;
  /**
   * The speed [p]/(ρ[u]), less the 2|u| that a steady eddy may have. Where gradients are averaged, they are not the adjoint
   * of the divergence, and an eddy as small as the mesh may grow in gas at rest. It then shows this speed, and is damped at it.
   */
  readonly unsteadySpeed: Scalar;
  /** The most of its slopes that the cell may keep: 1, but 0 in a very strong shock and in a cell that is empty or at first order. */
  readonly flattening: Scalar;
}

export function sensors(flow: Flow, cell: Cell, stateAt: StateAt): Sensors {
  const { grid, state, firstOrder, minDissipation } = flow;
  const [{ model }, rules] = [grid.problem, flow.treatment.slopes];
  const differences = jumps(flow, cell, stateAt);
  const extremes = localBounds(differences);
  const [above, below] = [extremes.above, extremes.below].map((jump) => ({
    ...jump,
    dp: rules.pressureJump(cell, jump),
  }));
  const plain = model.mayBeEmpty
    ? f`max(${firstOrder.at(cell)}, !${model.isFilled(state.at(cell))})`
    : firstOrder.at(cell);
  const { rho, shiftedP, bulkModulus } = thermodynamics(model, state.at(cell), cell.background);
  const pressureJump = f`max(${above.dp}, -${below.dp})`;
  const velocityJump = f`max(${largest(above.u)}, -${smallest(below.u)})`;
  const strength = f`${pressureJump} / max(${shiftedP} + ${below.dp}, ${shiftedP} / 128)`;
  const reaching = (jump: number): Scalar => f`max(${plain}, min(1, ${strength} * ${1 / jump})^2)`;
  const shock = reaching(SHOCK_JUMP);
  const sound = f`min(1, ${pressureJump}^2 / (${rho} * ${bulkModulus} * ${velocityJump}^2 + ${TINY}))`;
  const divergence = sum(cell.sides, ({ area }, s) => f`dot(${area}, ${differences[s].u})`);
  const unsteadySpeed =
    cell.averagesGradient && grid.problem.order === 2
      ? f`max(0, ${pressureJump} / (${rho} * ${velocityJump} + ${TINY}) - 2 * norm(${state.at(cell).u}))`
      : ZERO;
  // In a closed domain, explicit steps damp such eddies enough as it is.
  const isClosed = grid.boundaryFaces.every(({ boundary }) => boundary.isClosed);
  const soundOrUnsteady =
    isClosed || isZero(unsteadySpeed)
      ? sound
      : f`max(${sound}, min(1, ${unsteadySpeed} * sqrt(${rho} / ${bulkModulus})))`;
  return {
    strength,
    converges: f`${divergence} < 0`,
    unsteadySpeed,
    above,
    below,
    shock: rules.shockJump ? reaching(rules.shockJump) : shock,
    dissipation: grid.problem.order === 1 ? shock : f`max(${shock}, ${soundOrUnsteady}, ${minDissipation})`,
    flattening: f`max(0, min(1 - ${plain}, 2 - ${strength} * ${1 / STRONG_JUMP}))`,
  };
}
