import { f } from "../../../formula/notation.ts";
import { constantValue, type Scalar, toScalar, ZERO } from "../../../formula/scalar.ts";
import { each, largest, leaves, minus, scale, sum } from "../../../formula/tree.ts";
import { LIMITERS } from "../../limiters/registry.ts";
import type { Sample } from "./equilibria.ts";
import { part, type Space } from "./space.ts";

/** Roughness up to this is left alone. Order 2 has no modes to tell it of a front early, and so is stricter. */
const smoothUpTo = (order: number): number => (order === 2 ? 0.003 : 0.008);
/** With this much more, a cell is left to its subcells. */
const RAMP = 0.008;
/** Smooth flow has larger modes than jumps, and both grow with its change across the cell. */
const MODE_WEIGHT = 0.2;
const ALLOWANCE = 0.02;
/** A flow that varies by less than this share of its size is round-off. */
const FAINTEST = 1e-10;

/** The largest part of a change in the state, as a share of its size. */
export function relative<Q>(change: Q, sizes: Q): Scalar {
  return largest(leaves(each([change, sizes], (part, size) => f`abs(${part}) * (1 / ${size})`)));
}

const isUnknown = (size: Scalar): boolean => constantValue(size) === Infinity;

/** The system's own or, if it knows none, each part's range over the mesh. */
export function sizesAt<U, Q, A>({ unknowns }: Space<U, Q, A>, { state, aux }: Sample<Q, A>): Q {
  const sizes = unknowns.system.sizes(state, aux);
  if (!leaves(sizes).every(isUnknown)) return sizes;
  return each(
    [unknowns.least, unknowns.most],
    (low, high) => f`${high} - ${low} + ${FAINTEST} * abs(${high}) + 1e-290`,
  );
}

/**
 * Makes the pass that fills `settings`. It returns whether any cell has a share of subcells.
 *
 * A cell's roughness is the largest of the jumps on its faces and of its highest modes, which all vanish like a power
 * of h in smooth flow. It is measured against the state's size, or against its range over the mesh if that is less.
 */
export function sensorPass<U, Q, A>(space: Space<U, Q, A>): () => boolean {
  const { basis, ends, unknowns, jumps, settings, equilibria, problem } = space;
  const { grid, firstOrder, least, most } = unknowns;
  const sense = grid.eachCell("limiter", (cell, store) => {
    const nodes = Array.from({ length: basis.perCell }, (_, k) => space.sample(part(cell.range, basis.perCell, k)));
    const weights = nodes.map((_, k) => toScalar(basis.weight(k)));
    const sizes = sizesAt(
      space,
      sum(nodes, (node, k) => scale(weights[k], node)),
    );
    const inRows = (measure: (states: Q[]) => Q): Scalar =>
      largest(basis.rows.flat().map((row) => relative(measure(row.map((k) => nodes[k].state)), sizes)));
    const rise = inRows((states) => minus(states[basis.n - 1], states[0]));
    const mode = basis.n > 2 ? inRows((states) => sum(states, (state, j) => scale(basis.top[j], state))) : ZERO;
    const jump = largest(
      Array.from({ length: ends.perCell }, (_, end) => jumps.at(part(cell.range, ends.perCell, end))),
    );
    // If the flow may lie in parts that have no size, the ranges of the others may be only its errors.
    const contrast = leaves(sizes).some(isUnknown)
      ? 1
      : f`min(1, ${relative(minus(most, least), sizes)} + ${FAINTEST})`;
    const roughness = f`(max(${jump}, ${MODE_WEIGHT} * ${mode}) - ${ALLOWANCE} * ${rise}) / ${contrast}`;
    const wanted =
      problem.limiter === LIMITERS.none ? ZERO : f`min(1, (${roughness} - ${smoothUpTo(basis.n)}) / ${RAMP})`;
    const blend = f`max(${firstOrder.at(cell)}, ${wanted})`;
    store(settings.at(cell), { blend, gauge: equilibria?.gauge(nodes, weights) });
    return { blend: ["max", blend] };
  });
  return () => sense().blend > 0;
}
