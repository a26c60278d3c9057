// Tecplot's zones as datasets. Those with the same time are the blocks of one frame.
import { InputError } from "../../base/errors.ts";
import { ElementList } from "../../mesh/build/draft.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { joinByTime } from "../blocks.ts";
import type { Arrays, Dataset, Unstructured } from "../dataset.ts";
import { blockGrid } from "../lattice.ts";
import { coordinateColumns, tableDatasets, withoutUnit } from "../table.ts";
import { readZones, type Zone } from "./zones.ts";

/** Other shapes are written as a quadrilateral or a brick with repeated corners: by the distinct ones in each half. */
const COLLAPSED = new Map([
  ["quad 3", SHAPES.tri],
  ["hex 3,1", SHAPES.tet],
  ["hex 4,1", SHAPES.pyramid],
  ["hex 3,3", SHAPES.prism],
]);

function elementGrid({ shape, corners }: NonNullable<Zone["elements"]>, points: Float64Array): Unstructured {
  const list = new ElementList();
  for (let at = 0; at < corners.length; at += shape.cornerCount) {
    const listed = Array.from(corners.subarray(at, at + shape.cornerCount), (point) => point - 1);
    const distinct = Int32Array.from(new Set(listed));
    const halves = [listed.slice(0, 4), listed.slice(4)].map((half) => new Set(half).size).filter(Boolean);
    const own = distinct.length === listed.length ? shape : COLLAPSED.get(`${shape.name} ${halves}`);
    if (own?.cornerCount !== distinct.length) {
      throw new InputError(`element ${list.count + 1} repeats its corners, and is no usual shape`);
    }
    list.add(own, distinct, 0);
  }
  const cellStart = list.cellStart.subarray(0, list.count + 1);
  const cellPoints = list.cellPoints.subarray(0, cellStart[list.count]);
  return { points, cellType: list.cellType.subarray(0, list.count), cellStart, cellPoints };
}

function datasetsOf({ variables, counts, elements, time }: Zone, isAlone: boolean): Dataset[] {
  const columns = new Map(variables.flatMap(({ name, values }) => (values ? [[name, values] as const] : [])));
  const headers = [...columns.keys()];
  const { names, radial } = coordinateColumns(headers);
  const coordinates = names.map((name) => (name ? columns.get(name) : undefined));
  if (variables.some(({ name, atCells }) => atCells && names.includes(name))) {
    throw new InputError("its coordinates must be given at the nodes");
  }
  const count = coordinates.find(Boolean)?.length ?? 0;
  const isNodal = !elements && variables.every(({ atCells }) => !atCells);
  // Cartesian codes list the centres of their cells, which then keep their values as in a table.
  if (isAlone && isNodal && coordinates.reduce((all, values) => all * (new Set(values).size || 1), 1) === count) {
    const lines = Array.from({ length: count }, (_, point) => point + 1);
    return tableDatasets({ headers, lines, column: (name) => columns.get(name) as Float64Array }, time);
  }
  const points = new Float64Array(3 * count).map((_, i) => coordinates[i % 3]?.[Math.floor(i / 3)] ?? 0);
  if (!elements && counts[0] * counts[1] * counts[2] !== count)
    throw new InputError("zones that share must be of one size");
  const arrays = (wanted: boolean): Arrays =>
    new Map(
      variables.flatMap(({ name, atCells, values }) =>
        values && atCells === wanted && !names.includes(name) ? [[withoutUnit(name), { components: 1, values }]] : [],
      ),
    );
  const geometry = (): Unstructured => (elements ? elementGrid(elements, points) : blockGrid(counts, points));
  return [{ geometry, cellData: arrays(true), pointData: arrays(false), time, radial }];
}

export function parseTecplot(text: string): Dataset[] {
  const zones = readZones(text);
  const isAlone = new Set(zones.map(({ time }) => time)).size === zones.length;
  return joinByTime(zones.flatMap((zone) => datasetsOf(zone, isAlone)));
}
