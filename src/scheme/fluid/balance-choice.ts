import { once } from "../../base/once.ts";
import { f, vec } from "../../formula/notation.ts";
import { isZero, type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot } from "../../formula/tree.ts";
import { kernel } from "../../kernel/kernel.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { type Thermodynamics, thermodynamics } from "../../physics/thermodynamics.ts";
import { waterOf } from "../../physics/water.ts";
import type { Balance, BalanceOptions } from "../balances/balance.ts";
import { BALANCES, type BalanceName, FAMILIES } from "../balances/registry.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face, FaceSide } from "../grid/face.ts";
import { brief } from "../grid/fault.ts";
import { leastSquares } from "../grid/least-squares.ts";
import { coriolis } from "./forces.ts";
import type { FluidGrid } from "./problem.ts";

export interface BalanceRequest {
  readonly name: BalanceName | "auto";
  /** By default, that which fits the initial state. */
  readonly polytropicIndex?: number;
  /** Those that `auto` may choose from; by default all. */
  readonly families?: readonly BalanceName[];
}

export interface BalanceChoice extends Pick<BalanceOptions, "polytropicIndex"> {
  readonly name: BalanceName;
  readonly balance: Balance;
  /** What was decided here rather than by the user. */
  readonly note?: string;
  /** If `auto` chose a family: the share of the initial state's weight that it typically leaves unbalanced. */
  readonly imbalance?: number;
}

/** An imbalance, as a share of the weight, that is only round-off. */
const EXACT = 1e-11;
/** Gas above this Mach number that a family leaves this imbalance is steered by its inertia, and a profile would only heat it. */
const [FAST_MACH, POOR_FIT] = [3, 0.01];
/** A family must fit this many times better to displace a preferred one. */
const PREFERENCE = 3;

/** Looks at the initial state, with no background, across the inner faces. Each counts by its area and its height. */
class Examiner {
  constructor(
    readonly grid: FluidGrid,
    readonly state: Field<Primitive>,
  ) {
    grid.exchange({ cells: [state] })();
  }

  /** The geometric mean of the jump that a balance leaves, over the weight. A local disturbance hardly moves it. */
  imbalance(balance: Balance): number {
    const { total = 0, logs = 0 } = this.#sum((face, weight) => {
      const [L, R] = [this.#carry(balance, face.left, face.right), this.#carry(balance, face.right, face.left)];
      const own = this.#own(face.left);
      const jump = f`abs(${R.dp} - ${L.dp}) + ${own.impedance} * norm(${R.u} - ${L.u})`;
      const share = f`${jump} / (${own.rho} * abs(${face.left.dPhi} - ${face.right.dPhi}))`;
      return { total: weight, logs: f`${weight} * if(${share} < 1, log(${share} + 1e-16), 0)` };
    })();
    return total > 0 ? Math.exp(logs / total) : 0;
  }

  /** The share of the weight that is in orbit: held up mostly by the turning of the flow, and not by pressure. */
  orbitingShare(): number {
    return this.#shareOfWeight((cell) => {
      const [{ u }, g] = [this.state.at(cell), cell.gradPhi];
      const jumps = cell.sides.map(
        ({ neighbour, isInner }) => vec`${isInner()} * (${this.state.at(neighbour).u} - ${u})`,
      );
      const net = vec`${dot(u, leastSquares(cell, jumps))} + ${g} - ${coriolis(this.grid, cell, u)}`;
      return f`norm(${net}) < norm(${g}) / 2 && abs(dot(${u}, ${g})) < norm(${u}) * norm(${g}) / 2`;
    });
  }

  /** The share of the weight that moves far faster than sound. */
  hypersonicShare(): number {
    return this.#shareOfWeight((cell) => f`norm(${this.state.at(cell).u}) > ${FAST_MACH} * ${this.#own({ cell }).c}`);
  }

  /** From the median of d(ln ρ)/d(ln p). */
  polytropicIndex(): number {
    const trial = new Uniform(this.grid.team.heap);
    const count = this.#sum(({ left, right }, weight) => {
      const [L, R] = [this.#own(left), this.#own(right)];
      const k = f`log(${R.rho} / ${L.rho}) / log(${R.shiftedP} / ${L.shiftedP})`;
      return { excess: f`${weight} * ((${k} > ${trial}) - (${k} < ${trial}))` };
    });
    // Bisection from -1 to 3, which meets 0 and 1 exactly.
    trial.value = 1;
    for (let stride = 1, excess = 1; stride > 1e-14 && excess !== 0; stride /= 2) {
      excess = count().excess ?? 0;
      trial.value += stride * Math.sign(excess);
    }
    return 1 / trial.value;
  }

  #shareOfWeight(counts: (cell: Cell) => Scalar): number {
    const { all, part } = this.grid.eachCell("choosing a balance", (cell) => {
      const weight = f`${cell.volume} * ${this.#own({ cell }).rho} * norm(${cell.gradPhi})`;
      return { all: ["sum", weight], part: ["sum", f`${weight} * (${counts(cell)})`] };
    })();
    return part / all;
  }

  #sum<Name extends string>(
    terms: (face: Face, weight: Scalar) => Record<Name, Scalar>,
  ): () => Partial<Record<string, number>> {
    return kernel(this.grid.team, "choosing a balance", this.grid.innerFaces, (face) => {
      const all = terms(face, f`${face.area} * abs(${face.left.dPhi} - ${face.right.dPhi})`);
      return Object.fromEntries(Object.entries<Scalar>(all).map(([name, term]) => [name, ["sum", term] as const]));
    });
  }

  #own({ cell }: Pick<FaceSide, "cell">): Thermodynamics {
    const { model, background } = this.grid.problem;
    return thermodynamics(model, this.state.at(cell), { ...background, potential: ZERO });
  }

  #carry(balance: Balance, from: FaceSide, other: FaceSide): Pick<Primitive, "u" | "dp"> {
    const { u, dp } = this.state.at(from.cell);
    const beyond = { rho: this.#own(other).rho, dPhi: other.dPhi };
    const up = vec`${u} / max(norm(${u}), 1e-300)`;
    const change = balance.change?.({ own: this.#own(from), u, dPhi: from.dPhi, beyond, up });
    return { u: vec`${u} + ${change?.u ?? 0}`, dp: f`${dp} + ${change?.dp ?? 0}` };
  }
}

function describeFit(imbalance: number): string {
  if (imbalance < EXACT) return "which holds the initial state to round-off";
  if (imbalance > 0.1) return "though the initial state is far from any equilibrium";
  return `which typically leaves ${imbalance.toExponential(0)} of the initial state's weight unbalanced`;
}

/** `auto` takes the background if there is one, and otherwise the family that the initial state is nearest to. */
export function chooseBalance(grid: FluidGrid, state: Field<Primitive>, request: BalanceRequest): BalanceChoice {
  const { model, background } = grid.problem;
  const examiner = once(() => new Examiner(grid, state));
  const polytropicIndex = once(() => request.polytropicIndex ?? examiner().polytropicIndex());
  const options: BalanceOptions = { model, polytropicIndex };
  const chosen = (name: BalanceName, note?: string): BalanceChoice => ({
    name,
    balance: BALANCES[name](options),
    polytropicIndex,
    note,
  });
  const index = (): string => `an index of ${brief(polytropicIndex())}`;

  if (!isZero(background.rho)) {
    return chosen("background", request.name === "auto" ? "balance: auto chose background" : undefined);
  }
  if (!grid.background.hasGravity) return chosen("background");
  if (request.name !== "auto") {
    const isFitted = request.name === "polytropic" && request.polytropicIndex === undefined;
    return chosen(request.name, isFitted ? `balance: polytropic took ${index()} from the initial state` : undefined);
  }

  // A hydrostatic profile would put many times the true change of pressure across a cell of a cold disc.
  if (!waterOf(model) && examiner().orbitingShare() > 1 / 2) {
    return chosen("none", "balance: auto chose none, since rotation and not pressure holds up most of the weight");
  }
  let best = { name: "isentropic" as BalanceName, imbalance: Infinity };
  for (const name of request.families ?? (Object.keys(FAMILIES) as BalanceName[])) {
    const imbalance = examiner().imbalance(BALANCES[name](options));
    if (PREFERENCE * imbalance < best.imbalance) best = { name, imbalance };
    if (best.imbalance < EXACT) break;
  }
  if (!waterOf(model) && best.imbalance > POOR_FIT && examiner().hypersonicShare() > 1 / 2) {
    return chosen("none", "balance: auto chose none, since the gas is far faster than sound and near no equilibrium");
  }
  const what = `${best.name}${best.name === "polytropic" ? ` with ${index()}` : ""}`;
  return { ...chosen(best.name, `balance: auto chose ${what}, ${describeFit(best.imbalance)}`), ...best };
}
