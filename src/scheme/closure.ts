import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import type { Index } from "../kernel/place.ts";
import { atPoint } from "../kernel/sample.ts";
import type { Primitive } from "../physics/model.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import type { Closure } from "./boundaries/boundary.ts";
import type { BoundaryFace } from "./face.ts";
import type { Flow } from "./flow.ts";

export type StateAt = (cell: Index) => Primitive;

/** Asks a face's boundary condition, given the fluid just inside. */
export function close(flow: Flow, face: BoundaryFace, inside: Primitive, time: Scalar): Closure {
  const { model, mesh } = flow.grid.problem;
  const at = (formula: Scalar): Scalar => atPoint(formula, face.position, time);
  return face.boundary.close({
    model,
    inside,
    cell: thermodynamics(model, flow.state.at(face.left.cell), face.cellRest),
    rest: face.rest,
    normal: face.normal,
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
}

/** A cell's state carried hydrostatically to a face that lies `lift` higher in the potential. */
export function lifted(state: Primitive, lift: Scalar): Primitive {
  return { ...state, dp: f`${state.dp} - ${state.drho} * ${lift}` };
}

export function liftTo(face: BoundaryFace): Scalar {
  return f`${face.rest.potential} - ${face.cellRest.potential}`;
}
