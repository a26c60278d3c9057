import { linearise } from "../../../formula/linearise.ts";
import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, leaves, minus, plus, scale, select, zeros } from "../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../kernel/kernel.ts";
import type { Index } from "../../../kernel/place.ts";
import { type Field, fieldOf } from "../../../kernel/storage.ts";
import { isShift } from "../../../mesh/periodic/motion.ts";
import { cellPoints, facePoints } from "../../../mesh/quadrature/points.ts";
import { Stencil } from "../../../mesh/stencils/stencil.ts";
import type { BoundaryFace, FaceSide } from "../../grid/face.ts";
import { rotate } from "../../grid/rotate.ts";
import { LIMITERS } from "../../limiters/registry.ts";
import type { BoundaryState } from "../../system/system.ts";
import { wholeSource } from "../../system/system.ts";
import type { LinesProblem } from "../problem.ts";
import { Unknowns } from "../unknowns.ts";
import { type Member, type StencilCell, withStencil } from "./cells.ts";
import { type HighOrder, stencilDepth } from "./design.ts";
import { cweno, evaluator, leastSquares, type Polynomial, variation } from "./polynomial.ts";
import { FaceQuadrature, Quadrature } from "./quadrature.ts";

/** No point of a cell may differ from its baseline by more than this share of what the system calls a large change. */
const MAX_CHANGE = 0.75;

/** One value for each quadrature point. It is not an array, since a periodic side would rotate that as a vector. */
export type AtPoints<T> = Readonly<Record<number, T>>;
export const atPoints = <T>(count: number, shape: T): AtPoints<T> => ({ ...zeros(count).map(() => shape) });

/** What the polynomial of a cell is added to: its mean, or a local equilibrium with that mean. */
export interface Baseline<U> {
  /** For each member of the stencil, its mean less that of the baseline over it. */
  readonly differences: readonly U[];
  readonly inside: readonly U[];
  readonly onSides: readonly (readonly U[])[];
}

/** The sensors of a cell. */
export interface Sensors<Q> {
  /** As in `System.numericalFlux`. */
  readonly dissipation: Scalar;
  readonly shock: Scalar;
  /** As in `cweno`. */
  readonly flattening: Q;
}

export interface LimiterValues<Q> extends Pick<Sensors<Q>, "flattening"> {
  /** The factor, from 0 to 1, by which the polynomial is scaled to keep the state admissible. */
  readonly theta: Scalar;
}

/**
 * Finds the conserved variables at every quadrature point from the cells' means. It works on the primitive variables,
 * linearised about the cell's: this keeps the order, and a contact does not disturb the velocity or the pressure.
 */
export class Reconstruction<U, Q, A> {
  readonly unknowns: Unknowns<U, Q, A>;
  readonly inCells: Quadrature;
  readonly onFaces: FaceQuadrature;
  readonly stencil: Stencil;
  readonly cells: readonly StencilCell[];
  /** By cell, and by side. */
  readonly inside: Field<AtPoints<U>>;
  readonly traces: Field<AtPoints<U>>;
  /** For each cell, as in `System.numericalFlux`. */
  readonly dissipations: Field<Omit<Sensors<Q>, "flattening">>;
  readonly #rotations: Field<Vector[]> | undefined;
  readonly #run: () => void;

  constructor(readonly problem: LinesProblem<U, Q, A>) {
    const { grid, system } = problem;
    const { team, layout } = grid;
    const { mesh } = layout;
    const { axes } = mesh;
    const order = problem.order as HighOrder;
    this.unknowns = new Unknowns(grid, system);
    const { conserved, state, time } = this.unknowns;
    this.inCells = new Quadrature(team, cellPoints(mesh, order, team.ranks), mesh.cells.centroid, axes, time);
    this.onFaces = new FaceQuadrature(team, facePoints(mesh, order, team.ranks), mesh.faces.centroid, axes, time);
    this.stencil = new Stencil(mesh, this.inCells.points, stencilDepth(order));
    this.cells = team.stopwatch.time("fitting stencils", () =>
      grid.cells.map((cell) => withStencil(grid, cell, order, this.stencil, this.onFaces.points)),
    );
    this.inside = grid.cellField(atPoints(this.inCells.points.size, conserved.shape));
    this.traces = grid.sideField(atPoints(this.onFaces.points.size, conserved.shape));
    this.dissipations = grid.cellField({ dissipation: ZERO, shock: ZERO });
    const { images } = this.stencil.around;
    if (!images.every(isShift)) {
      const matrix = axes.map(() => zeros(axes.length));
      const entries = images.flatMap(({ rotation }) => axes.flatMap((i) => axes.map((j) => rotation[i][j])));
      this.#rotations = fieldOf(team.heap, matrix, entries);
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
  baselineOn({ cell }: FaceSide, _q: number, _aux: A): Q {
    return this.unknowns.state.at(cell);
  }

  /** What a boundary condition needs at each point of a face. */
  boundaryStates(face: BoundaryFace): BoundaryState<Q, A>[] {
    const [{ boundary, left }, { system, time }] = [face, this.unknowns];
    const positions = this.onFaces.positionsOf(face);
    return this.onFaces.map(system.aux, face, (aux, normal, q) => {
      const [inside, nearest] = [this.stateOn(left, q, aux), this.baselineOn(left, q, aux)];
      return { boundary, inside, nearest, aux, normal, position: positions[q], time };
    });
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
  rotated<T>(record: T, { image }: Member): T {
    return image && this.#rotations ? (rotate(this.#rotations.at(image), record) as T) : record;
  }

  protected conservedOf(member: Member): U {
    return this.rotated(this.unknowns.conserved.at(member.cell), member);
  }

  protected baseline(cell: StencilCell, _store: Store): Baseline<U> {
    const own = this.unknowns.conserved.at(cell);
    return {
      differences: cell.members.map((member) => minus(this.conservedOf(member), own)),
      inside: cell.inside.map(() => own),
      onSides: cell.onSides.map((points) => points.map(() => own)),
    };
  }

  /** Bounds a member's linearised difference from the cell, where linearisation would exaggerate it. */
  protected boundDifference(difference: Q, _state: Q, _aux: A): Q {
    return difference;
  }

  /** From the squared slopes of the state. */
  protected sense(variation: Q, _state: Q, _aux: A): Sensors<Q> {
    return { dissipation: ONE, shock: ZERO, flattening: scale(0, variation) };
  }

  polynomial<T>(cell: StencilCell, differences: readonly T[], flattening: T): Polynomial<T> {
    return (this.problem.limiter === LIMITERS.none ? leastSquares : cweno)(cell, differences, flattening);
  }

  protected recordLimiter(_cell: StencilCell, _findings: LimiterValues<Q>, _store: Store): void {}

  /** Where the polynomial leaves no admissible state, or the step has failed before, the cell's own state stands in. */
  #stateOf(conserved: U, cell: Index, aux: A): Q {
    const { system, state, firstOrder } = this.unknowns;
    const found = system.primitive(conserved, aux);
    return select(f`${system.admissible(found, aux)} && !${firstOrder.at(cell)}`, found, state.at(cell));
  }

  #reconstruct(cell: StencilCell, store: Store): void {
    const { system, conserved, state, firstOrder } = this.unknowns;
    const aux = this.inCells.mean(system.aux, cell);
    const toState = linearise((given) => system.primitive(given, aux), conserved.at(cell));
    const toConserved = linearise((given) => system.conserved(given, aux), state.at(cell));
    const baseline = this.baseline(cell, store);
    const differences = baseline.differences.map((difference) =>
      this.boundDifference(toState(difference), state.at(cell), aux),
    );
    const { dissipation, shock, flattening } = this.sense(variation(cell, differences), state.at(cell), aux);
    const polynomial = this.polynomial(cell, differences, flattening);
    const valueAt = evaluator(cell, this.inCells.weights(cell));
    const changes = cell.onSides.map((points) => points.map((point) => valueAt(polynomial, point)));

    const excesses = leaves(system.sizes(state.at(cell), aux)).map(
      (size, i) =>
        f`${largest(changes.flat().map((change) => f`abs(${leaves(change)[i]})`))} / (${MAX_CHANGE} * ${size})`,
    );
    const theta = f`(1 - ${firstOrder.at(cell)}) / ${largest([ONE, ...excesses])}`;
    const added = (base: U, change: Q): U => plus(base, toConserved(scale(theta, change)));
    for (const [s, { own }] of cell.sides.entries()) {
      store(this.traces.at(own), { ...changes[s].map((change, q) => added(baseline.onSides[s][q], change)) });
    }
    const inside = cell.inside.map((point, q) => added(baseline.inside[q], valueAt(polynomial, point)));
    store(this.inside.at(cell), { ...inside });
    store(this.dissipations.at(cell), { dissipation: f`max(${dissipation}, ${firstOrder.at(cell)})`, shock });
    this.recordLimiter(cell, { flattening, theta }, store);
  }
}
