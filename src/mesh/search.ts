import { boundaryCorners } from "./addressing.ts";
import type { Buckets } from "./buckets.ts";
import { heightAbove } from "./geometry.ts";
import { Grid } from "./grid.ts";
import type { Mesh, Point } from "./mesh.ts";
import { BoxIndex } from "./search/box-index.ts";
import { clusterCells } from "./search/clusters.ts";
import { coneHolds, distanceToSimplex, piecesOf } from "./search/simplex.ts";
import { cellCorners, SHAPE_OF_TYPE } from "./shapes.ts";
import { type Bounds, boundsOf, distance, pointAt, pointOf, reachOf } from "./vector.ts";

const CELLS_IN_BIN = 3;
const CLUSTER_SIZE = 48;
/** Enough to cross a cluster. A longer walk has lost its way, or is slower than the index. */
const LONGEST_WALK = 24;

/** Finds cells and boundary faces by position. Coordinates across a 1D or 2D mesh are ignored. */
export class CellLocator {
  private readonly mesh: Mesh;
  /** A cell in each bin of a grid, or -1. Where cells are of even size, a short walk from there finds most points. */
  private readonly grid: Grid;
  private readonly seeds: Int32Array;
  /** The R-tree finds the others. It has an object for each entry, so it holds whole clusters of cells. */
  private readonly clusters: Buckets;
  private readonly clusterIndex: BoxIndex;
  private boundaryIndex?: BoxIndex;
  /** A point this near to a cell is in it: the round-off in positions. */
  private readonly slack: number;
  /** 1 for the axes across the mesh, 0 for those along it. */
  private readonly upright: Point;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    const { count, centroid } = mesh.cells;
    const bounds = boundsOf(mesh.corners.points);
    this.grid = new Grid(bounds, mesh.axes, count / CELLS_IN_BIN);
    this.seeds = new Int32Array(this.grid.count).fill(-1);
    for (let cell = 0; cell < count; cell++) this.seeds[this.grid.binOf(centroid, 3 * cell)] = cell;
    this.slack = 16 * Number.EPSILON * reachOf(bounds);
    this.upright = pointOf((i) => (mesh.axes.some((axis) => axis === i) ? 0 : 1));
    this.clusters = clusterCells(mesh, CLUSTER_SIZE);
    this.clusterIndex = new BoxIndex(this.clusters.start.length - 1, (cluster) => this.boxOf(cluster), mesh.axes);
  }

  /** The cell that holds a point, or -1 if none does. */
  locate(point: Point): number {
    const target = this.inPlane(point);
    if (!target.every(Number.isFinite)) return -1;
    const seed = this.seeds[this.grid.binOf(target, 0)];
    const reached = seed >= 0 ? this.walk(target, seed, LONGEST_WALK) : -1;
    return reached >= 0 ? reached : this.searchClusters(target);
  }

  /** Every cell that holds a point: several, if it lies on a face. */
  holders(point: Point): number[] {
    const [target, { start, items }] = [this.inPlane(point), this.clusters];
    const home = this.locate(target);
    if (home < 0) return [];
    const { cells, faces } = this.mesh;
    const sides = [...cells.faces.subarray(cells.faceStart[home], cells.faceStart[home + 1])];
    const depth = (face: number): number => heightAbove(faces, face, target, 0) * (faces.owner[face] === home ? -1 : 1);
    if (sides.every((face) => depth(face) > 4 * this.slack)) {
      // Well within a cell, only a neighbour with a warped face can reach the point too.
      const across = (face: number): number => faces.owner[face] + faces.neighbour[face] - home;
      const neighbours =
        this.mesh.dimension === 3 ? sides.filter((face) => face < faces.interiorCount).map(across) : [];
      return [home, ...neighbours.filter((cell) => this.holds(cell, target))];
    }
    return this.clusterIndex
      .containing(target)
      .flatMap((cluster) => [...items.subarray(start[cluster], start[cluster + 1])])
      .filter((cell) => this.holds(cell, target));
  }

  /** The cell that holds a point, or else the one nearest to it. */
  nearestCell(point: Point): number {
    const cell = this.locate(point);
    return cell >= 0 ? cell : this.mesh.faces.owner[this.nearestBoundaryFace(point).face];
  }

  /** The boundary face nearest to a point, inside the domain or out, and the distance to its nearest part. */
  nearestBoundaryFace(point: Point): { face: number; distance: number } {
    const { mesh } = this;
    const { count, interiorCount } = mesh.faces;
    const target = this.inPlane(point);
    if (!target.every(Number.isFinite)) throw new RangeError(`no face is nearest to (${point.join(", ")})`);
    const boxOf = (b: number): Bounds => boundsOf(mesh.corners.points, boundaryCorners(mesh, interiorCount + b));
    this.boundaryIndex ??= new BoxIndex(count - interiorCount, boxOf, mesh.axes);
    const { item, distance } = this.boundaryIndex.nearest(target, (b) => {
      return Math.min(...piecesOf(mesh, interiorCount + b).map((piece) => distanceToSimplex(target, piece)));
    });
    return { face: interiorCount + item, distance };
  }

  private searchClusters(target: Point): number {
    const candidates = this.clusterIndex.containing(target);
    if (candidates.length === 0) return -1;

    const { start, items } = this.clusters;
    const gap = (cell: number): number => distance(target, pointAt(this.mesh.cells.centroid, cell));
    const seed = candidates.map((cluster) => items[start[cluster]]).reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const reached = this.walk(target, seed, LONGEST_WALK);
    if (reached >= 0) return reached;
    // The walk met a boundary or went in circles. Only these clusters can hold the point, so try all their cells.
    for (const cluster of candidates) {
      for (let k = start[cluster]; k < start[cluster + 1]; k++) if (this.holds(items[k], target)) return items[k];
    }
    return -1;
  }

  private inPlane(point: Point): Point {
    return this.mesh.dimension === 3
      ? point
      : pointOf((i) => (this.upright[i] ? this.mesh.corners.points[i] : point[i]));
  }

  private boxOf(cluster: number): Bounds {
    const { start, items } = this.clusters;
    const { points, cellStart, cellPoints } = this.mesh.corners;
    const corners: number[] = [];
    for (let k = start[cluster]; k < start[cluster + 1]; k++) {
      for (let at = cellStart[items[k]]; at < cellStart[items[k] + 1]; at++) corners.push(cellPoints[at]);
    }
    const { min, max } = boundsOf(points, corners);
    const margin = (i: number): number => (this.upright[i] ? 0 : this.slack);
    return { min: pointOf((i) => min[i] - margin(i)), max: pointOf((i) => max[i] + margin(i)) };
  }

  /** Goes through the face that the point lies farthest beyond, until it lies beyond none. Returns -1 if it gives up. */
  private walk(point: Point, from: number, steps: number): number {
    const { cells, faces } = this.mesh;
    for (let cell = from, step = 0; step < steps; step++) {
      let exit = -1;
      let farthest = this.slack;
      for (let k = cells.faceStart[cell]; k < cells.faceStart[cell + 1]; k++) {
        const face = cells.faces[k];
        const height = heightAbove(faces, face, point, 0) * (faces.owner[face] === cell ? 1 : -1);
        if (height <= farthest) continue;
        farthest = height;
        exit = face;
      }
      if (exit < 0) return cell;
      if (exit >= faces.interiorCount) return -1;
      cell = faces.owner[exit] + faces.neighbour[exit] - cell;
    }
    return -1;
  }

  /** The planes of its faces decide for a simplex. Any other cell may be concave or warped, and reach beyond them. */
  private holds(cell: number, point: Point): boolean {
    if (this.walk(point, cell, 1) >= 0) return true;
    const { mesh } = this;
    const { cells, corners } = mesh;
    if (SHAPE_OF_TYPE[corners.cellType[cell]].cornerCount === mesh.dimension + 1) return false;
    const { min, max } = boundsOf(corners.points, cellCorners(corners, cell));
    if (point.some((value, i) => value < min[i] || value > max[i])) return false;
    const apex = pointAt(cells.centroid, cell);
    return cells.faces
      .subarray(cells.faceStart[cell], cells.faceStart[cell + 1])
      .some((face) => piecesOf(mesh, face).some((piece) => coneHolds(point, apex, piece, this.upright)));
  }
}
