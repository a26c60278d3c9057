import { iterate } from "../../../../formula/iterate.ts";
import { f } from "../../../../formula/notation.ts";
import { type Scalar, toScalar, type Vector, ZERO } from "../../../../formula/scalar.ts";
import { dot, leaves, minus, plus, scale, select, sum } from "../../../../formula/tree.ts";
import type { Store } from "../../../../kernel/kernel.ts";
import type { Index } from "../../../../kernel/place.ts";
import type { Field, Table } from "../../../../kernel/storage.ts";
import type { Conserved, Primitive } from "../../../../physics/model.ts";
import { thermodynamics } from "../../../../physics/thermodynamics.ts";
import type { Balance } from "../../../balances/balance.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { FaceSide } from "../../../grid/face.ts";
import type { FluidProblem } from "../../problem.ts";
import type { StencilCell } from "../cells.ts";
import { FluidReconstruction } from "../fluid.ts";
import type { Baseline } from "../reconstruction.ts";

/** The fit converges by a factor of about (h / scale height)² a step, so a step of this size leaves only round-off. */
const TOLERANCE = 1e-13;
const MAX_ITERATIONS = 20;

/**
 * Each cell reconstructs the departures from the equilibrium of a family that has the cell's own means, and that
 * equilibrium's source is written as its flux through the faces (Grosheintz-Laval and Käppeli 2019; for steady flows,
 * Morales de Luna, Castro and Chalons 2020). Where it is undefined somewhere in the stencil, none is subtracted.
 */
export class EquilibriumReconstruction extends FluidReconstruction {
  /** For each cell, its equilibrium's state at its mean potential. */
  readonly #references: Field<Primitive>;
  /** div F - S of the equilibrium, which is the quadrature's error. Adding it to the source makes the balance exact. */
  readonly #correction: Table<Conserved>;

  /** A steady flow runs along `up`, and the potential must not vary across it. */
  constructor(
    problem: FluidProblem,
    readonly balance: Balance,
    readonly up: Vector,
  ) {
    super(problem);
    this.#references = problem.grid.cellField(problem.system.shapes.state);
    this.#correction = problem.grid.cellTable(problem.system.shapes.conserved);
  }

  override baselineOn({ cell }: FaceSide, _q: number, aux: FluidAuxiliary): Primitive {
    const own = this.unknowns.state.at(cell);
    const along = this.#hydrostatic(this.#moving(this.#references.at(cell)), cell, aux);
    return select(this.problem.system.admissible(along, aux), this.balance.flows ? along : { ...along, u: own.u }, own);
  }

  override sourceIn(cell: Index): Conserved {
    return plus(super.sourceIn(cell), this.#correction.at(cell));
  }

  protected override baseline(cell: StencilCell, store: Store): Baseline<Conserved> {
    const { inCells, onFaces } = this;
    const { system } = this.problem;
    const reference = this.#fit(cell);
    const stateAt = (aux: FluidAuxiliary): Primitive => this.#hydrostatic(reference, cell, aux);
    const inside = inCells.at(system.aux, cell);
    const remainder = minus(this.unknowns.conserved.at(cell), this.#meanOver(cell, reference, cell));
    const conservedAt = (aux: FluidAuxiliary): Conserved => plus(system.conserved(stateAt(aux), aux), remainder);
    const found: Baseline<Conserved> = {
      differences: cell.members.map((member) => {
        const equilibrium = this.#meanOver(member.cell, reference, cell, this.potentialShift(member));
        return minus(minus(this.conservedOf(member), equilibrium), remainder);
      }),
      inside: inside.map(conservedAt),
      onSides: cell.sides.map(({ face }) => onFaces.at(system.aux, face).map(conservedAt)),
    };

    const outflow = sum(cell.sides, ({ face, sign }) => {
      const fluxes = onFaces.map(system.aux, face, (aux, normal) => system.flux(stateAt(aux), aux, normal));
      return scale(sign, dot(onFaces.weights(face), fluxes));
    });
    const sources = inside.map((aux) => system.balancedSource(stateAt(aux), aux));
    const checksum = sum(Object.values(found).flat(2) as Conserved[], ({ mass }) => mass);
    const exists = f`abs(${checksum}) < ${Infinity}`;
    const correction = minus(scale(f`1 / ${cell.volume}`, outflow), inCells.average(cell, sources));
    store(this.#references.at(cell), reference);
    store(this.#correction.at(cell), select(exists, correction, scale(0, correction)));
    return select(exists, found, super.baseline(cell, store));
  }

  /** The state, with no velocity unless the equilibria flow. */
  #moving(state: Primitive): Primitive {
    return this.balance.flows ? state : { ...state, u: scale(0, state.u) };
  }

  #hydrostatic(reference: Primitive, cell: Index, aux: FluidAuxiliary): Primitive {
    const { background } = this.inCells.mean(this.problem.system.aux, cell);
    const own = thermodynamics(this.problem.grid.problem.model, reference, background);
    const dPhi = f`${aux.background.potential} - ${background.potential}`;
    const change = this.balance.change?.({ own, u: reference.u, dPhi, beyond: { rho: own.rho, dPhi }, up: this.up });
    return plus(reference, { ...scale(0, reference), ...change });
  }

  /** The mean conserved variables of a cell's equilibrium over another cell, whose potential is shifted by `shift`. */
  #meanOver(other: Index, reference: Primitive, cell: Index, shift: Scalar = ZERO): Conserved {
    const { system } = this.problem;
    const conserved = this.inCells.at(system.aux, other).map((aux) => {
      const background = { ...aux.background, potential: f`${aux.background.potential} + ${shift}` };
      const shifted: FluidAuxiliary = Object.create(aux, { background: { value: background } });
      return system.conserved(this.#hydrostatic(reference, cell, shifted), shifted);
    });
    return this.inCells.average(other, conserved);
  }

  /** The reference state whose equilibrium has the cell's means: (2.13) of Grosheintz-Laval and Käppeli. */
  #fit(cell: StencilCell): Primitive {
    const { system } = this.problem;
    const aux = this.inCells.mean(system.aux, cell);
    const own = this.#moving(this.unknowns.state.at(cell));
    const [target, sizes] = [system.conserved(own, aux), system.sizes(own, aux)];
    const { reference } = iterate(
      { reference: own, step: toScalar(Infinity) },
      (now) => {
        const reference = this.#moving(now.reference);
        const excess = minus(this.#meanOver(cell, reference, cell), target);
        const next = system.primitive(minus(system.conserved(reference, aux), excess), aux);
        const step = sum(leaves(minus(next, reference)), (change, i) => f`abs(${change}) / ${leaves(sizes)[i]}`);
        return { reference: next, step };
      },
      { until: ({ step }) => f`!(${step} > ${TOLERANCE})`, most: MAX_ITERATIONS },
    );
    return this.#moving(reference);
  }
}
