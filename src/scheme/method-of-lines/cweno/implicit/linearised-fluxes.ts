import { equations, f, vec } from "../../../../formula/notation.ts";
import { ONE, type Scalar, toScalar, type Vector, ZERO } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale, select } from "../../../../formula/tree.ts";
import type { Kernel, Store } from "../../../../kernel/kernel.ts";
import { type Field, Uniform } from "../../../../kernel/storage.ts";
import type { BackgroundState, Conserved, Primitive } from "../../../../physics/model.ts";
import { thermodynamics } from "../../../../physics/thermodynamics.ts";
import { applyCondition, type FluidAuxiliary } from "../../../fluid/system.ts";
import type { BoundaryFace, Face } from "../../../grid/face.ts";
import type { FluidReconstruction } from "../fluid.ts";

/** A face's flux as a linear function of its speed u*, about the explicit state of a stage. All are means over the face. */
export interface LinearisedFlux {
  /** The flux with no pressure force, at the state's own normal `speed`; and its derivative with respect to u*. */
  readonly flux: Conserved;
  readonly speed: Scalar;
  readonly advected: Conserved;
  /** τ/ρ and G: the speed that a unit pressure gradient gives within the stage, and that which a unit jump gives. */
  readonly mobility: Scalar;
  readonly conductance: Scalar;
  /** The left side's share in the face's speed. A boundary adds a speed of its own. */
  readonly share: Scalar;
  readonly imposed: Scalar;
}

/**
 * The interior-penalty factor on a face's pressure jump, over the distance between the cells or to the boundary.
 * Too small a factor lets modes grow where stencils are one-sided: 1 does, in corners.
 */
const PENALTY = { inner: 1.25, boundary: 5 };

export class LinearisedFluxes {
  readonly field: Field<LinearisedFlux>;
  /** τ: dt times the diagonal of the implicit tableau. */
  readonly tau: Uniform;
  /** The buoyancy frequency N. Gravity waves as short as the mesh would grow, so jumps are damped at a speed of at least N h. */
  readonly buoyancy: Uniform;
  readonly measure: Kernel;

  constructor(readonly reconstruction: FluidReconstruction) {
    const { grid, system } = reconstruction.problem;
    const { conserved } = system.shapes;
    const numbers = { speed: ZERO, mobility: ZERO, conductance: ZERO, share: ZERO, imposed: ZERO };
    this.field = grid.faceField({ flux: conserved, advected: conserved, ...numbers });
    this.tau = new Uniform(grid.team.heap);
    this.buoyancy = new Uniform(grid.team.heap);
    this.measure = grid.eachFace(
      "fluxes",
      (face, store) => this.#inner(face, store),
      (face, store) => this.#boundary(face, store),
    );
  }

  #inner(face: Face, store: Store): void {
    const { reconstruction } = this;
    const { grid } = reconstruction.problem;
    const { inverseDistance, width } = grid.spacing(face);
    const coefficients = this.#mean(face, (aux, normal, q) => {
      const [L, R] = [face.left, face.right].map((faceSide) => reconstruction.stateOn(faceSide, q, aux));
      const [left, right] = [L, R].map((state) => thermodynamics(grid.problem.model, state, aux.background));
      const [fromLeft, fromRight] = [L, R].map((state) => this.#advected(state, aux.background, normal));
      const [mean, jump] = [scale(1 / 2, plus(fromLeft, fromRight)), scale(1 / 2, minus(fromRight, fromLeft))];
      const Nh = grid.background.hasGravity ? f`${this.buoyancy} * ${width}` : ZERO;
      const sides = { uL: L.u, uR: R.u, rhoL: left.rho, rhoR: right.rho, ZL: left.impedance, ZR: right.impedance };
      const symbols = { ...sides, n: normal, tau: this.tau, penalty: PENALTY.inner, inverseDistance, Nh };
      const { speed, damping, mobility, conductance, share } = equations(symbols)`
        speed = dot(n, uL + uR) / 2
        damping = max(abs(speed), Nh)
        mobility = 2 * tau / (rhoL + rhoR)
        conductance = penalty * mobility * inverseDistance + 1 / (ZL + ZR)
        share = rhoL / (rhoL + rhoR)`;
      const flux = minus(scale(speed, mean), scale(damping, jump));
      return { flux, speed, advected: mean, mobility, conductance, share, imposed: ZERO };
    });
    store(this.field.at(face), coefficients);
  }

  /** Inside, u* = u - conductance (Π - p), which meets the boundary's own relation. */
  #boundary(face: BoundaryFace, store: Store): void {
    const { reconstruction } = this;
    const { grid } = reconstruction.problem;
    const points = reconstruction.boundaryStates(face);
    const { relation, ...coefficients } = this.#mean(face, (aux, normal, q) => {
      const { inside } = points[q];
      const relation = applyCondition(grid.problem, points[q]);
      const { outside } = relation;
      const { rho, impedance } = thermodynamics(grid.problem.model, inside, aux.background);
      const speed = "speed" in relation ? relation.speed : f`dot(${normal}, ${inside.u})`;
      const beyond = f`dot(${normal}, ${outside.u})`;
      const advected = this.#advected(select(f`${speed} + ${beyond} >= 0`, inside, outside), aux.background, normal);
      const mobility = f`${this.tau} / ${rho}`;
      const conductance = f`${PENALTY.boundary} * ${mobility} / ${face.depth} + 1 / ${impedance}`;
      // A prescribed speed is the limit of infinite impedance.
      const imposed =
        "speed" in relation
          ? { Z: toScalar(1e150), u: speed, p: ZERO }
          : { Z: relation.impedance, u: beyond, p: outside.dp };
      return { flux: scale(speed, advected), speed, advected, mobility, conductance, relation: imposed };
    });
    // Made from means, so that a state that meets the relation at every point meets it here.
    const { Z, u, p } = relation;
    const share = f`1 / (1 + ${coefficients.conductance} * ${Z})`;
    const imposed = f`${u} - ${share} * (${u} + ${coefficients.conductance} * ${p})`;
    store(this.field.at(face), { ...coefficients, share, imposed });
  }

  #mean<T>(face: Face, at: (aux: FluidAuxiliary, normal: Vector, q: number) => T): T {
    const { onFaces, problem } = this.reconstruction;
    return dot(onFaces.shares(face), onFaces.map(problem.system.aux, face, at));
  }

  /** The flux at unit speed, with the pressure's work but without its force. */
  #advected(state: Primitive, background: BackgroundState, normal: Vector): Conserved {
    const { model } = this.reconstruction.problem.grid.problem;
    const flux = model.flux(state, background, normal, { speed: ONE, pressure: state.dp });
    return { ...flux, momentum: vec`${flux.momentum} - ${state.dp} * ${normal}` };
  }
}
