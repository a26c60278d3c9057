import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, each, largest, leaves, minus, scale, select, smallest, sum } from "../../formula/tree.ts";
import { inTurn, type Reduction, type Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import type { Conserved } from "../../physics/model.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, TransportedStep } from "../fluid/process.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace } from "../grid/face.ts";
import { leastSquares } from "../grid/least-squares.ts";
import { faceChanges, gradientOf, limiterFactors, localBounds } from "../grid/slopes.ts";
import type { Values } from "../system/system.ts";

/** Amounts per mass, by the tracers' numbers. */
type Mixture = Readonly<Record<number, Scalar>>;

/** Below this mass per volume a cell is empty, and keeps its mixture. */
const EMPTY = 1e-290;

/**
 * Passive scalars that ride on the flow's own mass fluxes. So each is conserved, a uniform one stays uniform, and none
 * leaves the range of its initial and boundary values.
 */
export class Tracers implements Process {
  readonly #names: readonly string[];
  readonly #mixture: Field<Mixture>;
  readonly #next: Field<Mixture>;
  /** For each side, what leaves through it. */
  readonly #leaving: Field<Mixture>;
  readonly #gradients: Field<readonly Mixture[]> | undefined;
  readonly #range: Readonly<Record<"least" | "most", Readonly<Record<number, Uniform>>>>;
  readonly #totals: () => Record<string, number>;
  readonly #change: () => number;
  /** Leaves the mixture before the step in `next`. */
  readonly #swap: () => unknown;
  #step: (() => void) | undefined;

  /** `initial` has one value a cell for each tracer, by name. */
  constructor(
    readonly flow: Flow,
    initial: Readonly<Record<string, Float64Array>>,
  ) {
    const { grid, conserved, dt } = flow;
    this.#names = Object.keys(initial);
    const shape = this.#forEach(() => ZERO);
    this.#mixture = grid.cellField(shape);
    this.#next = grid.cellField(shape);
    this.#leaving = grid.sideField(shape);
    const averagesGradient = grid.problem.order === 2 && grid.cells.some((cell) => cell.averagesGradient);
    this.#gradients = averagesGradient ? grid.cellField(flow.state.shape.u.map(() => shape)) : undefined;
    const uniforms = (): Record<number, Uniform> => this.#forEach(() => new Uniform(grid.team.heap));
    this.#range = { least: uniforms(), most: uniforms() };
    Object.values(initial).forEach((values, k) => {
      for (let cell = 0; cell < values.length; cell++)
        this.#mixture.values[cell * this.#names.length + k] = values[cell];
    });
    const integrate = grid.eachCell("totals", (cell) =>
      this.#forEach((k): Reduction => {
        const mass = f`${cell.volume} * (${cell.background.rho} + ${conserved.at(cell).mass})`;
        return ["sum", f`${mass} * ${this.#mixture.at(cell)[k]}`];
      }),
    );
    this.#totals = () => Object.fromEntries(Object.values(integrate()).map((total, k) => [this.#names[k], total]));
    const compare = grid.eachCell("totals", (cell) => {
      const [now, before] = [leaves(this.#mixture.at(cell)), leaves(this.#next.at(cell))];
      return {
        size: ["sum", f`${cell.volume} * dot(${now}, ${now})`],
        change: ["sum", f`${cell.volume} * dot(${now} - ${before}, ${now} - ${before})`],
      };
    });
    this.#change = () => {
      const { size, change } = compare();
      return change > 0 ? Math.sqrt(change / size) / dt.value : 0;
    };
    this.#swap = grid.eachCell("tracers", (cell, store) =>
      store([this.#mixture.at(cell), this.#next.at(cell)], [this.#next.at(cell), this.#mixture.at(cell)]),
    );
  }

  follow({ fluxes }: TransportedStep): undefined {
    this.#step ??= this.#plan(fluxes);
    this.#step();
  }

  accept(): void {
    this.#swap();
  }

  fields(cell: Index): Values {
    return Object.fromEntries(this.#names.map((name, k) => [name, this.#mixture.at(cell)[k]]));
  }

  totals(): Record<string, number> {
    return this.#totals();
  }

  unsteadiness(): number {
    return this.#change();
  }

  save(): Indexed {
    return perCell(this.#mixture.values.slice(), this.#mixture.width);
  }

  restore({ values }: Indexed): void {
    this.#mixture.values.set(values);
  }

  #forEach<T>(make: (k: number) => T): Record<number, T> {
    return Object.fromEntries(this.#names.map((_, k) => [k, make(k)]));
  }

  #plan(fluxes: Field<Conserved>): () => void {
    const { grid } = this.flow;
    const [mixture, gradients] = [this.#mixture, this.#gradients];
    const extremes = (values: Mixture): Record<string, Reduction> =>
      Object.fromEntries(
        leaves(values).flatMap((value, k) => [
          [`least${k}`, ["min", value]],
          [`most${k}`, ["max", value]],
        ]),
      );
    const surveys = [
      grid.eachBoundaryFace((face, store) => extremes(this.#admit(face, fluxes.at(face).mass, store))),
      grid.eachCell("tracers", (cell) => extremes(mixture.at(cell))),
    ];
    return inTurn(
      () => {
        const found = surveys.map((survey) => survey());
        this.#names.forEach((_, k) => {
          this.#range.least[k].value = Math.min(...found.map((each) => each[`least${k}`] ?? Infinity));
          this.#range.most[k].value = Math.max(...found.map((each) => each[`most${k}`] ?? -Infinity));
        });
      },
      grid.exchange({ cells: [mixture] }),
      ...(gradients
        ? [
            grid.eachCell("tracers", (cell, store) => store(gradients.at(cell), leastSquares(cell, this.#jumps(cell)))),
            grid.exchange({ cells: [gradients] }),
          ]
        : []),
      grid.eachCell("tracers", (cell, store) => this.#reconstruct(cell, fluxes, store)),
      grid.exchange({ sides: [this.#leaving] }),
      grid.eachCell("tracers", (cell, store) => this.#update(cell, fluxes, store)),
    );
  }

  /** Fills a ghost, and returns what enters. That is nothing of a tracer left out, unless the boundary gives no state. */
  #admit(face: BoundaryFace, outflow: Scalar, store: Store): Mixture {
    const { boundary, left, right, position } = face;
    const own = this.#mixture.at(left.cell);
    const given = (time: Scalar): Mixture =>
      this.#forEach((k) => {
        const formula = boundary.formulas[this.#names[k]] as Scalar | undefined;
        return formula ? atPoint(formula, position, time) : boundary.givesState ? ZERO : own[k];
      });
    const enters = f`${outflow} < 0`;
    const entering = select(enters, given(this.flow.halfTime), own);
    store(this.#mixture.at(right.cell), select(enters, minus(scale(2, given(this.flow.time)), own), own));
    store(this.#leaving.at(right.side), entering);
    return entering;
  }

  #jumps(cell: Cell): Mixture[] {
    return cell.sides.map(({ neighbour }) => minus(this.#mixture.at(neighbour), this.#mixture.at(cell)));
  }

  /** The masses that leave through a cell's sides during the step, per volume. */
  #outflows(cell: Cell, fluxes: Field<Conserved>): Scalar[] {
    return cell.sides.map(({ sign, face }) => f`${this.flow.dt} / ${cell.volume} * ${sign} * ${fluxes.at(face).mass}`);
  }

  #reconstruct(cell: Cell, fluxes: Field<Conserved>, store: Store): void {
    const { grid, previous, state, dt } = this.flow;
    const own = this.#mixture.at(cell);
    const changes = grid.problem.order === 1 ? undefined : this.#changes(cell, vec`${dt} / 2 * ${state.at(cell).u}`);
    const leaving = this.#outflows(cell, fluxes).map((mass) => f`max(0, ${mass})`);
    const staying = f`max(0, ${cell.background.rho} + ${previous.at(cell).mass} - ${sum(leaving, (mass) => mass)})`;
    // Neither what leaves nor what stays behind may pass the range of the whole mesh.
    const kept =
      changes &&
      each([own, this.#range.least, this.#range.most, ...changes], (value, least, most, ...steps) => {
        const [up, down] = [f`max(0, ${most} - ${value})`, f`max(0, ${value} - ${least})`];
        const taken = dot(leaving, steps);
        const moving = steps.map((step, s) => f`if(${leaving[s]} > 0, ${step}, 0)`);
        const share = (room: Scalar, change: Scalar): Scalar => f`if(${change} > ${room}, ${room} / ${change}, 1)`;
        return smallest([
          share(up, largest(moving)),
          share(down, f`-${smallest(moving)}`),
          share(f`${staying} * ${down}`, taken),
          share(f`${staying} * ${up}`, f`-${taken}`),
        ]);
      });
    cell.sides.forEach((side, s) => {
      const value = kept ? each([own, kept, changes[s]], (c, share, step) => f`${c} + ${share} * ${step}`) : own;
      store(this.#leaving.at(side.own), value);
    });
  }

  /** For each side, from the cell's mixture to that which reaches the face after the flow has moved by `shift`. */
  #changes(cell: Cell, shift: readonly Scalar[]): Mixture[] {
    const jumps = this.#jumps(cell);
    const gradient = gradientOf(cell, jumps, this.#gradients);
    const ranges = minus<Mixture>(this.#range.most, this.#range.least);
    const bounds = { ...localBounds(jumps), ranges, sizes: ranges, flattening: ONE };
    const linear = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const kept = limiterFactors(cell, this.flow.grid.problem.limiter, bounds, linear);
    const carried = each([kept, dot(shift, gradient)], (share, change) => f`${share} * ${change}`);
    return faceChanges(cell, jumps, gradient, kept).map((change) => minus(change, carried));
  }

  #update(cell: Cell, fluxes: Field<Conserved>, store: Store): void {
    const own = this.#mixture.at(cell);
    const outflows = this.#outflows(cell, fluxes);
    const lost = sum(cell.sides, (side, s) => {
      const upwind = select(f`${outflows[s]} > 0`, this.#leaving.at(side.own), this.#leaving.at(side.opposite));
      return scale(outflows[s], minus(upwind, own));
    });
    const mass = f`max(${cell.background.rho} + ${this.flow.conserved.at(cell).mass}, ${EMPTY})`;
    store(this.#next.at(cell), minus(own, scale(f`1 / ${mass}`, lost)));
  }
}
