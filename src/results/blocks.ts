// Joins the blocks of a domain, which may be on different levels of refinement, into one dataset.
import { InputError } from "../base/errors.ts";
import { clearFlag, isFlagArray } from "./blanking.ts";
import { dimensionOf } from "./cells.ts";
import type { Arrays, Dataset, Lattice, Unstructured } from "./dataset.ts";
import { latticeGrid } from "./lattice.ts";
import { concatenate, joinGrids } from "./vtk/pieces.ts";

/** Lines of two blocks are one if they are this close, in cells. Printed coordinates have few digits. */
const SAME_LINE = 0.2;

function withSharedLines(blocks: readonly Float64Array[]): Float64Array[] {
  const entries = blocks.flatMap((lines) =>
    Array.from(lines, (value, i) => {
      const widths = [value - lines[i - 1], lines[i + 1] - value].filter(Number.isFinite).map(Math.abs);
      return { value, width: widths.length > 0 ? Math.min(...widths) : 0 };
    }),
  );
  entries.sort((a, b) => a.value - b.value);
  const shared = new Map<number, number>();
  let [line] = entries;
  for (const entry of entries) {
    if (entry.value - line.value > SAME_LINE * Math.min(entry.width, line.width)) line = entry;
    shared.set(entry.value, line.value);
  }
  return blocks.map((lines) => lines.map((value) => shared.get(value) as number));
}

function latticeGrids(lattices: readonly Lattice[], hasPointData: boolean): Unstructured[] {
  const axes = [0, 1, 2].map((axis) => withSharedLines(lattices.map(({ lines }) => lines[axis])));
  const isThin = axes.map((blocks) => blocks.every((lines) => lines.length <= 2 && lines[0] === blocks[0][0]));
  const flat = (lines: Float64Array, axis: number): Float64Array =>
    isThin[axis] && !hasPointData ? Float64Array.of((lines[0] + lines[lines.length - 1]) / 2) : lines;
  return lattices.map((_, block) => latticeGrid({ lines: axes.map((blocks, axis) => flat(blocks[block], axis)) }));
}

/** The arrays that all blocks have. One that lacks flags has nothing to hide. */
function joinCommon(blocks: readonly Arrays[], counts: readonly number[]): Arrays {
  const every = new Map(blocks.flatMap((arrays) => [...arrays]));
  const entries = [...every].flatMap(([name, { components }]) => {
    const parts = blocks.map((arrays, block) => {
      const { values } = arrays.get(name) ?? {};
      if (!values) return isFlagArray(name) ? new Float64Array(counts[block]).fill(clearFlag(name)) : undefined;
      if (values.length === components * counts[block]) return values;
      throw new InputError(`"${name}" has ${values.length} values in a block that needs ${components * counts[block]}`);
    });
    if (parts.includes(undefined)) return [];
    return [[name, { components, values: concatenate(parts as Float64Array[]) }] as const];
  });
  return new Map(entries);
}

/** Blocks of a lower dimension are boundaries, and are left out. */
export function joinBlocks(blocks: readonly Dataset[]): Dataset {
  if (blocks.length === 0) throw new InputError("it has no block of cells, only surfaces or nothing");
  if (blocks.length === 1) return blocks[0];
  const shapes = blocks.map((block) => block.geometry());
  const hasPointData = blocks.some(({ pointData }) => pointData.size > 0);
  const areLattices = shapes.every((shape) => "lines" in shape);
  const all = areLattices
    ? latticeGrids(shapes, hasPointData)
    : shapes.map((shape) => ("lines" in shape ? latticeGrid(shape) : shape));
  const dimensions = all.map(dimensionOf);
  const highest = dimensions.reduce((a, b) => Math.max(a, b));
  const [grids, kept] = [
    all.filter((_, i) => dimensions[i] === highest),
    blocks.filter((_, i) => dimensions[i] === highest),
  ];
  return {
    geometry: () => joinGrids(grids),
    cellData: joinCommon(
      kept.map(({ cellData }) => cellData),
      grids.map(({ cellType }) => cellType.length),
    ),
    pointData: joinCommon(
      kept.map(({ pointData }) => pointData),
      grids.map(({ points }) => points.length / 3),
    ),
    time: kept[0].time,
    radial: kept[0].radial,
    notes: kept.flatMap(({ notes }) => notes ?? []),
    arrangement: grids.map(({ points }) => [...points.subarray(0, 3), ...points.subarray(-3)]).join(),
  };
}

/** One dataset for each time that the blocks state, in order. */
export function joinByTime(blocks: readonly Dataset[]): Dataset[] {
  const byTime = new Map<number | undefined, Dataset[]>(blocks.map(({ time }) => [time, []]));
  for (const block of blocks) byTime.get(block.time)?.push(block);
  return [...byTime].sort(([a = 0], [b = 0]) => a - b).map(([, parts]) => joinBlocks(parts));
}
