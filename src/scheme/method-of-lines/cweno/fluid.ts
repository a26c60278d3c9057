import { once } from "../../../base/once.ts";
import { f, vec } from "../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../formula/scalar.ts";
import { kernel } from "../../../kernel/kernel.ts";
import { Field } from "../../../kernel/storage.ts";
import { tabulate } from "../../../kernel/tabulate.ts";
import type { Conserved, Primitive } from "../../../physics/model.ts";
import { thermodynamics } from "../../../physics/thermodynamics.ts";
import type { FluidGrid } from "../../fluid/problem.ts";
import type { FluidAuxiliary } from "../../fluid/system.ts";
import type { LinesProblem } from "../problem.ts";
import type { Member } from "./cells.ts";
import { Reconstruction, type Sensed } from "./reconstruction.ts";

/** Pressure slopes of one over this of ρc times the velocity's slopes count as sound, and are damped in full. */
const ALERTNESS = 2;
/**
 * Rough waves whose pressure and velocity change by this share of ρc² and c in a cell are flattened. Otherwise a strong
 * rarefaction keeps a dip at its tail from the time when it was a jump.
 */
const STRONG = 0.003;
const FLATNESS = 30;
/** Linearised, the velocity of a denser neighbour counts by the ratio of the densities. This is the most. */
const HEAVIEST = 3;

export type FluidProblem = LinesProblem<Conserved, Primitive, FluidAuxiliary> & { readonly grid: FluidGrid };

/** Adds what only a fluid needs: a potential that is not periodic, and an eye for sound and shocks. */
export class FluidReconstruction extends Reconstruction<Conserved, Primitive, FluidAuxiliary> {
  declare readonly problem: FluidProblem;
  /** For each image of the mesh, how much higher its potential is; undefined if the potential is periodic. */
  readonly #rises = once(() => {
    const rises = this.stencil.around.images.map(({ route }) =>
      route.reduce((rise, patch) => rise + this.#riseAcross(patch.start), 0),
    );
    if (rises.every((rise) => rise === 0)) return undefined;
    const field = new Field(this.problem.grid.team.heap, rises.length, ZERO);
    field.values.set(rises);
    return field;
  });

  /** A trace that comes through a periodic side has the energy of the other side's potential. */
  readonly #raiseTraces = once(() => {
    const { background, team, innerFaces } = this.problem.grid;
    const seams = background.hasGravity ? innerFaces.filter((face) => "source" in face) : [];
    return kernel(team, "boundaries", seams, ({ range, right }, store) => {
      const [rise] = tabulate(team.heap, range, [(face) => this.#riseAcross(face)]);
      for (const { mass, energy } of Object.values(this.traces.at(right.side)))
        store(energy, f`${energy} + ${mass} * ${rise}`);
    });
  });

  override run(): void {
    super.run();
    this.#raiseTraces()();
  }

  #riseAcross(face: number): number {
    const { background, layout } = this.problem.grid;
    return background.faces.potential(face) - background.faces.potential(layout.partner(face));
  }

  protected riseTo({ image }: Member): Scalar {
    return (image && this.#rises()?.at(image)) ?? ZERO;
  }

  protected override conservedOf(member: Member): Conserved {
    const conserved = super.conservedOf(member);
    return { ...conserved, energy: f`${conserved.energy} + ${conserved.mass} * ${this.riseTo(member)}` };
  }

  protected override tamed(difference: Primitive, { drho }: Primitive, { background }: FluidAuxiliary): Primitive {
    const ratio = f`1 + ${difference.drho} * (1 / (${background.rho} + ${drho}))`;
    return { ...difference, u: vec`${difference.u} * (${HEAVIEST} / max(${HEAVIEST}, ${ratio}))` };
  }

  protected override sense(
    { u: [strain], dp }: Primitive,
    state: Primitive,
    { background }: FluidAuxiliary,
  ): Sensed<Primitive> {
    const { impedance, bulkModulus } = thermodynamics(this.problem.grid.problem.model, state, background);
    const struck = f`${impedance}^2 * ${strain}`;
    const flat = f`${FLATNESS} * min(1, min(${dp}, ${struck}) / (${STRONG} * ${bulkModulus})^2)`;
    return {
      // About the Mach number in eddies and buoyant flow, and 1 in sound and at shocks.
      dissipation: f`min(1, ${ALERTNESS} * sqrt(${dp} / (${struck} + 1e-290)))`,
      flatness: { drho: ZERO, u: state.u.map(() => flat), dp: flat },
    };
  }
}
