import type { Scalar } from "../formula/scalar.ts";
import { minus, plus } from "../formula/tree.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { atPoint } from "../kernel/sample.ts";
import type { Field } from "../kernel/storage.ts";
import type { Primitive } from "../physics/model.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import type { Closure } from "./boundaries/boundary.ts";
import { extend } from "./extension.ts";
import type { BoundaryFace } from "./face.ts";
import type { Flow, StateAt } from "./flow.ts";

/** Asks a face's boundary condition, given the cells' states and, if it is known better, the fluid just inside. */
export function close(flow: Flow, face: BoundaryFace, stateAt: StateAt, time: Scalar, inside?: Primitive): Closure {
  const { model, mesh } = flow.grid.problem;
  const at = (formula: Scalar): Scalar => atPoint(formula, face.position, time);
  const nearest = liftedTo(flow, face, stateAt);
  return face.boundary.close({
    model,
    inside: inside ?? nearest,
    nearest,
    cell: thermodynamics(model, flow.stateAt(face.left.cell), face.cell.rest),
    rest: face.rest,
    normal: face.normal,
    depth: face.depth,
    curvature: face.curvature,
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
}

/** The ghost's state that puts the boundary's own half way between it and the cell. */
export function ghostState(flow: Flow, face: BoundaryFace, stateAt: StateAt, time: Scalar): Primitive {
  const { hydrostatics, problem } = flow.grid;
  const [own, nearest] = [stateAt(face.left.cell), liftedTo(flow, face, stateAt)];
  const whole = thermodynamics(problem.model, flow.stateAt(face.left.cell), face.cell.rest);
  const inside = extend(hydrostatics, face.inland, [own, nearest], stateAt, whole);
  const { outside, surface = outside } = close(flow, face, stateAt, time, inside);
  return plus(surface, minus(surface, nearest));
}

/** The passes that bring up to date all ghosts of a state that is held in `fields`, whose pressure may be older. */
export function ghostPasses(
  flow: Flow,
  stateAt: StateAt,
  fields: readonly Field<unknown>[],
  pressureTime: Scalar = flow.time,
): Kernel[] {
  return [
    flow.grid.eachBoundaryFace((face, store) => {
      const { dp } = ghostState(flow, face, stateAt, pressureTime);
      store(stateAt(face.right.cell), { ...ghostState(flow, face, stateAt, flow.time), dp });
    }),
    flow.grid.exchange({ cells: fields }),
  ];
}

function liftedTo({ grid }: Flow, { left }: BoundaryFace, stateAt: StateAt): Primitive {
  return grid.hydrostatics.lifted(stateAt(left.cell), left.lift);
}
