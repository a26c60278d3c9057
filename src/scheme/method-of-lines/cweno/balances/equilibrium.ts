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
import type { FluidAmbient } from "../../../fluid/system.ts";
import type { Flank } from "../../../grid/face.ts";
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
    this.#mismatch = problem.grid.cellTable(problem.system.shapes.amounts);
  }

  override nearestOn({ cell }: Flank, _q: number, ambient: FluidAmbient): Primitive {
    const own = this.unknowns.state.at(cell);
    const along = this.#profile(this.#moving(this.#anchors.at(cell)), cell, ambient);
    return select(
      this.problem.system.admissible(along, ambient),
      this.balance.flows ? along : { ...along, u: own.u },
      own,
    );
  }

  override sourceIn(cell: Index): Conserved {
    return plus(super.sourceIn(cell), this.#mismatch.at(cell));
  }

  protected override baseline(cell: WideCell, store: Store): Baseline<Conserved> {
    const { inCells, onFaces } = this;
    const { system, grid } = this.problem;
    const anchor = this.#fit(cell);
    const stateAt = (ambient: FluidAmbient): Primitive => this.#profile(anchor, cell, ambient);
    const inside = inCells.at(system.ambient, cell);
    const remainder = minus(this.unknowns.amounts.at(cell), this.#meanOver(cell, anchor, cell));
    const amountsAt = (ambient: FluidAmbient): Conserved =>
      plus(system.conserved(stateAt(ambient), ambient), remainder);
    const found: Baseline<Conserved> = {
      differences: cell.members.map((member) =>
        minus(minus(this.amountsOf(member), this.#meanOver(member.cell, anchor, cell, this.riseTo(member))), remainder),
      ),
      inside: inside.map(amountsAt),
      onSides: cell.sides.map(({ face }) => onFaces.at(system.ambient, face).map(amountsAt)),
    };

    const outflow = sum(cell.sides, ({ face, sign }) => {
      const normals = onFaces.normals(face, grid.layout.mesh.axes);
      const fluxes = onFaces
        .at(system.ambient, face)
        .map((ambient, q) => system.flux(stateAt(ambient), ambient, normals[q]));
      return scale(sign, dot(onFaces.weights(face), fluxes));
    });
    const source = inCells.average(
      cell,
      inside.map((ambient) => system.source(stateAt(ambient), ambient)),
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

  #profile(anchor: Primitive, cell: Index, ambient: FluidAmbient): Primitive {
    const { rest } = this.inCells.mean(this.problem.system.ambient, cell);
    const own = thermodynamics(this.problem.grid.problem.model, anchor, rest);
    const lift = f`${ambient.rest.potential} - ${rest.potential}`;
    const change = this.balance.change?.({ own, u: anchor.u, lift, beyond: { rho: own.rho, lift }, up: this.up });
    return plus(anchor, { ...scale(0, anchor), ...change });
  }

  /** The mean amounts of a cell's equilibrium over another, whose potential is raised by `rise`. */
  #meanOver(other: Index, anchor: Primitive, cell: Index, rise: Scalar = ZERO): Conserved {
    const { system } = this.problem;
    const amounts = this.inCells.at(system.ambient, other).map((ambient) => {
      const rest = { ...ambient.rest, potential: f`${ambient.rest.potential} + ${rise}` };
      const raised: FluidAmbient = Object.create(ambient, { rest: { value: rest } });
      return system.conserved(this.#profile(anchor, cell, raised), raised);
    });
    return this.inCells.average(other, amounts);
  }

  #fit(cell: WideCell): Primitive {
    const { system } = this.problem;
    const ambient = this.inCells.mean(system.ambient, cell);
    const own = this.#moving(this.unknowns.state.at(cell));
    const [target, sizes] = [system.conserved(own, ambient), system.sizes(own, ambient)];
    const { anchor } = iterate(
      { anchor: own, step: toScalar(Infinity) },
      (now) => {
        const anchor = this.#moving(now.anchor);
        const excess = minus(this.#meanOver(cell, anchor, cell), target);
        const next = system.primitive(minus(system.conserved(anchor, ambient), excess), ambient);
        const step = sum(leaves(minus(next, anchor)), (change, i) => f`abs(${change}) / ${leaves(sizes)[i]}`);
        return { anchor: next, step };
      },
      { until: ({ step }) => f`!(${step} > ${LAST_STEP})`, most: MOST_STEPS },
    );
    return this.#moving(anchor);
  }
}
