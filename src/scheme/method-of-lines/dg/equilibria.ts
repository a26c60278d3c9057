import { f, vec } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, scale, smallest, sum } from "../../../formula/tree.ts";
import type { DensityAndPressure } from "../../../physics/eos/eos.ts";
import type { Conserved, Model, Primitive } from "../../../physics/model.ts";
import { type Thermodynamics, thermodynamics } from "../../../physics/thermodynamics.ts";
import { waterOf } from "../../../physics/water.ts";
import type { BalanceChoice } from "../../fluid/balance-choice.ts";
import type { FluidAuxiliary } from "../../fluid/system.ts";

export interface Sample<Q, A> {
  readonly state: Q;
  readonly aux: A;
}

/** The constants of a cell's local equilibrium. */
export interface LocalEquilibrium {
  /** Picks the member of the family. */
  readonly level: Scalar;
  /**
   * 1, unless the gas is so cold that the cell cannot hold its equilibrium. The member is then that of this share of
   * gravity, with its force scaled up again, which tends to the plain -ρ∇φ.
   */
  readonly share: Scalar;
}

/** A family of states at rest. The source is the derivative of the flux of the member that passes through each node. */
export interface Equilibria<U, Q, A> {
  /** The weights add up to 1. */
  fit(nodes: readonly Sample<Q, A>[], weights: readonly Scalar[]): LocalEquilibrium;
  /** How the state changes along the member, from a node to another place. */
  change(from: Sample<Q, A>, to: A, local: LocalEquilibrium): Q;
  /** The pressure force of such a change on an area. */
  pressureFlux(change: Q, area: Vector, local: LocalEquilibrium): U;
  /** Δφ Δ(ρu), as an energy flux: the cross term in the change of φρu between two nodes. */
  gravityWork(from: A, to: A, flux: U): U;
}

type FluidEquilibria = Equilibria<Conserved, Primitive, FluidAuxiliary>;

interface Node extends Thermodynamics {
  readonly potential: Scalar;
}

interface Family {
  /** A cell's level, and its height as a share of the most that can be balanced. */
  measure(nodes: readonly Node[], weights: readonly Scalar[]): { level: Scalar; height: Scalar };
  change(from: Node, dPhi: Scalar, level: Scalar): DensityAndPressure;
}

export const FAMILIES = ["isentropic", "isothermal", "polytropic"] as const;

const MAX_SCALE_HEIGHTS = 4;
/** The largest Δφ/c² in a balanced cell. It keeps any gas with γ ≤ 2 from reaching a vacuum. */
const MAX_ENTHALPY = 0.9;

/** Undefined where gravity is an ordinary source. */
export function equilibriaOf(model: Model, choice: BalanceChoice): FluidEquilibria | undefined {
  const family = familyOf(model, choice);
  if (!family) return undefined;
  const nodeOf = ({ state, aux: { background } }: Sample<Primitive, FluidAuxiliary>): Node => ({
    ...thermodynamics(model, state, background),
    potential: background.potential,
  });
  const dPhi = (from: FluidAuxiliary, to: FluidAuxiliary): Scalar =>
    f`${to.background.potential} - ${from.background.potential}`;
  return {
    fit(nodes, weights) {
      const { level, height } = family.measure(nodes.map(nodeOf), weights);
      return { level, share: f`1 / max(1, min(${height}, 1e4))^3` };
    },
    change(from, to, { level, share }) {
      const { rho, p } = family.change(nodeOf(from), f`${share} * ${dPhi(from.aux, to)}`, level);
      return { drho: rho, u: scale(0, from.state.u), dp: p };
    },
    pressureFlux: ({ dp }, area, { share }) => ({
      mass: ZERO,
      momentum: vec`${dp} * (1 / ${share}) * ${area}`,
      energy: ZERO,
    }),
    gravityWork: (from, to, flux) => ({ ...scale(0, flux), energy: f`${dPhi(from, to)} * ${flux.mass}` }),
  };
}

function familyOf(model: Model, { name, balance, polytropicIndex }: BalanceChoice): Family | undefined {
  if (name === "isentropic") return isentropes(model);
  if (name === "isothermal") return polytropes(1, (node) => f`1 / ${balance.compressibility(node)}`);
  if (name === "polytropic") return polytropes(polytropicIndex(), ({ rho, shiftedP }) => f`${shiftedP} / ${rho}`);
  return undefined;
}

/**
 * p ∝ ρ^index, along which θ + κφ is constant, with θ = p/ρ and κ = 1 - 1/index. That constant is the level. With an
 * index of 1 this is the isothermal source of Chandrashekar and Zenk (2017), (3.3), and otherwise their polytropic one, (3.4).
 */
function polytropes(index: number, thetaOf: (node: Node) => Scalar): Family {
  const kappa = 1 - 1 / index;
  return {
    measure(nodes, weights) {
      const mass = (of: (node: Node) => Scalar): Scalar =>
        sum(nodes, (node, k) => f`${weights[k]} * ${node.rho} * ${of(node)}`);
      const level =
        kappa === 0
          ? f`${mass(thetaOf)} / ${mass(() => ONE)}`
          : largest(nodes.map((node) => f`${thetaOf(node)} + ${kappa} * ${node.potential}`));
      const [top, bottom] = [largest, smallest].map((pick) => pick(nodes.map(({ potential }) => potential)));
      const coldest = f`${level} - ${kappa} * ${kappa > 0 ? top : bottom}`;
      return { level, height: f`(${top} - ${bottom}) / (${MAX_SCALE_HEIGHTS} * ${coldest})` };
    },
    change({ rho, potential }, dPhi, level) {
      const theta = f`${level} - ${kappa} * ${potential}`;
      const fall = f`-${dPhi} * (1 / ${theta})`;
      const logP = kappa === 0 ? fall : f`log1p(${kappa} * ${fall}) * ${1 / kappa}`;
      return { rho: f`${rho} * expm1(${logP} * ${1 / index})`, p: f`${rho} * ${theta} * expm1(${logP})` };
    },
  };
}

/** Constant entropy, with any equation of state. In shallow water these are the lakes at rest, whose pressure is a parabola. */
function isentropes(model: Model): Family {
  const [{ eos }, water] = [model, waterOf(model)];
  return {
    measure(nodes) {
      const top = largest(nodes.map(({ potential }) => potential));
      const heights = nodes.map(({ potential, c }) => f`(${top} - ${potential}) / (${MAX_ENTHALPY} * ${c}^2)`);
      return { level: ZERO, height: water ? ZERO : largest(heights) };
    },
    change: ({ rho, p }, dPhi) => eos.isentrope(rho, p, f`-${dPhi}`),
  };
}
