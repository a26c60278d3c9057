import { f, vec } from "../../../../formula/notation.ts";
import { ONE, type Scalar, toScalar, type Vector, ZERO } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale, select } from "../../../../formula/tree.ts";
import type { Kernel, Store } from "../../../../kernel/kernel.ts";
import { type Field, Uniform } from "../../../../kernel/storage.ts";
import type { BackgroundState, Conserved, Primitive } from "../../../../physics/model.ts";
import { thermodynamics } from "../../../../physics/thermodynamics.ts";
import { applyCondition, type FluidAuxiliary } from "../../../fluid/system.ts";
import type { BoundaryFace, Face } from "../../../grid/face.ts";
import type { FluidReconstruction } from "../fluid.ts";

/** What the explicit state of a stage tells of a face. All are means over the face. */
export interface Link {
  /** The flux with no pressure force, at the state's own normal `speed`; and what a further unit of speed carries. */
  readonly flux: Conserved;
  readonly speed: Scalar;
  readonly carried: Conserved;
  /** The speed that a unit of pressure gradient gives within the stage, and that which a unit of jump gives. */
  readonly push: Scalar;
  readonly conductance: Scalar;
  /** The left side's share in the face's speed. A boundary adds a speed of its own. */
  readonly share: Scalar;
  readonly imposed: Scalar;
}

/**
 * A jump in pressure across a face counts this many times, over the distance between the cells or to the boundary. As
 * in interior penalty methods, too little lets modes grow where stencils are one-sided: 1 does, in corners.
 */
const PENALTY = { inner: 1.25, boundary: 5 };

export class Links {
  readonly field: Field<Link>;
  /** The implicit part of the stage's step. */
  readonly tau: Uniform;
  /** The buoyancy frequency N. Gravity waves as short as the mesh would grow, so jumps are damped at a speed of at least N h. */
  readonly buoyancy: Uniform;
  readonly measure: Kernel;

  constructor(readonly reconstruction: FluidReconstruction) {
    const { grid, system } = reconstruction.problem;
    const { conserved } = system.shapes;
    const numbers = { speed: ZERO, push: ZERO, conductance: ZERO, share: ZERO, imposed: ZERO };
    this.field = grid.faceField({ flux: conserved, carried: conserved, ...numbers });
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
    const link = this.#mean(face, (aux, normal, q) => {
      const [L, R] = [face.left, face.right].map((faceSide) => reconstruction.stateOn(faceSide, q, aux));
      const [left, right] = [L, R].map((state) => thermodynamics(grid.problem.model, state, aux.background));
      const [fromLeft, fromRight] = [L, R].map((state) => this.#carried(state, aux.background, normal));
      const speed = f`dot(${normal}, ${L.u} + ${R.u}) / 2`;
      const [mean, jump] = [scale(1 / 2, plus(fromLeft, fromRight)), scale(1 / 2, minus(fromRight, fromLeft))];
      const stirring = grid.background.hasGravity ? f`${this.buoyancy} * ${width}` : ZERO;
      const push = f`2 * ${this.tau} / (${left.rho} + ${right.rho})`;
      return {
        flux: minus(scale(speed, mean), scale(f`max(abs(${speed}), ${stirring})`, jump)),
        speed,
        carried: mean,
        push,
        conductance: f`${PENALTY.inner} * ${push} * ${inverseDistance} + 1 / (${left.impedance} + ${right.impedance})`,
        share: f`${left.rho} / (${left.rho} + ${right.rho})`,
        imposed: ZERO,
      };
    });
    store(this.field.at(face), link);
  }

  /** Inside, u* = u - conductance (Π - p), which meets the boundary's own relation. */
  #boundary(face: BoundaryFace, store: Store): void {
    const { reconstruction } = this;
    const { grid } = reconstruction.problem;
    const positions = reconstruction.onFaces.positionsOf(face);
    const { relation, ...link } = this.#mean(face, (aux, normal, q) => {
      const inside = reconstruction.stateOn(face.left, q, aux);
      const nearest = reconstruction.nearestOn(face.left, q, aux);
      const [{ boundary }, { time }, position] = [face, reconstruction.unknowns, positions[q]];
      const relation = applyCondition(grid.problem, { boundary, inside, nearest, aux, normal, position, time });
      const { outside } = relation;
      const { rho, impedance } = thermodynamics(grid.problem.model, inside, aux.background);
      const speed = "speed" in relation ? relation.speed : f`dot(${normal}, ${inside.u})`;
      const beyond = f`dot(${normal}, ${outside.u})`;
      const carried = this.#carried(select(f`${speed} + ${beyond} >= 0`, inside, outside), aux.background, normal);
      const push = f`${this.tau} / ${rho}`;
      const conductance = f`${PENALTY.boundary} * ${push} / ${face.depth} + 1 / ${impedance}`;
      // A given speed is an impedance beyond any other.
      const imposed =
        "speed" in relation
          ? { Z: toScalar(1e150), u: speed, p: ZERO }
          : { Z: relation.impedance, u: beyond, p: outside.dp };
      return { flux: scale(speed, carried), speed, carried, push, conductance, relation: imposed };
    });
    // Made from means, so that a state that meets the relation at every point meets it here.
    const { Z, u, p } = relation;
    const share = f`1 / (1 + ${link.conductance} * ${Z})`;
    const imposed = f`${u} - ${share} * (${u} + ${link.conductance} * ${p})`;
    store(this.field.at(face), { ...link, share, imposed });
  }

  #mean<T>(face: Face, at: (aux: FluidAuxiliary, normal: Vector, q: number) => T): T {
    const { onFaces, problem } = this.reconstruction;
    const normals = onFaces.normals(face, problem.grid.layout.mesh.axes, face.normal);
    const links = onFaces.at(problem.system.aux, face).map((aux, q) => at(aux, normals[q], q));
    return dot(onFaces.shares(face), links);
  }

  /** The amounts and the pressure's work. */
  #carried(state: Primitive, background: BackgroundState, normal: Vector): Conserved {
    const flux = this.reconstruction.problem.grid.problem.model.flux(state, background, normal, {
      speed: ONE,
      pressure: state.dp,
    });
    return { ...flux, momentum: vec`${flux.momentum} - ${state.dp} * ${normal}` };
  }
}
