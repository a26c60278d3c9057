// How the arrays of a file become fields on a mesh.

import { InputError } from "../base/errors.ts";
import type { Axis, Mesh } from "../mesh/mesh.ts";
import { blanked, isFlagArray } from "./blanking.ts";
import type { NamedFaces } from "./boundary.ts";
import { meshOfGrid, traceCells } from "./build.ts";
import { plainCells, welded } from "./cells.ts";
import type { Arrays, Dataset, Lattice, Unstructured } from "./dataset.ts";
import { aroundNodes, flattened, latticeGrid, latticePoints } from "./lattice.ts";
import { LinearFit } from "./linear-fit.ts";
import { type CellField, componentOf, type Frame, gather } from "./result.ts";

export interface Layout {
  readonly mesh: Mesh;
  /** The fields of a dataset with the geometry that the layout was made from. */
  frameOf(dataset: Dataset): Frame;
}

export interface LayoutOptions {
  readonly namedFaces?: (points: Float64Array) => NamedFaces | undefined;
  /** The mesh, if it is built already, in any order of its cells. */
  readonly mesh?: Mesh;
}

/** The value at each centroid of the plane that best fits the cell's corners. `source` numbers the cells in the grid. */
function atCentroids({ components, values }: CellField, grid: Unstructured, mesh: Mesh, source: Int32Array): CellField {
  const { points, cellStart, cellPoints } = grid;
  const result = new Float64Array(components * source.length);
  const [fit, middle, toCentroid] = [new LinearFit(), new Float64Array(3), new Float64Array(3)];
  const offset = (k: number, axis: number): number => points[3 * cellPoints[k] + axis] - middle[axis];
  source.forEach((from, cell) => {
    const [first, end] = [cellStart[from], cellStart[from + 1]];
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let k = first; k < end; k++) sum += points[3 * cellPoints[k] + axis];
      middle[axis] = sum / (end - first);
      toCentroid[axis] = mesh.cells.centroid[3 * cell + axis] - middle[axis];
    }
    fit.clear();
    for (let k = first; k < end; k++) fit.add(offset(k, 0), offset(k, 1), offset(k, 2), 1);
    fit.solve(toCentroid);
    for (let k = first; k < end; k++) {
      const weight =
        1 / (end - first) + offset(k, 0) * toCentroid[0] + offset(k, 1) * toCentroid[1] + offset(k, 2) * toCentroid[2];
      for (let c = 0; c < components; c++)
        result[components * cell + c] += weight * values[components * cellPoints[k] + c];
    }
  });
  return { components, values: result };
}

/** Scalars and vectors only: a pair is a vector in the mesh's plane, and longer tuples become name[0], name[1] ... */
function asFields(name: string, field: CellField, axes: readonly Axis[]): [string, CellField][] {
  const { components, values } = field;
  if (components === 1 || components === 3) return [[name, field]];
  const count = values.length / components;
  if (components === 2) {
    const [first, second] = axes.length === 2 ? axes : [0, 1];
    const vector = new Float64Array(3 * count);
    for (let i = 0; i < count; i++)
      [vector[3 * i + first], vector[3 * i + second]] = [values[2 * i], values[2 * i + 1]];
    return [[name, { components: 3, values: vector }]];
  }
  return Array.from({ length: components }, (_, c) => [`${name}[${c}]`, componentOf(field, c)]);
}

const fieldsIn = (arrays: Arrays): [string, CellField][] => [...arrays].filter(([name]) => !isFlagArray(name));

const hasData = (arrays: Arrays): boolean => fieldsIn(arrays).length > 0;

/** Whether a cell of the grid is blanked, itself or by a corner. Undefined if none is. */
function blanking(
  { cellData, pointData }: Dataset,
  { cellStart, cellPoints }: Unstructured,
  isNodal: boolean,
): ((cell: number) => boolean) | undefined {
  const [cells, points] = [blanked(cellData, "cell"), blanked(pointData, "point")];
  if (isNodal) return points && ((node) => points[node] === 1);
  const hasBlankCorner = (cell: number): boolean =>
    cellPoints.subarray(cellStart[cell], cellStart[cell + 1]).some((point) => points?.[point]);
  return (cells || points) && ((cell) => cells?.[cell] === 1 || (points !== undefined && hasBlankCorner(cell)));
}

/** Blanked cells are left out, and so are those with nothing but NaN, by which Cartesian codes mark a solid. */
function presence(dataset: Dataset, grid: Unstructured, isNodal: boolean): (cell: number) => boolean {
  const isBlank = blanking(dataset, grid, isNodal);
  const fields = fieldsIn(isNodal ? dataset.pointData : dataset.cellData).map(([, field]) => field);
  return (cell) => {
    if (isBlank?.(cell)) return false;
    return fields.length === 0 || fields.some(({ components, values }) => !Number.isNaN(values[components * cell]));
  };
}

/** Builds the mesh of a dataset. A lattice with only point data gets a cell round each point, so nothing is smoothed. */
export function layOut(first: Dataset, { namedFaces, mesh: known }: LayoutOptions = {}): Layout {
  const geometry = first.geometry();
  const hidesOnlyCells = blanked(first.cellData, "cell") && !blanked(first.pointData, "point");
  const isNodal = "lines" in geometry && hasData(first.pointData) && !hasData(first.cellData) && !hidesOnlyCells;
  let lattice: Lattice | undefined;
  if ("lines" in geometry) {
    const isFinal = geometry.nodes || first.pointData.size > 0;
    lattice = isNodal ? aroundNodes(geometry.lines, "at nodes") : isFinal ? geometry : flattened(geometry);
  }
  const whole = lattice ? latticeGrid(lattice) : (geometry as Unstructured);
  const { grid, kept } = plainCells(whole, first.native ? () => true : presence(first, whole, isNodal));
  const joined = lattice || first.native ? grid : welded(grid);
  const built = known ?? meshOfGrid(joined, namedFaces?.(grid.points));
  const source = traceCells(built, joined);
  const inFile = source.map((cell) => kept[cell]);
  const nodes = lattice?.nodes && gather({ components: 3, values: latticePoints(lattice.nodes) }, inFile).values;
  const mesh = nodes ? { ...built, cells: { ...built.cells, centroid: nodes } } : built;

  const frameOf = (dataset: Dataset): Frame => {
    const { cellData, pointData, arrangement } = dataset;
    const fields = new Map<string, CellField>();
    const isBlank = blanking(dataset, whole, isNodal);
    const blanks = isBlank ? [...inFile.keys()].filter((cell) => isBlank(inFile[cell])) : [];
    const add = (arrays: Arrays, count: number, place: (field: CellField) => CellField): void => {
      for (const [name, field] of fieldsIn(arrays)) {
        const { components, values } = field;
        if (values.length !== components * count || arrangement !== first.arrangement) {
          throw new InputError("it is on another mesh than the first file of its series. Name the one file to use");
        }
        const placed = place(field);
        for (const cell of blanks) placed.values.fill(NaN, components * cell, components * (cell + 1));
        for (const entry of asFields(name, placed, mesh.axes)) fields.set(...entry);
      }
    };
    if (!isNodal) add(pointData, grid.points.length / 3, (field) => atCentroids(field, grid, mesh, source));
    add(isNodal ? pointData : cellData, whole.cellType.length, (field) => gather(field, inFile));
    return fields;
  };
  return { mesh, frameOf };
}
