import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { each, minus, plus, scale } from "../../formula/tree.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Closure } from "../boundaries/boundary.ts";
import type { BoundaryFace } from "../grid/face.ts";
import type { Flow, StateAt } from "./flow.ts";
import { thinness, thinning } from "./positivity-scaling.ts";

/** Asks a face's boundary condition, given the cells' states and, if it is known better, the fluid just inside. */
export function close(flow: Flow, face: BoundaryFace, stateAt: StateAt, time: Scalar, inside?: Primitive): Closure {
  const { problem, rest } = flow.grid;
  const { model, mesh } = problem;
  const at = (formula: Scalar): Scalar => atPoint(formula, face.position, time);
  // An unsteady background stands at the middle of the step, and the condition must meet it at its own time.
  const { u: wind, ...then } = rest.isUnsteady ? rest.at(face.position, time) : { u: face.wind };
  const gust = minus(wind, face.wind);
  const ahead = (state: Primitive): Primitive => ({ ...state, u: plus(state.u, gust) });
  const back = (state: Primitive): Primitive => ({ ...state, u: minus(state.u, gust) });
  const thin = thinness(problem, flow.stateAt(face.left.cell), face.cell.rest);
  const nearest = plus(
    flow.profile.atBoundary(stateAt(face.left.cell), face.left),
    thinning(thin, face.cell.rest, minus(face.rest, face.cell.rest), face.left.lift),
  );
  const inland = each(
    [thin, inlandChange(flow, face, stateAt, "share")],
    (lack, change) => f`(1 - ${lack}) * ${change}`,
  );
  const closure = face.boundary.close({
    model,
    inside: ahead(inside ?? nearest),
    nearest: ahead(nearest),
    around: ahead(plus(nearest, inland)),
    cell: thermodynamics(model, flow.stateAt(face.left.cell), face.cell.rest),
    rest: { ...face.rest, ...then, potential: f`${face.rest.potential} + ${flow.profile.potentialGain(face.left)}` },
    wind,
    normal: face.normal,
    depth: face.depth,
    share: flow.treatment.boundaries?.share(face),
    curvature: face.curvature,
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
  return {
    ...closure,
    outside: back(closure.outside),
    surface: closure.surface && back(closure.surface),
    ...("speed" in closure && { speed: f`${closure.speed} - dot(${gust}, ${face.normal})` }),
  };
}

/** The ghost's state that puts the boundary's own half way between it and the cell. */
export function ghostState(flow: Flow, face: BoundaryFace, stateAt: StateAt, time: Scalar): Primitive {
  const own = stateAt(face.left.cell);
  const lifted = flow.profile.lifted(own, face.left);
  const { rho, room } = thermodynamics(flow.grid.problem.model, flow.stateAt(face.left.cell), face.cell.rest);
  // The cell's state is continued along its slopes, except where they are steep, as at a shock.
  const change = inlandChange(flow, face, stateAt, "weight");
  const steepness = f`max(abs(${change.drho}) / ${rho}, abs(${change.dp}) / ${room})`;
  const nearest = face.inland.length > 0 ? lifted : flow.profile.atBoundary(own, face.left);
  const inside = plus(nearest, scale(f`1 / (1 + (30 * ${steepness})^2)`, change));
  const { outside, surface = outside } = close(flow, face, stateAt, time, inside);
  const rules = flow.treatment.boundaries;
  const met = rules && face.boundary.isClosed ? rules.onWall(surface) : surface;
  return plus(met, minus(met, lifted));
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

/** The inland jumps, added up with one of their two sets of factors. */
function inlandChange({ profile }: Flow, face: BoundaryFace, stateAt: StateAt, factor: "weight" | "share"): Primitive {
  const own = stateAt(face.left.cell);
  const terms = face.inland.map((each) =>
    scale(each[factor], minus(profile.lifted(stateAt(each.cell), each.there), profile.lifted(own, each.here))),
  );
  return terms.reduce(plus, scale(0, own));
}
