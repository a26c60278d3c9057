// Implicit steps of order 3 keep an atmosphere at rest only as a background. If a case gives none, one is fitted to its
// initial state. It is exactly hydrostatic, so subtracting it changes the scheme's errors and not the equations.

import { derivative } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import { Application, Lookup, Outcome, operandsOf, Scalar, toScalar, visitor, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { allReduce, firstOver } from "../../kernel/ranks.ts";
import { atPoint, sampler } from "../../kernel/sample.ts";
import type { Team } from "../../kernel/team.ts";
import { findOwnCell, ownCells, wholeCells } from "../../mesh/parts/part.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { BALANCES } from "../../scheme/balances/registry.ts";
import { type BalanceChoice, chooseBalance } from "../../scheme/fluid/balance-choice.ts";
import type { FluidGrid } from "../../scheme/fluid/problem.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import { fluidGrid } from "../fluid/grid.ts";
import { type InitialValues, initialState } from "../fluid/initial.ts";
import type { FluidSetup } from "../fluid/setup.ts";
import { NEARLY_HYDROSTATIC } from "./cweno-balance.ts";

/** As a share of the weight, what round-off may leave of the hydrostatic equation. */
const ROUND_OFF = 1e-12;
/** Profiles are tried through the cells this far through the mesh's numbering, since some may lie in a disturbance. */
const ANCHORS = [0, 0.25, 0.5, 0.75, 1];
/** A later profile must fit this many times better to displace an earlier one. */
const PREFERENCE = 3;
/** A misfit above this is worth a warning. */
const CLOSE = 1e-4;

interface Candidate extends Background {
  readonly name: string;
}

export interface FittedBackground {
  /** With the fitted background, and with fields still written as they would be without it. */
  readonly setup: FluidSetup;
  /** The uniform pressure that it replaces. */
  readonly replaced: Background;
}

/** Undefined if there is no gravity, or the initial state is far from hydrostatic. */
export function fitBackground(team: Team, setup: FluidSetup): FittedBackground | undefined {
  const { grid, initial } = fluidGrid(team, setup);
  if (!grid.background.hasGravity || fallsThroughPeriodicSides(grid)) return undefined;
  const choice = chooseBalance(grid, initialState(grid, initial), { name: "auto" });
  if ((choice.imbalance ?? 0) > NEARLY_HYDROSTATIC) return undefined;
  let best: { candidate?: Candidate; misfit: number } = { misfit: Infinity };
  for (const candidate of [...fromInitialPressure(grid, setup), ...profiles(grid, initial, choice)]) {
    const misfit = misfitOf(grid, initial, candidate);
    if (PREFERENCE * misfit < best.misfit) best = { candidate, misfit };
    if (best.misfit < PREFERENCE * ROUND_OFF) break;
  }
  if (!best.candidate) return undefined;
  const [{ name, ...background }, replaced] = [best.candidate, grid.problem.background];
  const warning = `. It is typically off by ${best.misfit.toExponential(0)}, so the gas may not stay at rest; give physics.background`;
  setup.onNote(
    `balance: auto took ${name} as the background, which implicit steps of order 3 need${best.misfit > CLOSE ? warning : ""}`,
  );
  const balance = { ...setup.balance, name: "background" as const };
  return { setup: { ...setup, background, balance, reference: setup.reference ?? replaced }, replaced };
}

function fallsThroughPeriodicSides({ team, layout, background: { faces } }: FluidGrid): boolean {
  let most = 0;
  for (let face = layout.mesh.faces.interiorCount; face < layout.mesh.faces.count; face++) {
    const partner = layout.partner(face);
    if (partner < 0) continue;
    const [here, there] = [faces.potential(face), faces.potential(partner)];
    if (Math.abs(here - there) > 1e-9 * Math.max(Math.abs(here), Math.abs(there))) most = 1;
  }
  return allReduce(team.ranks, "max", [most])[0] > 0;
}

/** The derivative of such a formula would miss a jump. */
const mayJump = (formula: Scalar): boolean =>
  visitor<boolean>(
    (node, visit) =>
      node instanceof Lookup ||
      (node instanceof Application && ["lt", "le", "eq", "ne", "floor", "ceil", "abs"].includes(node.operation)) ||
      operandsOf(node).some(visit),
  )(formula);

/** Such a formula has no derivative to check a background with. */
const integrates = (formula: Scalar): boolean =>
  visitor<boolean>(
    (node, visit) => (node instanceof Outcome && !node.recurrence.residual) || operandsOf(node).some(visit),
  )(formula);

/** The initial pressure's formula, with the density that it would hold up, if it varies only along gravity. */
function fromInitialPressure({ team }: FluidGrid, { initial, potential, mesh, model }: FluidSetup): Candidate[] {
  if (!(initial.rho instanceof Scalar)) return [];
  const { isBarotropic } = model.eos;
  const density = atPoint(initial.rho, POSITION, 0);
  const given = isBarotropic ? model.eos.pressureDeparture({ rho: ZERO, p: ZERO }, density, ZERO) : initial.p;
  if (!(given instanceof Scalar) || mayJump(given) || integrates(given)) return [];
  const p = atPoint(given, POSITION, 0);
  const [gradP, gradPhi] = [p, potential].map((formula) =>
    mesh.axes.map((axis) => derivative(formula, POSITION[axis])),
  );
  const rho = isBarotropic
    ? density
    : f`if(norm(${gradPhi}) > 0, -dot(${gradP}, ${gradPhi}) / dot(${gradPhi}, ${gradPhi}), ${density})`;
  const holds = f`norm(${gradP} + ${rho} * ${gradPhi}) <= ${ROUND_OFF} * norm(${gradP})`;
  const [inCells] = sampler(team, [holds])(mesh.cells.centroid);
  const [everywhere] = allReduce(team.ranks, "min", [Number(!inCells.includes(0))]);
  return everywhere ? [{ name: "the initial pressure", rho, p }] : [];
}

/** The families' profiles through a few cells. */
function profiles(grid: FluidGrid, initial: InitialValues, choice: BalanceChoice): Candidate[] {
  const { mesh, model, potential } = grid.problem;
  const families = model.eos.isBarotropic
    ? (["isentropic"] as const)
    : (["isentropic", "isothermal", "polytropic"] as const);
  const anchors = ANCHORS.map((share) => {
    const cell = findOwnCell(mesh, Math.floor(share * (wholeCells(mesh) - 1)));
    const found = [initial.rho.values[cell], initial.p.values[cell], grid.background.cells.potential(cell)];
    return (firstOver(grid.team.ranks, cell < 0 ? undefined : found) as number[]).map(toScalar);
  });
  const all = families.flatMap((family) => {
    const balance = BALANCES[family]({ model, polytropicIndex: choice.polytropicIndex });
    return anchors.map(([rho, p, level]): Candidate => {
      const own = thermodynamics(model, { drho: ZERO, dp: ZERO }, { rho, p, potential: level });
      const dPhi = f`${potential} - ${level}`;
      const { drho = ZERO, dp = ZERO } = balance.change?.({ own, u: [], dPhi, beyond: { rho, dPhi }, up: [] }) ?? {};
      return { name: `the nearest ${family} atmosphere`, rho: f`${rho} + ${drho}`, p: f`${p} + ${dp}` };
    });
  });
  return all.filter(({ p }) => !integrates(p));
}

/** The geometric mean of the relative misfit, which a local disturbance hardly moves. Infinite if the gas runs out. */
function misfitOf({ team, problem: { mesh, model } }: FluidGrid, initial: InitialValues, profile: Background): number {
  const sample = sampler(team, [profile.rho, f`${profile.p} + ${model.eos.pInf}`]);
  const [rho, p] = sample(mesh.cells.centroid);
  const isPositive = [rho, p, ...sample(mesh.faces.centroid)].every((values) => values.every((value) => value > 0));
  let logs = isPositive ? 0 : Infinity;
  for (let cell = 0; cell < ownCells(mesh) && isPositive; cell++) {
    const ratios = [rho[cell] / initial.rho.values[cell], p[cell] / (initial.p.values[cell] + model.eos.pInf)];
    logs += Math.log(Math.abs(Math.log(ratios[0])) + Math.abs(Math.log(ratios[1])) + ROUND_OFF);
  }
  return Math.exp(allReduce(team.ranks, "sum", [logs])[0] / wholeCells(mesh));
}
