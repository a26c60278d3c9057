import { f } from "../../../formula/notation.ts";
import { dot, minus, plus, scale } from "../../../formula/tree.ts";
import { inTurn, type Pass } from "../../../kernel/kernel.ts";
import type { Range } from "../../../kernel/place.ts";
import type { Field } from "../../../kernel/storage.ts";
import type { Cell } from "../../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../../grid/face.ts";
import { leastSquares } from "../../grid/least-squares.ts";
import { faceChanges, gradientOf, limiterFactors, localBounds } from "../../grid/slopes.ts";
import { tabulator } from "../../system/auxiliary.ts";
import { cellPoint } from "../../system/solution.ts";
import type { BoundaryFlux } from "../../system/system.ts";
import { wholeSource } from "../../system/system.ts";
import { divergence } from "../divergence.ts";
import type { Operator } from "../operator.ts";
import type { LinesProblem } from "../problem.ts";
import { Unknowns } from "../unknowns.ts";

const centroidsOf = ({ start, count }: Range, all: Float64Array): Float64Array =>
  all.subarray(3 * start, 3 * (start + count));

/** Finite volumes of order 1 or 2 for any system, with values at the centroids. */
export function finiteVolumes<U, Q, A>(problem: LinesProblem<U, Q, A>): Operator<U, Q, A> {
  const { grid, system, order } = problem;
  const { cells, faces } = grid.layout.mesh;
  const unknowns = new Unknowns(grid, system);
  const { state, rates, loads, time } = unknowns;
  unknowns.conserved.values.set(problem.initialAt(cells.centroid, (cell) => cell));

  const tabulate = tabulator(grid.team, system.aux, time);
  const known = new Map<Range, A>();
  for (const { range } of grid.cells) known.set(range, tabulate(range, centroidsOf(range, cells.centroid)));
  for (const { range } of [...grid.innerFaces, ...grid.boundaryFaces]) {
    known.set(range, tabulate(range, centroidsOf(range, faces.centroid)));
  }
  const auxOf = ({ range }: Cell | Face): A => known.get(range) as A;
  const boundaryFlux = (face: BoundaryFace, inside: Q): BoundaryFlux<U, Q> =>
    system.boundaryFlux({ ...face, aux: auxOf(face), time, inside, nearest: state.at(face.left.cell) });

  const traces = order === 2 ? grid.sideField(state.shape) : undefined;
  const onFace = ({ cell, side }: FaceSide): Q => (traces ? traces.at(side) : state.at(cell));
  const fluxes = grid.faceField(rates.shape);
  const fillGhosts = grid.eachBoundaryFace((face, store) => {
    const own = state.at(face.left.cell);
    const { outside } = boundaryFlux(face, own);
    store(state.at(face.right.cell), plus(outside, minus(outside, own)));
  });
  const computeRates = inTurn(
    grid.exchange({ cells: [state] }),
    ...(traces ? [fillGhosts, ...reconstruction(problem, unknowns, traces, auxOf)] : []),
    grid.eachFace(
      "fluxes",
      (face, store) => {
        const flux = system.numericalFlux(onFace(face.left), onFace(face.right), auxOf(face), face.normal);
        store(fluxes.at(face), scale(face.area, flux));
      },
      (face, store) => {
        const { flux, load } = boundaryFlux(face, onFace(face.left));
        store([fluxes.at(face), loads.at(face)], scale(face.area, [flux, load]));
      },
    ),
    grid.eachCell("rates", (cell, store) => {
      store(rates.at(cell), minus(wholeSource(system, state.at(cell), auxOf(cell)), divergence(cell, fluxes)));
    }),
  );
  const points = grid.cells.map((cell) => cellPoint(cell, auxOf(cell)));
  return { unknowns, points, positions: cells.centroid, stepShare: 1, computeRates };
}

/** MUSCL: the passes that extrapolate the cells' states to their faces with limited gradients. */
function reconstruction<U, Q, A>(
  { grid, system, limiter }: LinesProblem<U, Q, A>,
  { state, firstOrder, minima, maxima }: Unknowns<U, Q, A>,
  traces: Field<Q>,
  auxOf: (cell: Cell) => A,
): Pass[] {
  const jumps = (cell: Cell): Q[] => cell.sides.map(({ neighbour }) => minus(state.at(neighbour), state.at(cell)));
  const gradients = grid.cells.some(({ averagesGradient }) => averagesGradient)
    ? grid.cellField<readonly Q[]>(grid.layout.mesh.axes.map(() => state.shape))
    : undefined;
  const prepare = gradients && [
    grid.eachCell("gradients", (cell, store) => store(gradients.at(cell), leastSquares(cell, jumps(cell)))),
    grid.exchange({ cells: [gradients] }),
  ];
  const limit = grid.eachCell("limiter", (cell, store) => {
    const [own, differences] = [state.at(cell), jumps(cell)];
    const gradient = gradientOf(cell, differences, gradients);
    const bounds = {
      ...localBounds(differences),
      ranges: minus(maxima, minima),
      sizes: system.sizes(own, auxOf(cell)),
      flattening: f`1 - ${firstOrder.at(cell)}`,
    };
    const unlimited = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const factors = limiterFactors(cell, limiter, bounds, unlimited);
    for (const [s, change] of faceChanges(cell, differences, gradient, factors).entries()) {
      store(traces.at(cell.sides[s].own), plus(own, change));
    }
  });
  return [...(prepare ?? []), limit, grid.exchange({ sides: [traces] })];
}
