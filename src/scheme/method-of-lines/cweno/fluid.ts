import { once } from "../../../base/once.ts";
import { equations, f, vec } from "../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../formula/scalar.ts";
import { kernel } from "../../../kernel/kernel.ts";
import { fieldOf } from "../../../kernel/storage.ts";
import { tabulate } from "../../../kernel/tabulate.ts";
import { strongShock } from "../../../physics/fluxes/hll.ts";
import type { Conserved, Primitive } from "../../../physics/model.ts";
import { thermodynamics } from "../../../physics/thermodynamics.ts";
import type { FluidAuxiliary } from "../../fluid/system.ts";
import type { FluidProblem } from "../problem.ts";
import type { Member } from "./cells.ts";
import { Reconstruction, type Sensors } from "./reconstruction.ts";

/** The dissipation sensor is min(1, this × |∇p| / (ρc |∇u|)). */
const SENSOR_GAIN = 2;
/**
 * Discontinuities whose pressure and velocity change by this share of ρc² and c in a cell are flattened. Otherwise a strong
 * rarefaction keeps a dip at its tail from the time when it was a jump.
 */
const SHOCK_STRENGTH = 0.003;
const MAX_FLATTENING = 30;
/** Linearisation multiplies the velocity difference to a neighbour by the density ratio, which is capped at this. */
const MAX_DENSITY_RATIO = 3;

/** Adds what only a fluid needs: a potential that is not periodic, and the dissipation and shock sensors. */
export class FluidReconstruction extends Reconstruction<Conserved, Primitive, FluidAuxiliary> {
  declare readonly problem: FluidProblem;
  /** For each image of the mesh, how much higher its potential is; undefined if the potential is periodic. */
  readonly #shifts = once(() => {
    const shifts = this.stencil.around.images.map(({ route }) =>
      route.reduce((shift, patch) => shift + this.#shiftAcross(patch.start), 0),
    );
    return shifts.some((shift) => shift !== 0) ? fieldOf(this.problem.grid.team.heap, ZERO, shifts) : undefined;
  });

  /** A trace that comes through a periodic side has the energy of the other side's potential. */
  readonly #shiftTraces = once(() => {
    const { background, team, innerFaces } = this.problem.grid;
    const periodicFaces = background.hasGravity ? innerFaces.filter((face) => "source" in face) : [];
    return kernel(team, "boundaries", periodicFaces, ({ range, right }, store) => {
      const [shift] = tabulate(team.heap, range, [(face) => this.#shiftAcross(face)]);
      for (const { mass, energy } of Object.values(this.traces.at(right.side)))
        store(energy, f`${energy} + ${mass} * ${shift}`);
    });
  });

  override run(): void {
    super.run();
    this.#shiftTraces()();
  }

  #shiftAcross(face: number): number {
    const { background, layout } = this.problem.grid;
    return background.faces.potential(face) - background.faces.potential(layout.partner(face));
  }

  protected potentialShift({ image }: Member): Scalar {
    return (image && this.#shifts()?.at(image)) ?? ZERO;
  }

  protected override conservedOf(member: Member): Conserved {
    const conserved = super.conservedOf(member);
    return { ...conserved, energy: f`${conserved.energy} + ${conserved.mass} * ${this.potentialShift(member)}` };
  }

  protected override boundDifference(difference: Primitive, { drho }: Primitive, aux: FluidAuxiliary): Primitive {
    const ratio = f`1 + ${difference.drho} * (1 / (${aux.background.rho} + ${drho}))`;
    return { ...difference, u: vec`${difference.u} * (${MAX_DENSITY_RATIO} / max(${MAX_DENSITY_RATIO}, ${ratio}))` };
  }

  protected override sense(slopes: Primitive, state: Primitive, { background }: FluidAuxiliary): Sensors<Primitive> {
    const {
      impedance: Z,
      bulkModulus: K,
      shiftedP: p,
    } = thermodynamics(this.problem.grid.problem.model, state, background);
    const symbols = {
      Z,
      K,
      p,
      gradU2: slopes.u[0],
      gradP2: slopes.dp,
      gain: SENSOR_GAIN,
      strong: SHOCK_STRENGTH,
      full: MAX_FLATTENING,
    };
    const { dissipation, flat, jump } = equations(symbols)`
      acoustic = Z^2 * gradU2   # |∇p|² of a sound wave with this velocity gradient
      dissipation = min(1, gain * sqrt(gradP2 / (acoustic + 1e-290)))   # about the Mach number in eddies, 1 in sound
      flat = full * min(1, min(gradP2, acoustic) / (strong * K)^2)
      jump = 2 * sqrt(min(gradP2, acoustic)) / p   # from one neighbour to the opposite one`;
    return {
      dissipation,
      shock: this.problem.grid.problem.flux.isSplit ? ZERO : strongShock(jump),
      flattening: { drho: ZERO, u: state.u.map(() => flat), dp: flat },
    };
  }
}
