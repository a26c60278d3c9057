import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { largest, minus, smallest, sum, zeros } from "../../formula/tree.ts";
import { ABSENT } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { transported } from "../../physics/fluxes/all-regime.ts";
import { acousticStateOf, exactFlux, IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import { hybridFlux, needsHybrid, strongShock } from "../../physics/fluxes/hll.ts";
import type { BackgroundState, Conserved, Primitive } from "../../physics/model.ts";
import type { SourcePoint } from "../../physics/source.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { BoundaryRelation } from "../boundaries/boundary.ts";
import { boundaryMotion } from "../boundaries/motion.ts";
import { inSpace } from "../grid/rotate.ts";
import type { BoundaryFlux, BoundaryState, System, Values } from "../system/system.ts";
import { explain } from "./explain.ts";
import { gradientOfPotential, unbalancedGravity } from "./gravity.ts";
import type { Problem } from "./problem.ts";

export interface FluidAuxiliary {
  readonly background: BackgroundState;
  /** ∇φ */
  readonly gradPhi: Vector;
  /** x, y, z and t, if sources, the bed or a reference need them. */
  readonly event: Vector;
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

/** A fluid as a balance law in departures from its background. */
export function fluidSystem(problem: Problem): FluidSystem {
  const { mesh, model, flux, potential, background, reference, bed } = problem;
  const sources = [...unbalancedGravity(background), ...problem.sources];
  const { axes, dimension } = mesh;
  const vector = zeros(dimension);
  const gradient = gradientOfPotential(potential);
  const gradPhi = axes.map((axis) => gradient[axis]);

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

  /** A shock has jumps in both the pressure and the velocity. */
  function shock(points: readonly { state: Primitive; aux: FluidAuxiliary }[]): Scalar {
    const span = (values: Vector): Scalar => f`${largest(values)} - ${smallest(values)}`;
    const gases = points.map(({ state, aux }) => thermodynamics(model, state, aux.background));
    const velocityJump = largest(vector.map((_, axis) => span(points.map(({ state }) => state.u[axis]))));
    const acoustic = f`sqrt(${largest(gases.map(({ rho, bulkModulus }) => f`${rho} * ${bulkModulus}`))}) * ${velocityJump}`;
    const jump = f`min(${span(points.map(({ state }) => state.dp))}, ${acoustic})`;
    return strongShock(f`2 * ${jump} / ${smallest(gases.map(({ shiftedP }) => shiftedP))}`);
  }

  function whole({ drho, u, dp }: Primitive, { background, event }: FluidAuxiliary): SourcePoint {
    const at = (formula: Scalar): Scalar => atPoint(formula, event.slice(0, 3), event[3]);
    return { rho: f`${background.rho} + ${drho}`, u: inSpace(mesh, u), p: f`${background.p} + ${dp}`, at };
  }

  function source(state: Primitive, aux: FluidAuxiliary, form = "conserved"): Conserved {
    return sum(sources, (term) => {
      const { mass = ZERO, momentum = zeros(3), energy = ZERO, inFlux = ZERO } = term(whole(state, aux));
      const withPotential = f`${energy} - ${form === "conserved" ? inFlux : 0} + ${mass} * ${aux.background.potential}`;
      return { mass, momentum: axes.map((axis) => momentum[axis]), energy: withPotential };
    });
  }

  function fields(state: Primitive, aux: FluidAuxiliary, held: Values = {}): Values {
    const { rho, u, p, at } = whole(state, aux);
    const { drho, dp } = reference ? { drho: minus(rho, at(reference.rho)), dp: minus(p, at(reference.p)) } : state;
    const point = { rho, u, p, drho, dp, bed: bed ? f`${at(bed)} + ${held.deposit ?? 0}` : ZERO, eos: model.eos };
    const values = problem.fields.map(({ name, value }) => [name, value?.(point) ?? held[name]]);
    return Object.fromEntries(values.filter(([, value]) => value));
  }

  return {
    shapes: {
      conserved: { mass: ZERO, momentum: vector, energy: model.keepsEnergy ? ZERO : ABSENT },
      state: { drho: ZERO, u: vector, dp: ZERO },
    },
    aux: {
      background: { rho: background.rho, p: background.p, potential },
      gradPhi,
      event: sources.length > 0 || bed || reference ? [...POSITION, TIME] : [],
    },
    // An energy that is not kept may be an integral, which has no derivative here.
    conserved: (state, { background }) => ({
      ...model.conserved(state, background),
      ...(!model.keepsEnergy && { energy: ZERO }),
    }),
    primitive: (conserved, { background }) => model.primitive(conserved, background),
    flux: (state, { background }, normal) => exactFlux({ model, background, normal }, state),
    numericalFlux(left, right, { background }, normal, dissipation = ONE, shock = ZERO) {
      const face = { model, background, normal };
      const [L, R] = [left, right].map((state) => acousticStateOf(face, state, dissipation));
      return hybridFlux(flux, face, L, R, shock);
    },
    // A split flux has a shear stress of its own.
    shock: needsHybrid(flux, model, dimension) && !flux.isSplit ? shock : undefined,
    boundaryFlux,
    source: sources.length > 0 ? source : undefined,
    balancedSource: ({ drho }, aux) => ({ mass: ZERO, momentum: vec`-${drho} * ${aux.gradPhi}`, energy: ZERO }),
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
    explain: (what, fields) => explain(model, what, fields),
    stateOf(given, { background }) {
      const departure = (key: "rho" | "p"): Scalar =>
        given[key] ? f`${given[key]} - ${background[key]}` : ((given[`d${key}`] ?? ZERO) as Scalar);
      const u = (given.u ?? zeros(3)) as Vector;
      return { drho: departure("rho"), u: axes.map((axis) => u[axis]), dp: departure("p") };
    },
    densities(conserved, state, { background }) {
      const { energy } = model.keepsEnergy ? conserved : model.conserved(state, background);
      const base = model.conservedBackground(background);
      return {
        mass: f`${base.mass} + ${conserved.mass}`,
        momentum: inSpace(mesh, conserved.momentum),
        energy: f`${base.energy} + ${energy}`,
        kinetic: f`dot(${conserved.momentum}, ${state.u}) / 2`,
      };
    },
  };
}
