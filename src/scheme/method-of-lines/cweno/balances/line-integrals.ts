import type { Vector } from "../../../../formula/scalar.ts";
import type { Sampler } from "../../../../kernel/sample.ts";
import { tabulate } from "../../../../kernel/tabulate.ts";
import { GAUSS } from "../../../../mesh/quadrature/rules.ts";
import { offsetToFace, precisionIn, runsOf, type StencilCell } from "../cells.ts";
import { type Design, writeMonomials } from "../design.ts";
import type { FluidReconstruction } from "../fluid.ts";

/** Where the potential is sampled along a line: at its end, and for Gauss's rule. */
const ABSCISSAE = [1, ...GAUSS[3].map(([t]) => t)];
/** About so many samples are taken at a time. */
const BATCH = 8000;

/**
 * ∫ m dφ along straight lines from the centroid, for m = 1 and each monomial of `design`, less its mean over the cell.
 * There is a row for the mean over each member, and then one for each point on the sides.
 */
export function tabulateIntegrals(
  reconstruction: FluidReconstruction,
  potential: Sampler,
  { range, design: { slots }, sides }: StencilCell,
  design: Design,
): Vector[] {
  const { stencil, onFaces, problem } = reconstruction;
  const { cells, dimension } = problem.grid.layout.mesh;
  const { size, weights } = stencil.points;
  const terms = 1 + design.monomials.length;
  const rows = slots + sides.length * onFaces.points.size;
  const lines = size * (slots + 1) + rows - slots;
  const samplesPerCell = lines * ABSCISSAE.length + 1;
  const batch = Math.ceil(BATCH / (lines * ABSCISSAE.length));
  // For each line of a batch: its end in local coordinates, and its weight and row. The cell's own mean is row `rows`.
  const ends = new Float64Array(5 * batch * lines);
  const places = new Float64Array(3 * batch * samplesPerCell);
  const [offset, monomials, moments] = [3, terms - 1, design.order].map((length) => new Float64Array(length));
  let [first, samples]: [number, Float64Array] = [-Infinity, places];

  function placeSamples(cell: number): void {
    let [line, place] = [(cell - first) * lines, (cell - first) * samplesPerCell];
    const add = (weight: number, row: number): void => {
      for (let axis = 0; axis < dimension; axis++) ends[5 * line + axis] = stencil.local(axis, offset);
      ends[5 * line + 3] = weight;
      ends[5 * line++ + 4] = row;
      for (const t of ABSCISSAE) {
        place++;
        for (let i = 0; i < 3; i++) places[3 * place + i] = cells.centroid[3 * cell + i] + t * offset[i];
      }
    };
    places.set(cells.centroid.subarray(3 * cell, 3 * cell + 3), 3 * place);
    stencil.moveTo(cell, slots);
    for (const [slot, member] of [...stencil.members, 0].entries()) {
      for (let q = 0; q < size; q++) {
        stencil.wayTo(member, q, offset);
        add(weights[size * stencil.around.cells[member] + q], slot < slots ? slot : rows);
      }
    }
    for (let k = 0; k < rows - slots; k++) {
      offsetToFace(problem.grid, onFaces.points, cell, k, offset);
      add(1, slots + k);
    }
  }

  const integrals = new Float64Array((rows + 1) * terms);
  function fill(row: Float64Array, cell: number): void {
    if (cell < first || cell >= first + batch) {
      first = cell;
      for (let next = cell; next < Math.min(cell + batch, range.start + range.count); next++) placeSamples(next);
      [samples] = potential(places);
    }
    integrals.fill(0);
    const origin = (cell - first) * samplesPerCell;
    for (let k = 0, line = (cell - first) * lines; k < lines; k++, line++) {
      integrate(moments, samples, origin, origin + 1 + k * ABSCISSAE.length);
      writeMonomials(monomials, design, ends, 5 * line);
      const [weight, at] = [ends[5 * line + 3], terms * ends[5 * line + 4]];
      integrals[at] += weight * moments[0];
      for (let a = 1; a < terms; a++)
        integrals[at + a] += weight * monomials[a - 1] * moments[design.monomials[a - 1].degree];
    }
    for (let i = 0; i < row.length; i++) row[i] = integrals[i] - integrals[rows * terms + (i % terms)];
  }
  return runsOf(terms, tabulate(problem.grid.team.heap, range, { width: rows * terms, fill }, precisionIn(dimension)));
}

/** Writes ∫ tⁿ dφ from t = 0 to 1, by parts. A line may leave the mesh, and where φ has no value it is taken as linear. */
function integrate(moments: Float64Array, samples: Float64Array, origin: number, end: number): void {
  const whole = samples[end] - samples[origin] || 0;
  moments.fill(whole);
  for (let i = 0; i < GAUSS[3].length; i++) {
    const [t, weight] = GAUSS[3][i];
    const dPhi = samples[end + 1 + i] - samples[origin];
    for (let n = 1, term = weight * (Number.isFinite(dPhi) ? dPhi : t * whole); n < moments.length; n++, term *= t) {
      moments[n] -= n * term;
    }
  }
}
