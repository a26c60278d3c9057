import { equations, f } from "../../../formula/notation.ts";
import { constantValue, type Scalar, toScalar, ZERO } from "../../../formula/scalar.ts";
import { dot, each, largest, leaves, minus, scale, sum } from "../../../formula/tree.ts";
import type { Pass } from "../../../kernel/kernel.ts";
import type { Cell } from "../../grid/cell.ts";
import { LIMITERS } from "../../limiters/registry.ts";
import type { Sample } from "./equilibria.ts";
import { part, type Space } from "./space.ts";

/** The shock sensor's threshold. Order 2 has no high modes to detect a front early, so its threshold is lower. */
const threshold = (order: number): number => (order === 2 ? 0.003 : 0.008);
/** Over this range above the threshold, the subcells' share rises from 0 to 1. */
const RAMP = 0.008;
/** Smooth flow has larger modes than jumps, and both grow with its change across the cell. */
const MODE_WEIGHT = 0.2;
const CHANGE_WEIGHT = 0.02;
/** A flow that varies by less than this share of its size is round-off. */
const ROUND_OFF = 1e-10;

/** The largest part of a change in the state, as a share of its size. */
export function relative<Q>(change: Q, sizes: Q): Scalar {
  return largest(leaves(each([change, sizes], (part, size) => f`abs(${part}) * (1 / ${size})`)));
}

const isUnknown = (size: Scalar): boolean => constantValue(size) === Infinity;

/** The system's own or, if it knows none, each part's range over the mesh. */
export function sizesAt<U, Q, A>({ unknowns }: Space<U, Q, A>, { state, aux }: Sample<Q, A>): Q {
  const sizes = unknowns.system.sizes(state, aux);
  const range = (low: Scalar, high: Scalar): Scalar => f`${high} - ${low} + ${ROUND_OFF} * abs(${high}) + 1e-290`;
  return leaves(sizes).every(isUnknown) ? each([unknowns.minima, unknowns.maxima], range) : sizes;
}

/**
 * Makes the pass that fills `parameters`. It returns whether any cell has a share of subcells.
 *
 * A cell's shock sensor is the largest of the jumps on its faces and of its highest modes, which all vanish like a power
 * of h in smooth flow. It is measured against the state's size, or against its range over the mesh if that is less.
 */
export function sensorPass<U, Q, A>(space: Space<U, Q, A>): () => boolean {
  const { basis, ends, unknowns, jumps, parameters, equilibria, problem } = space;
  const { grid, firstOrder, minima, maxima } = unknowns;
  const sense = grid.eachCell("limiter", (cell, store) => {
    const nodes = Array.from({ length: basis.perCell }, (_, k) => space.sample(part(cell.range, basis.perCell, k)));
    const weights = nodes.map((_, k) => toScalar(basis.weight(k)));
    const sizes = sizesAt(space, dot(weights, nodes));
    const inRows = (measure: (states: Q[]) => Q): Scalar =>
      largest(basis.rows.flat().map((row) => relative(measure(row.map((k) => nodes[k].state)), sizes)));
    const variation = inRows((states) => minus(states[basis.n - 1], states[0]));
    const mode = basis.n > 2 ? inRows((states) => sum(states, (state, j) => scale(basis.top[j], state))) : ZERO;
    const endJumps = Array.from({ length: ends.perCell }, (_, end) => jumps.at(part(cell.range, ends.perCell, end)));
    // If the flow may lie in parts that have no size, the ranges of the others may be only its errors.
    const hasSizes = !leaves(sizes).some(isUnknown);
    const contrast = hasSizes ? f`min(1, ${relative(minus(maxima, minima), sizes)} + ${ROUND_OFF})` : 1;
    const measures = { jump: largest(endJumps), mode, change: variation, contrast };
    const { alpha } = equations({ ...measures, a: MODE_WEIGHT, b: CHANGE_WEIGHT, s0: threshold(basis.n), ramp: RAMP })`
      s = (max(jump, a*mode) - b*change) / contrast
      alpha = min(1, (s - s0) / ramp)`;
    const blend = f`max(${firstOrder.at(cell)}, ${problem.limiter === LIMITERS.none ? ZERO : alpha})`;
    store(parameters.at(cell), { blend, local: equilibria?.fit(nodes, weights) });
    return { blend: ["max", blend] };
  });
  return () => sense().blend > 0;
}

/** The passes that fill `shocks`. Unlike the subcells' share, the fluxes on the faces need these. */
export function shockPasses<U, Q, A>(space: Space<U, Q, A>): Pass[] {
  const { basis, shocks, unknowns } = space;
  const [{ grid }, { shock }] = [unknowns, unknowns.system];
  if (!shocks || !shock) return [];
  const nodes = ({ range }: Cell): Sample<Q, A>[] =>
    Array.from({ length: basis.perCell }, (_, k) => space.sample(part(range, basis.perCell, k)));
  return [
    grid.eachCell("limiter", (cell, store) => store(shocks.at(cell), shock(nodes(cell)))),
    grid.exchange({ cells: [shocks] }),
  ];
}
