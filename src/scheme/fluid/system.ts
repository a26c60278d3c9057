import { derivative } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { zeros } from "../../formula/tree.ts";
import { ABSENT } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { transported } from "../../physics/fluxes/all-regime.ts";
import { exactFlux, IMPEDANCE_MARGIN, waveOf } from "../../physics/fluxes/flux.ts";
import type { Conserved, Primitive, Rest } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Closure } from "../boundaries/boundary.ts";
import { boundaryMotion } from "../boundaries/motion.ts";
import type { Edge, Passage, System, Values } from "../system/system.ts";
import type { Background, Problem } from "./problem.ts";

export interface FluidAmbient {
  readonly rest: Rest;
  /** ∇φ */
  readonly slope: Vector;
  /** What the results show departures from, if it is not `rest`. */
  readonly reference: Background;
}

export type FluidSystem = System<Conserved, Primitive, FluidAmbient>;

/** Asks the boundary condition at a point. */
export function closeEdge(
  { mesh, model }: Pick<Problem, "mesh" | "model">,
  edge: Edge<Primitive, FluidAmbient>,
): Closure {
  const { inside, nearest, normal, position, time } = edge;
  const { rest } = edge.ambient;
  const at = (formula: Scalar): Scalar => atPoint(formula, position, time);
  return edge.boundary.close({
    model,
    rest,
    normal,
    inside,
    nearest,
    around: nearest,
    cell: thermodynamics(model, inside, rest),
    depth: ZERO,
    curvature: normal.map(() => zeros(mesh.dimension)),
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
}

/** A fluid as a balance law in departures from rest. With `shown`, its fields include the departures from that. */
export function fluidSystem({ mesh, model, flux, potential, background }: Problem, shown?: Background): FluidSystem {
  const { axes, dimension } = mesh;
  const vector = zeros(dimension);
  const inSpace = (components: Vector): Vector => ([0, 1, 2] as const).map((a) => components[axes.indexOf(a)] ?? ZERO);
  // At the tip of a cone the potential has no gradient.
  const slope = axes.map((axis) => derivative(potential, POSITION[axis])).map((g) => f`if(${g} == ${g}, ${g}, 0)`);

  function passage(edge: Edge<Primitive, FluidAmbient>, agitation: Scalar = ONE): Passage<Conserved, Primitive> {
    const { inside, normal } = edge;
    const face = { model, rest: edge.ambient.rest, normal };
    const closure = closeEdge({ mesh, model }, edge);
    const motion = boundaryMotion(flux, normal, waveOf(face, inside, agitation), closure);
    const through = transported(face, motion, inside, closure.outside);
    const force = vec`(${face.rest.p} + ${motion.pressure}) * ${normal}`;
    return { flux: through, load: { massFlow: through.mass, force }, outside: closure.outside };
  }

  function fields({ drho, u, dp }: Primitive, { rest, reference }: FluidAmbient): Values {
    const [rho, p] = [f`${rest.rho} + ${drho}`, f`${rest.p} + ${dp}`];
    const departures =
      shown === background ? { drho, dp } : { drho: f`${rho} - ${reference.rho}`, dp: f`${p} - ${reference.p}` };
    return { rho, u: inSpace(u), p, ...(shown && departures) };
  }

  return {
    shapes: {
      amounts: { mass: ZERO, momentum: vector, energy: model.keepsEnergy ? ZERO : ABSENT },
      state: { drho: ZERO, u: vector, dp: ZERO },
    },
    ambient: {
      rest: { rho: background.rho, p: background.p, potential },
      slope,
      reference: shown && shown !== background ? { rho: shown.rho, p: shown.p } : { rho: ZERO, p: ZERO },
    },
    conserved: (state, { rest }) => model.conserved(state, rest),
    primitive: (amounts, { rest }) => model.primitive(amounts, rest),
    flux: (state, { rest }, normal) => exactFlux({ model, rest, normal }, state),
    numericalFlux(left, right, { rest }, normal, agitation = ONE) {
      const face = { model, rest, normal };
      return flux.between(face, waveOf(face, left, agitation), waveOf(face, right, agitation));
    },
    passage,
    source: ({ drho }, ambient) => ({ mass: ZERO, momentum: vec`-${drho} * ${ambient.slope}`, energy: ZERO }),
    speed: (state, { rest }, normal) =>
      f`abs(dot(${normal}, ${state.u})) + ${IMPEDANCE_MARGIN} * ${thermodynamics(model, state, rest).c}`,
    admissible: (state, { rest }) => model.admissible(state, rest),
    positives(state, { rest }) {
      const { rho, room } = thermodynamics(model, state, rest);
      return { rho, p: room };
    },
    sizes(state, { rest }) {
      const { rho, c, room } = thermodynamics(model, state, rest);
      return { drho: rho, u: vector.map(() => c), dp: room };
    },
    fields,
    stateOf(given, { rest }) {
      const departure = (key: "rho" | "p"): Scalar =>
        given[key] ? f`${given[key]} - ${rest[key]}` : ((given[`d${key}`] ?? ZERO) as Scalar);
      const u = (given.u ?? zeros(3)) as Vector;
      return { drho: departure("rho"), u: axes.map((axis) => u[axis]), dp: departure("p") };
    },
    densities(amounts, state, { rest }) {
      const { energy } = model.keepsEnergy ? amounts : model.conserved(state, rest);
      const atRest = model.amountsAtRest(rest);
      return {
        mass: f`${atRest.mass} + ${amounts.mass}`,
        momentum: inSpace(amounts.momentum),
        energy: f`${atRest.energy} + ${energy}`,
        kinetic: f`dot(${amounts.momentum}, ${state.u}) / 2`,
      };
    },
  };
}
