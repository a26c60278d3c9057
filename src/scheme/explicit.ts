import { f, vec } from "../formula/notation.ts";
import { isZero, ONE, type Scalar, ZERO } from "../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../formula/tree.ts";
import type { Store } from "../kernel/kernel.ts";
import type { Field } from "../kernel/storage.ts";
import type { Primitive } from "../physics/model.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import type { Cell } from "./cell.ts";
import { close, lifted, type StateAt } from "./closure.ts";
import type { BoundaryFace, Face, Flank } from "./face.ts";
import { type Flow, IMPEDANCE_MARGIN } from "./flow.ts";
import { jumps, leastSquares, type Reconstruction, type Slopes } from "./reconstruction.ts";
import type { Transport } from "./transport.ts";

const DIV = process.env.DIV ?? "face";

export class ExplicitAcoustics {
  readonly #passes: readonly (() => unknown)[];
  readonly #stateAt: StateAt;
  readonly #traces: Field<Primitive>;
  readonly #media: Field<{ impedance: Scalar; slowness: Scalar; demoted: Scalar }>;
  readonly #outward: Field<Scalar>;

  constructor(
    readonly flow: Flow,
    readonly reconstruction: Reconstruction,
    readonly transport: Transport,
  ) {
    const { grid, state } = flow;
    this.#stateAt = (cell) => state.at(cell);
    this.#traces = grid.sideField(state.shape);
    this.#media = grid.cellField({ impedance: ZERO, slowness: ZERO, demoted: ZERO });
    this.#outward = grid.sideField(ZERO);
    const gradientPasses = [
      ...reconstruction.ghostPasses(this.#stateAt, [state]),
      grid.eachCell("gradients", (cell, store) => this.#differentiate(cell, store)),
      grid.eachBoundaryFace((face, store) =>
        store(this.#outward.at(face.right.side), this.#outward.at(face.left.side)),
      ),
      grid.exchange({ cells: [reconstruction.gradients], sides: [this.#outward] }),
    ];
    this.#passes = [
      ...(grid.problem.order === 2 ? gradientPasses : []),
      grid.eachCell("half step", (cell, store) => this.#predict(cell, store)),
      grid.exchange({ cells: [this.#media], sides: [this.#traces] }),
      grid.eachFace(
        "fluxes",
        (face, store) => this.#solveInner(face, store),
        (face, store) => this.#solveBoundary(face, store),
      ),
    ];
  }

  computeFluxes(): void {
    for (const pass of this.#passes) pass();
  }

  #differentiate(cell: Cell, store: Store): void {
    const differences = jumps(cell, this.#stateAt);
    const gradient = leastSquares(cell, differences);
    store(this.reconstruction.gradients.at(cell), gradient);
    if (DIV !== "face") return;
    cell.sides.forEach(({ own, aperture, reach, blend }, s) => {
      const change = vec`${dot(reach, gradient).u} + ${blend} * ${differences[s].u}`;
      store(this.#outward.at(own), f`dot(${aperture}, ${change}) * ${cell.volume}`);
    });
  }

  #halfStep(cell: Cell, { gradient, changes }: Slopes): Primitive {
    const { model, order } = this.flow.grid.problem;
    const state = this.#stateAt(cell);
    if (order === 1) return state;
    const { rho, stiffness } = thermodynamics(model, state, cell.rest);
    const differences = jumps(cell, this.#stateAt);
    const extra = cell.sides.map(({ aperture, own, opposite }, s) =>
      DIV === "face"
        ? f`(dot(${aperture}, ${differences[s].u}) + (${this.#outward.at(own)} - ${this.#outward.at(opposite)}) * (1 / ${cell.volume})) / 2`
        : DIV === "mean"
          ? f`dot(${aperture}, ${differences[s].u}) / 2`
          : f`dot(${aperture}, ${changes[s].u})`,
    );
    const divergence = DIV === "lsq" ? sum(gradient, (g, i) => g.u[i]) : sum(extra, (e) => e);
    const outflow = (s: number): Scalar => f`dot(${cell.sides[s].aperture}, ${state.u}) + ${extra[s]}`;
    const background = (key: "rho" | "p"): Scalar =>
      sum(cell.sides, ({ rest }, s) => f`${outflow(s)} * (${rest[key]} - ${cell.rest[key]})`);
    const carried = dot(state.u, gradient);
    const force = gradient.map(({ dp }) => dp);
    const decay: Primitive = {
      drho: f`${carried.drho} + ${rho} * ${divergence} + ${background("rho")}`,
      u: vec`${carried.u} + ${force} * (1 / ${rho})`,
      dp: f`${carried.dp} - ${state.drho} * dot(${state.u}, ${cell.slope}) + ${stiffness} * ${divergence} + ${background("p")}`,
    };
    return minus(state, scale(f`(1 - ${this.flow.demoted.at(cell)}) * ${this.flow.dt} / 2`, decay));
  }

  #predict(cell: Cell, store: Store): void {
    const { model } = this.flow.grid.problem;
    const slopes = this.reconstruction.slopes(cell, this.#stateAt);
    const half = this.#halfStep(cell, slopes);
    cell.sides.forEach(({ own, lift }, s) => {
      store(this.#traces.at(own), plus(lifted(half, lift), slopes.changes[s]));
    });
    const { impedance, c } = thermodynamics(model, this.#stateAt(cell), cell.rest);
    store(this.#media.at(cell), {
      impedance: f`${IMPEDANCE_MARGIN} * ${impedance} / ${this.#restImpedance(cell.rest)}`,
      slowness: f`1 / ${c}`,
      demoted: this.flow.demoted.at(cell),
    });
    if (this.flow.grid.hasGravity) store(this.transport.buoyancy.at(cell), half.drho);
  }

  #restImpedance({ rho, p }: { rho: Scalar; p: Scalar }): Scalar {
    return isZero(rho) ? ONE : f`sqrt(${rho} * ${this.flow.grid.problem.model.stiffness(rho, p)})`;
  }

  #side(face: Face, { cell, side }: Flank): { trace: Primitive; speed: Scalar; a: Scalar; theta: Scalar } {
    const [trace, { impedance, slowness, demoted }] = [this.#traces.at(side), this.#media.at(cell)];
    const speed = f`dot(${face.normal}, ${trace.u})`;
    const a = f`${impedance} * ${this.#restImpedance(face.rest)}`;
    return { trace, speed, a, theta: f`max(abs(${speed}) * ${slowness}, ${demoted})` };
  }

  #solveInner(face: Face, store: Store): void {
    const [L, R] = [this.#side(face, face.left), this.#side(face, face.right)];
    const theta = f`min(1, max(${L.theta}, ${R.theta}))`;
    const jump = f`${R.trace.dp} - ${L.trace.dp}`;
    const inverse = f`1 / (${L.a} + ${R.a})`;
    const speed = f`(${L.a} * ${L.speed} + ${R.a} * ${R.speed} - ${jump}) * ${inverse}`;
    const pressure = f`${L.trace.dp} + ${L.a} * (${jump} - ${theta} * ${R.a} * (${R.speed} - ${L.speed})) * ${inverse}`;
    this.transport.carry(face, { speed, pressure }, [L.trace, R.trace], store);
  }

  #solveBoundary(face: BoundaryFace, store: Store): void {
    const L = this.#side(face, face.left);
    const closure = close(this.flow, face, L.trace, f`${this.flow.time} + ${this.flow.dt} / 2`);
    const { outside } = closure;
    const [speed, theta] =
      "speed" in closure
        ? [closure.speed, f`min(1, ${L.theta})`]
        : [
            f`(${L.a} * ${L.speed} + ${closure.impedance} * dot(${face.normal}, ${outside.u}) - (${outside.dp} - ${L.trace.dp})) / (${L.a} + ${closure.impedance})`,
            ONE,
          ];
    const pressure = f`${L.trace.dp} + ${theta} * ${L.a} * (${L.speed} - ${speed})`;
    this.transport.carry(face, { speed, pressure }, [L.trace, outside], store);
  }
}
