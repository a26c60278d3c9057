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

/** Mass fractions, by the tracers' numbers. */
type MassFractions = Readonly<Record<number, Scalar>>;

/** Below this mass per volume a cell is empty, and keeps its mass fractions. */
const EMPTY = 1e-290;

/**
 * Passive scalars advected by the flow's own mass fluxes. So each is conserved, a uniform one stays uniform, and none
 * leaves the range of its initial and boundary values.
 */
export class Tracers implements Process {
  readonly #names: readonly string[];
  readonly #fractions: Field<MassFractions>;
  readonly #next: Field<MassFractions>;
  /** For each side, what leaves through it. */
  readonly #leaving: Field<MassFractions>;
  readonly #gradients: Field<readonly MassFractions[]> | undefined;
  readonly #range: Readonly<Record<"min" | "max", Readonly<Record<number, Uniform>>>>;
  readonly #integrate: () => Record<number, number>;
  readonly #compare: () => Record<"size" | "change", number>;
  /** Leaves the values before the step in `next`. */
  readonly accept: () => void;
  #step: (() => void) | undefined;

  /** `initial` has one value a cell for each tracer, by name. */
  constructor(
    readonly flow: Flow,
    initial: Readonly<Record<string, Float64Array>>,
  ) {
    const { grid, conserved } = flow;
    this.#names = Object.keys(initial);
    const shape = this.#forEach(() => ZERO);
    this.#fractions = grid.cellField(shape);
    this.#next = grid.cellField(shape);
    this.#leaving = grid.sideField(shape);
    const averagesGradient = grid.problem.order === 2 && grid.cells.some((cell) => cell.averagesGradient);
    this.#gradients = averagesGradient ? grid.cellField(flow.state.shape.u.map(() => shape)) : undefined;
    const uniforms = (): Record<number, Uniform> => this.#forEach(() => new Uniform(grid.team.heap));
    this.#range = { min: uniforms(), max: uniforms() };
    Object.values(initial).forEach((values, k) => {
      for (let cell = 0; cell < values.length; cell++)
        this.#fractions.values[cell * this.#names.length + k] = values[cell];
    });
    this.#integrate = grid.eachCell("totals", (cell) =>
      this.#forEach((k): Reduction => {
        const mass = f`${cell.volume} * (${cell.background.rho} + ${conserved.at(cell).mass})`;
        return ["sum", f`${mass} * ${this.#fractions.at(cell)[k]}`];
      }),
    );
    this.#compare = grid.eachCell("totals", (cell) => {
      const [now, before] = [leaves(this.#fractions.at(cell)), leaves(this.#next.at(cell))];
      return {
        size: ["sum", f`${cell.volume} * dot(${now}, ${now})`],
        change: ["sum", f`${cell.volume} * dot(${now} - ${before}, ${now} - ${before})`],
      };
    });
    this.accept = grid.eachCell("tracers", (cell, store) =>
      store([this.#fractions.at(cell), this.#next.at(cell)], [this.#next.at(cell), this.#fractions.at(cell)]),
    );
  }

  follow({ fluxes }: TransportedStep): undefined {
    this.#step ??= this.#plan(fluxes);
    this.#step();
  }

  fields(cell: Index): Values {
    return Object.fromEntries(this.#names.map((name, k) => [name, this.#fractions.at(cell)[k]]));
  }

  totals(): Record<string, number> {
    return Object.fromEntries(Object.values(this.#integrate()).map((total, k) => [this.#names[k], total]));
  }

  unsteadiness(): number {
    const { size, change } = this.#compare();
    return change > 0 ? Math.sqrt(change / size) / this.flow.dt.value : 0;
  }

  save(): Indexed {
    return perCell(this.#fractions.values.slice(), this.#fractions.width);
  }

  restore({ values }: Indexed): void {
    this.#fractions.values.set(values);
  }

  #forEach<T>(make: (k: number) => T): Record<number, T> {
    return Object.fromEntries(this.#names.map((_, k) => [k, make(k)]));
  }

  #plan(fluxes: Field<Conserved>): () => void {
    const { grid } = this.flow;
    const [fractions, gradients] = [this.#fractions, this.#gradients];
    const extremes = (values: MassFractions): Record<string, Reduction> =>
      Object.fromEntries(
        leaves(values).flatMap((value, k) => [
          [`min${k}`, ["min", value]],
          [`max${k}`, ["max", value]],
        ]),
      );
    const extrema = [
      grid.eachBoundaryFace((face, store) => extremes(this.#applyBoundary(face, fluxes.at(face).mass, store))),
      grid.eachCell("tracers", (cell) => extremes(fractions.at(cell))),
    ];
    return inTurn(
      () => {
        const found = extrema.map((measure) => measure());
        this.#names.forEach((_, k) => {
          this.#range.min[k].value = Math.min(...found.map((each) => each[`min${k}`] ?? Infinity));
          this.#range.max[k].value = Math.max(...found.map((each) => each[`max${k}`] ?? -Infinity));
        });
      },
      grid.exchange({ cells: [fractions] }),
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
  #applyBoundary(face: BoundaryFace, outflow: Scalar, store: Store): MassFractions {
    const { boundary, left, right, position } = face;
    const own = this.#fractions.at(left.cell);
    const given = (time: Scalar): MassFractions =>
      this.#forEach((k) => {
        const formula = boundary.formulas[this.#names[k]] as Scalar | undefined;
        return formula ? atPoint(formula, position, time) : boundary.givesState ? ZERO : own[k];
      });
    const enters = f`${outflow} < 0`;
    const entering = select(enters, given(this.flow.halfTime), own);
    store(this.#fractions.at(right.cell), select(enters, minus(scale(2, given(this.flow.time)), own), own));
    store(this.#leaving.at(right.side), entering);
    return entering;
  }

  #jumps(cell: Cell): MassFractions[] {
    return cell.sides.map(({ neighbour }) => minus(this.#fractions.at(neighbour), this.#fractions.at(cell)));
  }

  /** The masses that leave through a cell's sides during the step, per volume. */
  #outflows(cell: Cell, fluxes: Field<Conserved>): Scalar[] {
    return cell.sides.map(({ sign, face }) => f`${this.flow.dt} / ${cell.volume} * ${sign} * ${fluxes.at(face).mass}`);
  }

  #reconstruct(cell: Cell, fluxes: Field<Conserved>, store: Store): void {
    const { grid, previous, state, dt } = this.flow;
    const own = this.#fractions.at(cell);
    if (grid.problem.order === 1) {
      for (const side of cell.sides) store(this.#leaving.at(side.own), own);
      return;
    }
    const changes = this.#changes(cell, vec`${dt} / 2 * ${state.at(cell).u}`);
    const leaving = this.#outflows(cell, fluxes).map((mass) => f`max(0, ${mass})`);
    const staying = f`max(0, ${cell.background.rho} + ${previous.at(cell).mass} - ${sum(leaving, (mass) => mass)})`;
    const ratio = (bound: Scalar, change: Scalar): Scalar => f`if(${change} > ${bound}, ${bound} / ${change}, 1)`;
    // The maximum principle: neither what leaves nor what stays behind may pass the range of the whole mesh.
    const factors = each([own, this.#range.min, this.#range.max, ...changes], (value, min, max, ...steps) => {
      const [up, down] = [f`max(0, ${max} - ${value})`, f`max(0, ${value} - ${min})`];
      const taken = dot(leaving, steps);
      const moving = steps.map((step, s) => f`if(${leaving[s]} > 0, ${step}, 0)`);
      const onFaces = [ratio(up, largest(moving)), ratio(down, f`-${smallest(moving)}`)];
      return smallest([...onFaces, ratio(f`${staying} * ${down}`, taken), ratio(f`${staying} * ${up}`, f`-${taken}`)]);
    });
    cell.sides.forEach((side, s) => {
      const value = each([own, factors, changes[s]], (c, factor, step) => f`${c} + ${factor} * ${step}`);
      store(this.#leaving.at(side.own), value);
    });
  }

  /** For each side, from the cell's value to that which reaches the face after the flow has moved by `shift`. */
  #changes(cell: Cell, shift: readonly Scalar[]): MassFractions[] {
    const jumps = this.#jumps(cell);
    const gradient = gradientOf(cell, jumps, this.#gradients);
    const ranges = minus<MassFractions>(this.#range.max, this.#range.min);
    const bounds = { ...localBounds(jumps), ranges, sizes: ranges, flattening: ONE };
    const linear = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const kept = limiterFactors(cell, this.flow.grid.problem.limiter, bounds, linear);
    const carried = each([kept, dot(shift, gradient)], (share, change) => f`${share} * ${change}`);
    return faceChanges(cell, jumps, gradient, kept).map((change) => minus(change, carried));
  }

  #update(cell: Cell, fluxes: Field<Conserved>, store: Store): void {
    const own = this.#fractions.at(cell);
    const outflows = this.#outflows(cell, fluxes);
    const lost = sum(cell.sides, (side, s) => {
      const upwind = select(f`${outflows[s]} > 0`, this.#leaving.at(side.own), this.#leaving.at(side.opposite));
      return scale(outflows[s], minus(upwind, own));
    });
    const mass = f`max(${cell.background.rho} + ${this.flow.conserved.at(cell).mass}, ${EMPTY})`;
    store(this.#next.at(cell), minus(own, scale(f`1 / ${mass}`, lost)));
  }
}
