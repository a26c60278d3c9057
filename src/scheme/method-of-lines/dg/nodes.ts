import type { Mesh, Point } from "../../../mesh/mesh.ts";
import { cellCorners } from "../../../mesh/shapes.ts";
import { CORNERS, cornerShares } from "../../../mesh/tensor.ts";
import { cross, dot, minus, plus, pointAt, pointOf, times } from "../../../mesh/vector.ts";
import type { Basis } from "./basis.ts";

/** The nodes of all cells, a cell after another, under each cell's multilinear map from the unit cell. */
export interface Nodes {
  /** Three numbers a node. */
  readonly positions: Float64Array;
  /** J, the determinant of the map. */
  readonly jacobians: Float64Array;
  /** J times the node's weight. */
  readonly volumes: Float64Array;
  /** For each direction ξ, J ∇ξ along the mesh's axes, padded to three numbers a node. */
  readonly metrics: readonly Float64Array[];
}

function combine(factors: readonly number[], pointOfTerm: (term: number) => Point): Point {
  let [x, y, z] = [0, 0, 0];
  for (let term = 0; term < factors.length; term++) {
    const point = pointOfTerm(term);
    x += factors[term] * point[0];
    y += factors[term] * point[1];
    z += factors[term] * point[2];
  }
  return [x, y, z];
}

export function placeNodes({ cells, corners, axes, dimension }: Mesh, basis: Basis): Nodes {
  const { n, perCell, D } = basis;
  const count = cells.count * perCell;
  const [positions, jacobians, volumes] = [3, 1, 1].map((width) => new Float64Array(width * count));
  const metrics = axes.map(() => new Float64Array(3 * count));
  const digits = Array.from({ length: perCell }, (_, node) => basis.digits(node));
  const shares = digits.map((place) => cornerShares(place.map((k) => basis.nodes[k])));
  const nearestCorners = shares.map((factors) => factors.indexOf(Math.max(...factors)));
  const weights = digits.map((_, node) => basis.weight(node));
  const along = (d: number, values: readonly Point[]): Point[] =>
    digits.map((place, node) => combine(D[place[d]], (j) => values[node + (j - place[d]) * n ** d]));

  /** In 3D this is the curl form of Kopriva (2006): it keeps order 2 conservative, where cross products would not. */
  function metric(d: number, x: readonly Point[], tangents: readonly (readonly Point[])[]): Point[] {
    const [j, k] = [(d + 1) % 3, (d + 2) % 3];
    if (dimension < 3) return x.map((_, node) => cross(tangents[j][node], tangents[k][node]));
    const moment = (i: number): Point[] => x.map((point, node) => cross(point, tangents[i][node]));
    const [first, second] = [along(j, moment(k)), along(k, moment(j))];
    return first.map((part, node) => times(1 / 2, minus(part, second[node])));
  }

  const missing = [0, 1, 2].map((d) => digits.map(() => pointOf((axis) => Number(axis === d))));
  for (let cell = 0; cell < cells.count; cell++) {
    const [own, first] = [cellCorners(corners, cell), cell * perCell];
    const at = Array.from(own, (_, c) => pointAt(corners.points, own[CORNERS[c]]));
    const edges = at.map((corner) => minus(corner, at[0]));
    const offsets = shares.map((factors) => combine(factors, (c) => edges[c]));
    const x = offsets.map((offset) => pointOf((a) => (a < dimension ? offset[axes[a]] : 0)));
    const tangents = missing.map((unit, d) => (d < dimension ? along(d, x) : unit));
    const J = x.map((_, node) => dot(tangents[0][node], cross(tangents[1][node], tangents[2][node])));
    const volume = J.reduce((total, value, node) => total + weights[node] * value, 0);
    // Two points a direction miss a hexahedron's volume.
    const correction = n === 2 && dimension === 3 ? cells.volume[cell] / volume : Math.sign(volume);
    for (let node = 0; node < perCell; node++) {
      // From the nearest corner, so that both sides of a face along an axis agree on which side of a jump they are.
      const origin = at[nearestCorners[node]];
      const offset = combine(shares[node], (c) => minus(at[c], origin));
      positions.set(plus(origin, offset), 3 * (first + node));
      jacobians[first + node] = correction * J[node];
      volumes[first + node] = correction * J[node] * weights[node];
    }
    for (let d = 0; d < dimension; d++) {
      for (const [node, value] of metric(d, x, tangents).entries()) {
        metrics[d].set(times(Math.sign(volume), value), 3 * (first + node));
      }
    }
  }
  return { positions, jacobians, volumes, metrics };
}
