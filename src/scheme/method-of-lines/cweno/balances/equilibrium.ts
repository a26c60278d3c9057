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
import type { WideCell } from "../cells.ts";
import { type FluidProblem, FluidReconstruction } from "../fluid.ts";
import type { Baseline } from "../reconstruction.ts";

/** Each step of the fit gains a factor of about (cell / scale height)², so one of this size leaves only round-off. */
const LAST_STEP = 1e-13;
const MOST_STEPS = 20;

/**
 * Each cell reconstructs the departures from the equilibrium of a family that has the cell's own means, and that
 * equilibrium's source is written as its flux through the faces (Grosheintz-Laval and Käppeli 2019; for steady flows,
 * Morales de Luna, Castro and Chalons 2020). Where it does not reach across the stencil, the cell goes without.
 */
export class EquilibriumReconstruction extends FluidReconstruction {
  /** For each cell, its equilibrium's state at its mean potential. */
  readonly #anchors: Field<Primitive>;
  /** By how much the equilibrium's flux and source differ, which is only by quadrature. */
  readonly #mismatch: Table<Conserved>;

  /** A steady flow runs along `up`, and the potential must not vary across it. */
  constructor(
    problem: FluidProblem,
    readonly balance: Balance,
    readonly up: Vector,
  ) {
    super(problem);
    this.#anchors = problem.grid.cellField(problem.system.shapes.state);
    this.#mismatch = problem.grid.cellTable(problem.system.shapes.conserved);
  }

  override nearestOn({ cell }: FaceSide, _q: number, aux: FluidAuxiliary): Primitive {
    const own = this.unknowns.state.at(cell);
    const along = this.#hydrostatic(this.#moving(this.#anchors.at(cell)), cell, aux);
    return select(this.problem.system.admissible(along, aux), this.balance.flows ? along : { ...along, u: own.u }, own);
  }

  override sourceIn(cell: Index): Conserved {
    return plus(super.sourceIn(cell), this.#mismatch.at(cell));
  }

  protected override baseline(cell: WideCell, store: Store): Baseline<Conserved> {
    const { inCells, onFaces } = this;
    const { system, grid } = this.problem;
    const anchor = this.#fit(cell);
    const stateAt = (aux: FluidAuxiliary): Primitive => this.#hydrostatic(anchor, cell, aux);
    const inside = inCells.at(system.aux, cell);
    const remainder = minus(this.unknowns.conserved.at(cell), this.#meanOver(cell, anchor, cell));
    const conservedAt = (aux: FluidAuxiliary): Conserved => plus(system.conserved(stateAt(aux), aux), remainder);
    const found: Baseline<Conserved> = {
      differences: cell.members.map((member) =>
        minus(
          minus(this.conservedOf(member), this.#meanOver(member.cell, anchor, cell, this.riseTo(member))),
          remainder,
        ),
      ),
      inside: inside.map(conservedAt),
      onSides: cell.sides.map(({ face }) => onFaces.at(system.aux, face).map(conservedAt)),
    };

    const outflow = sum(cell.sides, ({ face, sign }) => {
      const normals = onFaces.normals(face, grid.layout.mesh.axes);
      const fluxes = onFaces.at(system.aux, face).map((aux, q) => system.flux(stateAt(aux), aux, normals[q]));
      return scale(sign, dot(onFaces.weights(face), fluxes));
    });
    const source = inCells.average(
      cell,
      inside.map((aux) => system.balancedSource(stateAt(aux), aux)),
    );
    const probe = sum(Object.values(found).flat(2) as Conserved[], ({ mass }) => mass);
    const exists = f`abs(${probe}) < ${Infinity}`;
    const mismatch = minus(scale(f`1 / ${cell.volume}`, outflow), source);
    store(this.#anchors.at(cell), anchor);
    store(this.#mismatch.at(cell), select(exists, mismatch, scale(0, mismatch)));
    return select(exists, found, super.baseline(cell, store));
  }

  /** The state, with no velocity unless the equilibria flow. */
  #moving(state: Primitive): Primitive {
    return this.balance.flows ? state : { ...state, u: scale(0, state.u) };
  }

  #hydrostatic(anchor: Primitive, cell: Index, aux: FluidAuxiliary): Primitive {
    const { background } = this.inCells.mean(this.problem.system.aux, cell);
    const own = thermodynamics(this.problem.grid.problem.model, anchor, background);
    const dPhi = f`${aux.background.potential} - ${background.potential}`;
    const change = this.balance.change?.({ own, u: anchor.u, dPhi, beyond: { rho: own.rho, dPhi }, up: this.up });
    return plus(anchor, { ...scale(0, anchor), ...change });
  }

  /** The mean amounts of a cell's equilibrium over another, whose potential is raised by `rise`. */
  #meanOver(other: Index, anchor: Primitive, cell: Index, rise: Scalar = ZERO): Conserved {
    const { system } = this.problem;
    const conserved = this.inCells.at(system.aux, other).map((aux) => {
      const background = { ...aux.background, potential: f`${aux.background.potential} + ${rise}` };
      const raised: FluidAuxiliary = Object.create(aux, { background: { value: background } });
      return system.conserved(this.#hydrostatic(anchor, cell, raised), raised);
    });
    return this.inCells.average(other, conserved);
  }

  #fit(cell: WideCell): Primitive {
    const { system } = this.problem;
    const aux = this.inCells.mean(system.aux, cell);
    const own = this.#moving(this.unknowns.state.at(cell));
    const [target, sizes] = [system.conserved(own, aux), system.sizes(own, aux)];
    const { anchor } = iterate(
      { anchor: own, step: toScalar(Infinity) },
      (now) => {
        const anchor = this.#moving(now.anchor);
        const excess = minus(this.#meanOver(cell, anchor, cell), target);
        const next = system.primitive(minus(system.conserved(anchor, aux), excess), aux);
        const step = sum(leaves(minus(next, anchor)), (change, i) => f`abs(${change}) / ${leaves(sizes)[i]}`);
        return { anchor: next, step };
      },
      { until: ({ step }) => f`!(${step} > ${LAST_STEP})`, most: MOST_STEPS },
    );
    return this.#moving(anchor);
  }
}
