import { derivative } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { zeros } from "../../formula/tree.ts";
import { ABSENT } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { transported } from "../../physics/fluxes/all-regime.ts";
import { acousticStateOf, exactFlux, IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import type { BackgroundState, Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { BoundaryRelation } from "../boundaries/boundary.ts";
import { boundaryMotion } from "../boundaries/motion.ts";
import type { BoundaryFlux, BoundaryState, System, Values } from "../system/system.ts";
import type { Background, Problem } from "./problem.ts";

export interface FluidAuxiliary {
  readonly background: BackgroundState;
  /** ∇φ */
  readonly gradPhi: Vector;
  /** What the results show departures from, if it is not `rest`. */
  readonly reference: Background;
}

export type FluidSystem = System<Conserved, Primitive, FluidAuxiliary>;

/** Asks the boundary condition at a point. */
export function applyCondition(
  { mesh, model }: Pick<Problem, "mesh" | "model">,
  point: BoundaryState<Primitive, FluidAuxiliary>,
): BoundaryRelation {
  const { inside, nearest, normal, position, time } = point;
  const { background } = point.aux;
  const at = (formula: Scalar): Scalar => atPoint(formula, position, time);
  return point.boundary.close({
    model,
    background,
    normal,
    inside,
    nearest,
    around: nearest,
    cell: thermodynamics(model, inside, background),
    depth: ZERO,
    curvature: normal.map(() => zeros(mesh.dimension)),
    at,
    vectorAt: (formulas) => mesh.axes.map((axis) => at(formulas[axis])),
  });
}

/** A fluid as a balance law in departures from rest. With `shown`, its fields include the departures from that. */
export function fluidSystem(problem: Problem, shown?: Background): FluidSystem {
  const { mesh, model, flux, potential, background } = problem;
  const { axes, dimension } = mesh;
  const vector = zeros(dimension);
  const inSpace = (components: Vector): Vector => ([0, 1, 2] as const).map((a) => components[axes.indexOf(a)] ?? ZERO);
  // At the tip of a cone the potential has no gradient.
  const gradPhi = axes.map((axis) => derivative(potential, POSITION[axis])).map((g) => f`if(${g} == ${g}, ${g}, 0)`);

  function boundaryFlux(
    point: BoundaryState<Primitive, FluidAuxiliary>,
    dissipation: Scalar = ONE,
  ): BoundaryFlux<Conserved, Primitive> {
    const { inside, normal } = point;
    const face = { model, background: point.aux.background, normal };
    const relation = applyCondition({ mesh, model }, point);
    const motion = boundaryMotion(flux, normal, acousticStateOf(face, inside, dissipation), relation);
    const through = transported(face, motion, inside, relation.outside);
    const force = vec`(${face.background.p} + ${motion.pressure}) * ${normal}`;
    return { flux: through, load: { massFlow: through.mass, force }, outside: relation.outside };
  }

  function fields({ drho, u, dp }: Primitive, { background, reference }: FluidAuxiliary): Values {
    const [rho, p] = [f`${background.rho} + ${drho}`, f`${background.p} + ${dp}`];
    const departures =
      shown === problem.background
        ? { drho, dp }
        : { drho: f`${rho} - ${reference.rho}`, dp: f`${p} - ${reference.p}` };
    return { rho, u: inSpace(u), p, ...(shown && departures) };
  }

  return {
    shapes: {
      conserved: { mass: ZERO, momentum: vector, energy: model.keepsEnergy ? ZERO : ABSENT },
      state: { drho: ZERO, u: vector, dp: ZERO },
    },
    aux: {
      background: { rho: background.rho, p: background.p, potential },
      gradPhi,
      reference: shown && shown !== background ? { rho: shown.rho, p: shown.p } : { rho: ZERO, p: ZERO },
    },
    conserved: (state, { background }) => model.conserved(state, background),
    primitive: (conserved, { background }) => model.primitive(conserved, background),
    flux: (state, { background }, normal) => exactFlux({ model, background, normal }, state),
    numericalFlux(left, right, { background }, normal, dissipation = ONE) {
      const face = { model, background, normal };
      return flux.between(face, acousticStateOf(face, left, dissipation), acousticStateOf(face, right, dissipation));
    },
    boundaryFlux,
    source: ({ drho }, aux) => ({ mass: ZERO, momentum: vec`-${drho} * ${aux.gradPhi}`, energy: ZERO }),
    speed: (state, { background }, normal) =>
      f`abs(dot(${normal}, ${state.u})) + ${IMPEDANCE_MARGIN} * ${thermodynamics(model, state, background).c}`,
    admissible: (state, { background }) => model.admissible(state, background),
    positives(state, { background }) {
      const { rho, shiftedP } = thermodynamics(model, state, background);
      return { rho, p: shiftedP };
    },
    sizes(state, { background }) {
      const { rho, c, shiftedP } = thermodynamics(model, state, background);
      return { drho: rho, u: vector.map(() => c), dp: shiftedP };
    },
    fields,
    stateOf(given, { background }) {
      const departure = (key: "rho" | "p"): Scalar =>
        given[key] ? f`${given[key]} - ${background[key]}` : ((given[`d${key}`] ?? ZERO) as Scalar);
      const u = (given.u ?? zeros(3)) as Vector;
      return { drho: departure("rho"), u: axes.map((axis) => u[axis]), dp: departure("p") };
    },
    densities(conserved, state, { background }) {
      const { energy } = model.keepsEnergy ? conserved : model.conserved(state, background);
      const atRest = model.conservedBackground(background);
      return {
        mass: f`${atRest.mass} + ${conserved.mass}`,
        momentum: inSpace(conserved.momentum),
        energy: f`${atRest.energy} + ${energy}`,
        kinetic: f`dot(${conserved.momentum}, ${state.u}) / 2`,
      };
    },
  };
}
