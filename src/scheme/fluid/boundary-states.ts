import { derivative } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { each, minus, plus, scale } from "../../formula/tree.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { BoundaryRelation } from "../boundaries/boundary.ts";
import type { BoundaryFace } from "../grid/face.ts";
import type { Flow, StateAt } from "./flow.ts";
import { positivityScaling, rarefaction } from "./positivity-scaling.ts";

/** Asks a face's boundary condition, given the cells' states and, if it is known better, the fluid just inside. */
export function close(
  flow: Flow,
  face: BoundaryFace,
  stateAt: StateAt,
  time: Scalar,
  inside?: Primitive,
): BoundaryRelation {
  const { problem, background } = flow.grid;
  const { model, mesh } = problem;
  const at = (formula: Scalar): Scalar => atPoint(formula, face.position, time);
  // An unsteady background stands at the middle of the step, and the condition must meet it at its own time.
  const { u: backgroundU, ...then } = background.isUnsteady
    ? background.at(face.position, time)
    : { u: face.backgroundU };
  const backgroundChange = minus(backgroundU, face.backgroundU);
  const ahead = (state: Primitive): Primitive => ({ ...state, u: plus(state.u, backgroundChange) });
  const back = (state: Primitive): Primitive => ({ ...state, u: minus(state.u, backgroundChange) });
  const thin = rarefaction(problem, flow.stateAt(face.left.cell), face.cell.background);
  const nearest = plus(
    flow.hydrostatic.atBoundary(stateAt(face.left.cell), face),
    positivityScaling(thin, face.cell.background, minus(face.background, face.cell.background), face.left.dPhi),
  );
  const stencil = each(
    [thin, stencilSum(flow, face, stateAt, "share")],
    (lack, change) => f`(1 - ${lack}) * ${change}`,
  );
  const initial = flow.initialAt(face);
  const relation = face.boundary.close({
    model,
    inside: ahead(inside ?? nearest),
    nearest: ahead(nearest),
    around: ahead(plus(nearest, stencil)),
    drift: initial && {
      initial: thermodynamics(model, initial, face.cell.background),
      change: minus(stateAt(face.left.cell), initial),
      gradPhi: mesh.axes.map((axis) => at(derivative(problem.potential, POSITION[axis]))),
      dt: flow.dt,
    },
    cell: thermodynamics(model, flow.stateAt(face.left.cell), face.cell.background),
    background: {
      ...face.background,
      ...then,
      potential: f`${face.background.potential} + ${flow.hydrostatic.potentialGain(face.left)}`,
    },
    backgroundU,
    normal: face.normal,
    depth: face.depth,
    share: flow.treatment.boundaries?.share(face),
    curvature: face.curvature,
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
  return {
    ...relation,
    outside: back(relation.outside),
    surface: relation.surface && back(relation.surface),
    ...("speed" in relation && { speed: f`${relation.speed} - dot(${backgroundChange}, ${face.normal})` }),
  };
}

/** The ghost's state that puts the boundary's own half way between it and the cell. */
export function ghostState(flow: Flow, face: BoundaryFace, stateAt: StateAt, time: Scalar): Primitive {
  const own = stateAt(face.left.cell);
  const atFace = flow.hydrostatic.atFace(own, face.left);
  const { rho, shiftedP } = thermodynamics(flow.grid.problem.model, flow.stateAt(face.left.cell), face.cell.background);
  // The cell's state is continued along its slopes, except where they are steep, as at a shock.
  const change = stencilSum(flow, face, stateAt, "weight");
  const steepness = f`max(abs(${change.drho}) / ${rho}, abs(${change.dp}) / ${shiftedP})`;
  const nearest = face.stencil.length > 0 ? atFace : flow.hydrostatic.atBoundary(own, face);
  const inside = plus(nearest, scale(f`1 / (1 + (30 * ${steepness})^2)`, change));
  const { outside, surface = outside } = close(flow, face, stateAt, time, inside);
  const rules = flow.treatment.boundaries;
  const met = rules && face.boundary.isClosed ? rules.onWall(surface) : surface;
  return plus(met, minus(met, atFace));
}

/** The passes that bring up to date all ghosts of a state that is held in `fields`, whose pressure may be older. */
export function ghostPasses(
  flow: Flow,
  stateAt: StateAt,
  fields: readonly Field<unknown>[],
  pressureTime: Scalar = flow.time,
): Pass[] {
  const { pressureVariable } = flow.grid.problem.model;
  return [
    flow.grid.exchange({ cells: fields }),
    flow.grid.eachBoundaryFace((face, store) => {
      const [now, then] = [flow.time, pressureTime].map((time) => ghostState(flow, face, stateAt, time));
      store(stateAt(face.right.cell), { ...now, dp: then.dp, [pressureVariable]: then[pressureVariable] });
    }),
  ];
}

/** The jumps to the inner neighbours, added up with one of their two sets of factors. */
function stencilSum(
  { hydrostatic }: Flow,
  face: BoundaryFace,
  stateAt: StateAt,
  factor: "weight" | "share",
): Primitive {
  const own = stateAt(face.left.cell);
  const terms = face.stencil.map((each) =>
    scale(each[factor], minus(hydrostatic.atFace(stateAt(each.cell), each.there), hydrostatic.atFace(own, each.here))),
  );
  return terms.reduce(plus, scale(0, own));
}
