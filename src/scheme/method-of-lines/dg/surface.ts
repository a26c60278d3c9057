import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector } from "../../../formula/scalar.ts";
import { largest, minus, plus, scale, sum } from "../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../kernel/kernel.ts";
import { type Index, own, type Range } from "../../../kernel/place.ts";
import { Field } from "../../../kernel/storage.ts";
import { tabulate, tabulateIndices } from "../../../kernel/tabulate.ts";
import { norm, pointAt } from "../../../mesh/vector.ts";
import type { Boundary } from "../../boundaries/boundary.ts";
import { backflowState } from "./backflow-state.ts";
import { relative, shockPasses, sizesAt } from "./sensor.ts";
import { expanded, part, type Space } from "./space.ts";

/** The symbolic node of a face that a kernel visits. */
type FaceNode = Index & {
  readonly boundary?: Boundary;
  /** Of the rows on its two sides. */
  readonly ends: readonly Index[];
  readonly normal: Vector;
  /** |J ∇ξ| */
  readonly area: Scalar;
};

/** Makes the pass that fills `fluxJumps`, `jumps` and `loads`. It alone reads neighbours. */
export function surfacePass<U, Q, A>(space: Space<U, Q, A>): () => void {
  const { basis, ends, pairs, nodes, unknowns, fluxJumps, jumps, shocks } = space;
  const { grid, system, state, time } = unknowns;
  const { team, layout } = grid;
  const { faces, dimension } = layout.mesh;
  const firstOutside = ends.rows * faces.interiorCount;
  const loads = new Field(team.heap, ends.rows * faces.count - firstOutside, unknowns.loads.shape);
  const loadAt = (range: Range, size: number, k: number): Index => part(range, size, k - firstOutside);
  const nodeOf = ({ range }: FaceNode, side: number): Index =>
    tabulateIndices(team.heap, range, [(i) => ends.node(pairs[2 * i + side])])[0];

  function describe(run: { range: Range; boundary?: Boundary }): FaceNode {
    const range = expanded(run.range, ends.rows);
    const [area, ...normal] = tabulate(team.heap, range, {
      width: 1 + dimension,
      fill(row, i): void {
        const end = pairs[2 * i];
        const metric = pointAt(nodes.metrics[ends.direction(end)], ends.node(end));
        row[0] = norm(metric);
        for (let a = 0; a < dimension; a++) row[1 + a] = ((end & 1 ? 1 : -1) * metric[a]) / row[0];
      },
    });
    const both = tabulateIndices(team.heap, range, [(i) => pairs[2 * i], (i) => pairs[2 * i + 1]]);
    return { ...own(range), boundary: run.boundary, ends: both, normal, area };
  }

  function shockAt({ range }: FaceNode): Scalar | undefined {
    const cellOf = (side: number) => (i: number) => Math.floor(pairs[2 * i + side] / ends.perCell);
    return shocks && largest(tabulateIndices(team.heap, range, [0, 1].map(cellOf)).map((cell) => shocks.at(cell)));
  }

  function between(point: FaceNode, store: Store): void {
    const { normal, area } = point;
    const sides = [0, 1].map((side) => space.sample(nodeOf(point, side)));
    const [L, R] = sides;
    const flux = system.numericalFlux(L.state, R.state, L.aux, normal, ONE, shockAt(point));
    const sizes = sizesAt(space, { ...L, state: scale(1 / 2, plus(L.state, R.state)) });
    const jump = relative(minus(R.state, L.state), sizes);
    sides.forEach(({ state, aux }, side) => {
      const fluxJump = minus(flux, system.flux(state, aux, normal));
      store(fluxJumps.at(point.ends[side]), scale(f`${1 - 2 * side} * ${area}`, fluxJump));
      store(jumps.at(point.ends[side]), jump);
    });
  }

  function outward(point: FaceNode, boundary: Boundary, store: Store): void {
    const { range, normal, area } = point;
    const { state: inside, aux } = space.sample(nodeOf(point, 0));
    const coordinate = (axis: number) => (i: number) => nodes.positions[3 * ends.node(pairs[2 * i]) + axis];
    const position = tabulate(team.heap, range, [0, 1, 2].map(coordinate));
    const nearest = boundary.isClosed ? inside : backflowState(space, range, { state: inside, aux });
    const { flux, load } = system.boundaryFlux({ boundary, inside, nearest, aux, normal, position, time });
    store(fluxJumps.at(point.ends[0]), scale(area, minus(flux, system.flux(inside, aux, normal))));
    const weightOf = (i: number): number => basis.weight(ends.node(pairs[2 * i]) % basis.perCell) / basis.weights[0];
    const [weight] = tabulate(team.heap, range, [weightOf]);
    store(loads.at(loadAt(range, 1, 0)), scale(f`${weight} * ${area}`, load));
  }

  const wholeCell = Object.fromEntries(Array.from({ length: basis.perCell }, (_, node) => [node, state.shape]));
  const rows = Array.from({ length: ends.rows }, (_, row) => row);
  return inTurn(
    ...shockPasses(space),
    grid.exchange({ cells: [new Field(team.heap, layout.cellCount, wholeCell, state.values.byteOffset)] }),
    kernel(team, "fluxes", [...grid.innerFaces, ...grid.boundaryFaces].map(describe), (point, store) =>
      point.boundary ? outward(point, point.boundary, store) : between(point, store),
    ),
    grid.eachBoundaryFace((face, store) => {
      const load = sum(rows, (row) => loads.at(loadAt(face.range, ends.rows, row)));
      store(unknowns.loads.at(face), load);
    }),
  );
}
