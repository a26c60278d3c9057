import { f, vec } from "../../../formula/notation.ts";
import { isZero, type Vector } from "../../../formula/scalar.ts";
import type { Primitive } from "../../../physics/model.ts";
import type { Slopes } from "../../fluid/reconstruction.ts";
import { sensors } from "../../fluid/sensors.ts";
import type { Cell } from "../../grid/cell.ts";
import type { Predictor } from "../treatment.ts";
import type { Workspace } from "./workspace.ts";

/** Damping is explicit, and at its full strength it would stir slow flow on irregular tetrahedra. */
const MAX_EDDY_DISSIPATION = 0.2;

/** The part of a cell's prediction that is the same for any fluid. */
export function predictor(
  work: Workspace,
  cell: Cell,
  slopes: Slopes,
  source: Primitive,
  stratification: Vector | undefined,
): Predictor {
  const { flow } = work;
  const { u } = flow.state.at(cell);
  const { shock, unsteadySpeed, ...sensed } = sensors(flow, cell, work.laggedAt);
  const dissipation = isZero(unsteadySpeed)
    ? sensed.dissipation
    : f`max(${sensed.dissipation}, min(${MAX_EDDY_DISSIPATION}, 2 * ${flow.dt} * ${unsteadySpeed} * ${cell.inverseWidth}))`;
  const { rate, mobility } = flow.forces.friction(cell);
  const damping = work.stretched.exist ? f`max(${dissipation}, ${work.stretched.dissipation(cell)})` : dissipation;
  const motion = {
    acceleration: vec`${mobility} * (${flow.explicitAcceleration(cell)} + ${source.u} - ${slopes.carried.u} - ${rate} * (${u} - ${cell.backgroundU}))`,
    shock,
    omega: work.rules.omega(cell, { shock, dissipation, divergence: slopes.divergence }),
    // On irregular cells, gravity waves as short as the mesh would grow. They travel at about N h, and are damped so.
    dissipation: stratification
      ? f`max(${damping}, ${u.length} * ${flow.dt} * sqrt(norm(${stratification}) * norm(${cell.gradPhi})))`
      : damping,
  };
  return { ...slopes, motion, source, stratification };
}
