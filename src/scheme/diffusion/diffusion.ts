import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, each, minus, plus, scale, sum } from "../../formula/tree.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { inTurn, type Kernel, type Store } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import type { Stored } from "../../kernel/saved.ts";
import { type Indexed, perCell, perFace, perRank, storedAs } from "../../kernel/saved.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { SolveError } from "../../linear/outcome.ts";
import { hasTurningSides } from "../../mesh/periodic/motion.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, Supply, TransportedStep } from "../fluid/process.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import type { Fault } from "../grid/fault.ts";
import type { Rejection } from "../time/integrator.ts";
import { accuracySums, allowedGrowth, type Sums } from "./accuracy.ts";
import { Corrector, EXPLICIT_LIMIT } from "./corrector.ts";
import { type DiffusiveFlux, type Estimate, estimateBoundary, estimateInner } from "./fluxes.ts";
import { type Coefficients, type Diffusing, Medium } from "./medium.ts";

/** What the last step leaves for the next. */
interface StepSettings {
  readonly dt: number;
  readonly ceiling: number;
}

interface Memory extends StepSettings {
  readonly mean: Indexed;
  readonly owed: Indexed;
  readonly solvers: readonly Indexed<Uint8Array>[];
}

const MEMORY = storedAs<Memory>({ dt: "dt", ceiling: "ceiling", mean: "mean", owed: "owed", solvers: "solvers" });

/**
 * Viscosity and heat conduction, by BDF2 in flux form: the mean flux of a step is ω F(new state) + (1 - ω) times the
 * last mean. The flow takes its step with the last mean, so a steady state does not depend on the step. The rest is
 * added afterwards, implicitly if it is stiff.
 */
export class Diffusion implements Process {
  readonly changesFlow = true;
  readonly #medium: Medium;
  readonly #mean: Field<DiffusiveFlux>;
  /** Its `flux` is what the step adds to the mean. */
  readonly #estimates: Field<Estimate>;
  readonly #changes: Field<Diffusing>;
  /**
   * Heat that a step has worked out but not yet delivered. Added at a fixed density, it would swamp the pressure of a
   * slow flow, so a step whose pressure is read leaves it to the next.
   */
  readonly #owed: Table<Scalar>;
  readonly #owing: Table<Scalar>;
  readonly #defers: Uniform;
  readonly #omega: Uniform;
  readonly #correctors: readonly Corrector[];
  readonly #estimate: () => void;
  readonly #apply: () => Sums;
  readonly #commit: Kernel;
  #pace: StepSettings;
  #next: StepSettings;

  constructor(
    readonly flow: Flow,
    coefficients: Coefficients,
  ) {
    const { grid, dt } = flow;
    const medium = new Medium(flow, coefficients);
    const { u, T } = medium.values.shape;
    this.#medium = medium;
    this.#mean = grid.faceField({ momentum: u, work: u[0], heat: T });
    this.#estimates = grid.faceField({ flux: this.#mean.shape, coupling: { u, T }, u });
    this.#changes = grid.cellField({ u, T });
    this.#owed = grid.cellTable(T);
    this.#owing = grid.cellTable(T);
    this.#defers = new Uniform(grid.team.heap);
    this.#omega = new Uniform(grid.team.heap, 1);

    const keep = (face: Face, { flux, coupling, u }: Estimate, store: Store): void =>
      store(this.#estimates.at(face), {
        ...scale(this.#omega, { flux: minus(flux, this.#mean.at(face)), coupling }),
        u,
      });
    this.#estimate = inTurn(
      medium.renew,
      grid.eachFace(
        "diffusion",
        (face, store) => keep(face, estimateInner(medium, face), store),
        (face, store) => keep(face, estimateBoundary(medium, face), store),
      ),
    );
    const corrector = (kind: "viscous" | "thermal", picks: ((values: Diffusing) => Scalar)[]): Corrector =>
      new Corrector(
        grid,
        dt,
        (cell) => medium.properties.at(cell).capacity[kind],
        picks.map((pick) => ({
          flux: (face) => pick(asDiffusing(this.#estimates.at(face).flux)),
          coupling: (face) => pick(this.#estimates.at(face).coupling),
          change: (cell) => pick(this.#changes.at(cell)),
        })),
      );
    this.#correctors = [
      ...(u[0] === ABSENT
        ? []
        : [
            corrector(
              "viscous",
              u.map((_, axis) => (values: Diffusing) => values.u[axis]),
            ),
          ]),
      ...(T === ABSENT ? [] : [corrector("thermal", [(values) => values.T])]),
    ];
    const respond = (face: Face, store: Store): void => this.#respond(face, store);
    const responses = inTurn(grid.exchange({ cells: [this.#changes] }), grid.eachFace("diffusion", respond, respond));
    const update = grid.eachCell("diffusion", (cell, store) => this.#update(cell, store));
    this.#apply = () => {
      responses();
      return update();
    };
    const commit = (face: Face, store: Store): void =>
      store(this.#mean.at(face), plus(this.#mean.at(face), this.#estimates.at(face).flux));
    this.#commit = grid.eachFace("diffusion", commit, commit);

    this.#estimate();
    this.#commit();
    this.#pace = { dt: 0, ceiling: EXPLICIT_LIMIT / Math.max(...this.#correctors.map(({ rate }) => rate())) };
    this.#next = this.#pace;
  }

  /** A coefficient that is negative or not finite, if there is one. */
  findFault(): Fault | undefined {
    return this.#medium.findFault();
  }

  longestStep(): number {
    return this.#pace.ceiling;
  }

  supply(cell: Cell): Supply {
    const { momentum, work, heat } = inflow(cell, (face) => this.#mean.at(face));
    return { momentum, energy: f`${work} + ${heat} + ${this.#owed.at(cell)} / max(${this.flow.dt}, 1e-300)` };
  }

  instantaneousSupply(): { measure: Pass; at(cell: Cell): Supply } {
    const [medium, { grid, time }] = [this.#medium, this.flow];
    const fluxes = grid.faceField(this.#mean.shape);
    const measure = inTurn(
      () => {
        medium.time.value = time.value;
      },
      medium.renew,
      grid.eachFace(
        "diffusion",
        (face, store) => store(fluxes.at(face), estimateInner(medium, face).flux),
        (face, store) => store(fluxes.at(face), estimateBoundary(medium, face).flux),
      ),
    );
    const at = (cell: Cell): Supply => {
      const { momentum, work, heat } = inflow(cell, (face) => fluxes.at(face));
      return { momentum, energy: f`${work} + ${heat}` };
    };
    return { measure, at };
  }

  follow({ acoustics, exactPressure }: TransportedStep): Fault | Rejection | undefined {
    const { grid, time, dt } = this.flow;
    const ratio = this.#pace.dt > 0 && grid.problem.order === 2 ? dt.value / this.#pace.dt : 0;
    this.#omega.value = (1 + ratio) / (1 + 2 * ratio);
    this.#defers.value = Number(acoustics === "implicit" && exactPressure);
    this.#medium.time.value = time.value + dt.value;
    this.#estimate();
    const fault = this.findFault();
    if (fault) return fault;
    const rates = this.#correctors.map(({ rate }) => rate());
    try {
      for (const [i, corrector] of this.#correctors.entries()) corrector.correct(rates[i]);
    } catch (error) {
      if (error instanceof SolveError) return { excess: 2 };
      throw error;
    }
    const accurate = dt.value * allowedGrowth(this.#apply(), grid.problem.mesh.dimension);
    const safe = rates.map((rate) => EXPLICIT_LIMIT / rate);
    // The components are solved for one by one, which a periodic side that turns them does not allow.
    const turns = this.#medium.coefficients.viscosity && hasTurningSides(grid.problem.mesh);
    this.#next = { dt: dt.value, ceiling: Math.min(Math.max(accurate, Math.min(...safe)), turns ? safe[0] : Infinity) };
    return undefined;
  }

  accept(): void {
    this.#commit();
    this.#owed.copy(this.#owing);
    this.#pace = this.#next;
  }

  force(face: number): ArrayLike<number> {
    const { values, width, shape } = this.#mean;
    return this.#medium.coefficients.viscosity
      ? values.subarray(face * width, face * width + shape.momentum.length)
      : [];
  }

  heat(face: number): number {
    const { values, width } = this.#mean;
    return this.#medium.coefficients.conductivity ? values[(face + 1) * width - 1] : 0;
  }

  save(): Stored {
    const mean = perFace(this.#mean.values.slice(), this.#mean.width);
    const solvers = this.#correctors.map((corrector) => perRank(corrector.save()));
    return MEMORY.write({ ...this.#pace, mean, owed: perCell(this.#owed.read(), this.#owed.width), solvers });
  }

  restore(stored: Stored): void {
    const { mean, owed, solvers, ...pace } = MEMORY.read(stored);
    this.#pace = pace;
    this.#mean.values.set(mean.values);
    this.#owed.write(owed.values);
    for (const [i, corrector] of this.#correctors.entries()) corrector.restore(solvers[i].values);
  }

  /** Adds the flux that the implicit changes drive. Those in the ghosts of physical boundaries are zero. */
  #respond(face: Face, store: Store): void {
    const { flux, coupling, u } = this.#estimates.at(face);
    const fall = minus(this.#changes.at(face.left.cell), this.#changes.at(face.right.cell));
    const { u: momentum, T: heat } = each([coupling, fall], (a, b) => f`${a} * ${b}`);
    store(flux, plus(flux, { momentum, work: dot(u, momentum), heat }));
  }

  #update(cell: Cell, store: Store): ReturnType<typeof accuracySums> {
    const { conserved, state, dt, grid } = this.flow;
    const { momentum, work, heat } = scale(
      dt,
      inflow(cell, (face) => this.#estimates.at(face).flux),
    );
    const energy = f`${work} + (1 - ${this.#defers}) * ${heat}`;
    store(conserved.at(cell), plus(conserved.at(cell), { mass: ZERO, momentum, energy }));
    store(this.#owing.at(cell), f`${this.#defers} * ${heat}`);
    // That of a quantity which does not diffuse is absent.
    const capacity = each([this.#medium.properties.at(cell).capacity], (value) => (value === ABSENT ? ONE : value));
    return accuracySums({
      volume: cell.volume,
      value: this.#medium.values.at(cell),
      correction: { u: vec`${momentum} / ${capacity.viscous}`, T: f`${heat} / ${capacity.thermal}` },
      c: thermodynamics(grid.problem.model, state.at(cell), cell.background).c,
      warming: f`${inflow(cell, (face) => this.#mean.at(face)).heat} / ${capacity.thermal}`,
    });
  }
}

const asDiffusing = ({ momentum, heat }: DiffusiveFlux): Diffusing => ({ u: momentum, T: heat });

/** Per volume. */
function inflow(cell: Cell, fluxAt: (face: Index) => DiffusiveFlux): DiffusiveFlux {
  return scale(
    f`-1 / ${cell.volume}`,
    sum(cell.sides, ({ sign, face }) => scale(sign, fluxAt(face))),
  );
}
