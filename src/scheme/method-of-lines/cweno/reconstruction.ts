import { linearise } from "../../../formula/linearise.ts";
import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, leaves, minus, plus, scale, select, zeros } from "../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../kernel/kernel.ts";
import type { Index } from "../../../kernel/place.ts";
import { Field } from "../../../kernel/storage.ts";
import { isShift } from "../../../mesh/periodic/motion.ts";
import { cellPoints, facePoints } from "../../../mesh/quadrature/points.ts";
import { Stencil } from "../../../mesh/stencils/stencil.ts";
import type { FaceSide } from "../../grid/face.ts";
import { rotate } from "../../grid/rotate.ts";
import { LIMITERS } from "../../limiters/registry.ts";
import { wholeSource } from "../../system/system.ts";
import type { LinesProblem } from "../problem.ts";
import { Unknowns } from "../unknowns.ts";
import { type Member, type WideCell, widen } from "./cells.ts";
import { type HighOrder, stencilDepth } from "./design.ts";
import { cweno, evaluator, leastSquares, type Polynomial, variation } from "./polynomial.ts";
import { FaceQuadrature, Quadrature } from "./quadrature.ts";

/** No point of a cell may differ from its baseline by more than this share of what the system calls a large change. */
const REACH = 0.75;

/** One value for each quadrature point. It is no array, which a periodic side would turn as a vector. */
export type AtPoints<T> = Readonly<Record<number, T>>;
export const atPoints = <T>(count: number, shape: T): AtPoints<T> => ({ ...zeros(count).map(() => shape) });

/** What the polynomial of a cell is added to: its mean, or a local equilibrium with that mean. */
export interface Baseline<U> {
  /** For each member of the stencil, its mean less that of the baseline over it. */
  readonly differences: readonly U[];
  readonly inside: readonly U[];
  readonly onSides: readonly (readonly U[])[];
}

/** How much caution a cell's surroundings call for. */
export interface Sensed<Q> {
  /** As in `System.numericalFlux`. */
  readonly dissipation: Scalar;
  /** As in `cweno`. */
  readonly flatness: Q;
}

export interface Findings<Q> extends Pick<Sensed<Q>, "flatness"> {
  /** The share of the polynomial that is kept. */
  readonly kept: Scalar;
}

/**
 * Finds the amounts at every quadrature point from the cells' means. It works on the state, linearised about that of
 * the cell: this keeps the order, and a contact does not disturb the velocity or the pressure.
 */
export class Reconstruction<U, Q, A> {
  readonly unknowns: Unknowns<U, Q, A>;
  readonly inCells: Quadrature;
  readonly onFaces: FaceQuadrature;
  readonly stencil: Stencil;
  readonly cells: readonly WideCell[];
  /** By cell, and by side. */
  readonly inside: Field<AtPoints<U>>;
  readonly traces: Field<AtPoints<U>>;
  /** For each cell, as in `System.numericalFlux`. */
  readonly dissipations: Field<Scalar>;
  readonly #turns: Field<Vector[]> | undefined;
  readonly #run: () => void;

  constructor(readonly problem: LinesProblem<U, Q, A>) {
    const { grid, system } = problem;
    const { team, layout } = grid;
    const { mesh } = layout;
    const order = problem.order as HighOrder;
    this.unknowns = new Unknowns(grid, system);
    const { conserved, state, time } = this.unknowns;
    this.inCells = new Quadrature(team, cellPoints(mesh, order, team.ranks), mesh.cells.centroid, time);
    this.onFaces = new FaceQuadrature(team, facePoints(mesh, order, team.ranks), mesh.faces.centroid, time);
    this.stencil = new Stencil(mesh, this.inCells.points, stencilDepth(order));
    this.cells = team.stopwatch.time("fitting stencils", () =>
      grid.cells.map((cell) => widen(grid, cell, order, this.stencil, this.onFaces.points)),
    );
    this.inside = grid.cellField(atPoints(this.inCells.points.size, conserved.shape));
    this.traces = grid.sideField(atPoints(this.onFaces.points.size, conserved.shape));
    this.dissipations = grid.cellField(ZERO);
    const { images } = this.stencil.around;
    if (!images.every(isShift)) {
      const { axes } = mesh;
      this.#turns = new Field(
        team.heap,
        images.length,
        axes.map(() => zeros(axes.length)),
      );
      this.#turns.values.set(images.flatMap(({ rotation }) => axes.flatMap((i) => axes.map((j) => rotation[i][j]))));
    }
    this.#run = inTurn(
      grid.exchange({ cells: [conserved, state] }),
      kernel(team, "reconstruction", this.cells, (cell, store) => this.#reconstruct(cell, store)),
      grid.exchange({ cells: [this.dissipations], sides: [this.traces] }),
    );
  }

  run(): void {
    this.#run();
  }

  /** The state at a point on a face, as one of its cells sees it. */
  stateOn({ cell, side }: FaceSide, q: number, aux: A): Q {
    return this.#stateOf(this.traces.at(side)[q], cell, aux);
  }

  /** The same without the polynomial. */
  nearestOn({ cell }: FaceSide, _q: number, _aux: A): Q {
    return this.unknowns.state.at(cell);
  }

  statesInside(cell: Index): Q[] {
    const auxs = this.inCells.at(this.problem.system.aux, cell);
    return auxs.map((aux, q) => this.#stateOf(this.inside.at(cell)[q], cell, aux));
  }

  /** The mean of the sources over a cell. */
  sourceIn(cell: Index): U {
    const { system } = this.problem;
    const source = (aux: A, q: number): U => wholeSource(system, system.primitive(this.inside.at(cell)[q], aux), aux);
    return this.inCells.average(cell, this.inCells.at(system.aux, cell).map(source));
  }

  /** A member's record as the cell sees it through any periodic sides. */
  turned<T>(record: T, { image }: Member): T {
    return image && this.#turns ? (rotate(this.#turns.at(image), record) as T) : record;
  }

  protected conservedOf(member: Member): U {
    return this.turned(this.unknowns.conserved.at(member.cell), member);
  }

  protected baseline(cell: WideCell, _store: Store): Baseline<U> {
    const own = this.unknowns.conserved.at(cell);
    return {
      differences: cell.members.map((member) => minus(this.conservedOf(member), own)),
      inside: cell.inside.map(() => own),
      onSides: cell.onSides.map((points) => points.map(() => own)),
    };
  }

  /** A member's linearised difference from the cell, where the line would lead far astray. */
  protected tamed(difference: Q, _state: Q, _aux: A): Q {
    return difference;
  }

  /** From the squared slopes of the state. */
  protected sense(variation: Q, _state: Q, _aux: A): Sensed<Q> {
    return { dissipation: ONE, flatness: scale(0, variation) };
  }

  polynomial<T>(cell: WideCell, differences: readonly T[], flatness: T): Polynomial<T> {
    return (this.problem.limiter === LIMITERS.none ? leastSquares : cweno)(cell, differences, flatness);
  }

  protected observe(_cell: WideCell, _findings: Findings<Q>, _store: Store): void {}

  /** Where the polynomial leaves no admissible state, or the step has failed before, the cell's own state stands in. */
  #stateOf(conserved: U, cell: Index, aux: A): Q {
    const { system, state, firstOrder } = this.unknowns;
    const found = system.primitive(conserved, aux);
    return select(f`${system.admissible(found, aux)} && !${firstOrder.at(cell)}`, found, state.at(cell));
  }

  #reconstruct(cell: WideCell, store: Store): void {
    const { system, conserved, state, firstOrder } = this.unknowns;
    const aux = this.inCells.mean(system.aux, cell);
    const toState = linearise((given) => system.primitive(given, aux), conserved.at(cell));
    const toConserved = linearise((given) => system.conserved(given, aux), state.at(cell));
    const baseline = this.baseline(cell, store);
    const differences = baseline.differences.map((difference) => this.tamed(toState(difference), state.at(cell), aux));
    const { dissipation, flatness } = this.sense(variation(cell, differences), state.at(cell), aux);
    const polynomial = this.polynomial(cell, differences, flatness);
    const valueAt = evaluator(cell, this.inCells.weights(cell));
    const changes = cell.onSides.map((points) => points.map((point) => valueAt(polynomial, point)));

    const excesses = leaves(system.sizes(state.at(cell), aux)).map(
      (size, i) => f`${largest(changes.flat().map((change) => f`abs(${leaves(change)[i]})`))} / (${REACH} * ${size})`,
    );
    const kept = f`(1 - ${firstOrder.at(cell)}) / ${largest([ONE, ...excesses])}`;
    const added = (base: U, change: Q): U => plus(base, toConserved(scale(kept, change)));
    for (const [s, { own }] of cell.sides.entries()) {
      store(this.traces.at(own), { ...changes[s].map((change, q) => added(baseline.onSides[s][q], change)) });
    }
    store(this.inside.at(cell), {
      ...cell.inside.map((point, q) => added(baseline.inside[q], valueAt(polynomial, point))),
    });
    store(this.dissipations.at(cell), f`max(${dissipation}, ${firstOrder.at(cell)})`);
    this.observe(cell, { flatness, kept }, store);
  }
}
