// VTKHDF, versions 1 and 2. The arrays of all parts and times lie end to end, and the group Steps says where.

import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { joinByTime } from "../blocks.ts";
import { type Arrays, type Dataset, TIME_NAMES, type Unstructured } from "../dataset.ts";
import { blockGrid, blockSize, imageLattice } from "../lattice.ts";
import { countsOf, joinGrids } from "../vtk/pieces.ts";
import { type Group, requireArray, requireAttribute, sliceOf } from "./file.ts";

const COMPOSITE = ["MultiBlockDataSet", "PartitionedDataSetCollection"];
const TYPES = ["UnstructuredGrid", "ImageData", "RectilinearGrid", "StructuredGrid", ...COMPOSITE];

type Kind = "Cell" | "Point";

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** The first version has no such attribute. */
const typeOf = ({ attributes }: Group): string =>
  String(attributes.get("Type")?.[0] ?? (attributes.has("WholeExtent") ? "ImageData" : "UnstructuredGrid"));

/** One time of a group. */
class Step {
  readonly #steps?: Group;

  constructor(
    readonly group: Group,
    readonly index: number,
  ) {
    this.#steps = group.groups.get("Steps");
  }

  /** This time's entry in a dataset of Steps, if there is one. */
  entry(name: string, within = this.#steps): number | undefined {
    return within?.arrays.has(name) ? sliceOf(within, name, this.index, 1)[0] : undefined;
  }

  /** Offsets count tuples in an unstructured grid, and whole times in a structured one. */
  data(kind: Kind, count: number, isStructured: boolean, offset = 0): Arrays {
    const holder = this.group.groups.get(`${kind}Data`);
    const entries = Array.from(holder?.arrays ?? [], ([name, { shape, values }]) => {
      const given = this.entry(name, this.#steps?.groups.get(`${kind}DataOffsets`) ?? EMPTY);
      const perTime = values.length / (this.#steps ? shape[0] : 1);
      const components = isStructured ? Math.max(1, Math.round(perTime / count) || 1) : (shape[1] ?? 1);
      const first = isStructured ? (given ?? this.index) * count : (given ?? offset);
      return [
        name,
        { components, values: sliceOf(holder as Group, name, components * first, components * count) },
      ] as const;
    });
    return new Map(entries);
  }

  get time(): number | undefined {
    const fields = this.group.groups.get("FieldData")?.arrays;
    return this.entry("Values") ?? TIME_NAMES.map((name) => fields?.get(name)?.values[0]).find(Number.isFinite);
  }
}

const EMPTY: Group = { attributes: new Map(), arrays: new Map(), groups: new Map() };

function readUnstructured(step: Step): Dataset {
  const { group } = step;
  const [firstPart, firstPoint, firstCell, firstId] = ["Part", "Point", "Cell", "ConnectivityId"].map(
    (name) => step.entry(`${name}Offsets`) ?? 0,
  );
  const times = group.groups.get("Steps")?.arrays.get("Values")?.values.length;
  const listed = requireArray(group, "NumberOfPoints").values.length;
  const parts = step.entry("NumberOfParts") ?? (times && listed % times === 0 ? listed / times : listed);
  const [points, cells, ids] = ["Points", "Cells", "ConnectivityIds"].map((name) =>
    sliceOf(group, `NumberOf${name}`, firstPart, parts),
  );
  const gridOf = (part: number): Unstructured => {
    const before = (counts: Float64Array): number => sum(counts.subarray(0, part));
    const cell = firstCell + before(cells);
    return {
      points: sliceOf(group, "Points", 3 * (firstPoint + before(points)), 3 * points[part]),
      cellType: new Uint8Array(sliceOf(group, "Types", cell, cells[part])),
      // Each part has one offset more than it has cells.
      cellStart: new Int32Array(sliceOf(group, "Offsets", cell + firstPart + part, cells[part] + 1)),
      cellPoints: new Int32Array(sliceOf(group, "Connectivity", firstId + before(ids), ids[part])),
    };
  };
  return {
    geometry: () => joinGrids(Array.from(cells.keys(), gridOf)),
    cellData: step.data("Cell", sum(cells), false, firstCell),
    pointData: step.data("Point", sum(points), false, firstPoint),
  };
}

function readStructured(step: Step, type: string): Dataset {
  const { group } = step;
  const numbers = (name: string): number[] => requireAttribute(group, name).map(Number);
  const counts = type === "ImageData" ? countsOf(numbers("WholeExtent")) : numbers("Dimensions");
  const { cells, points } = blockSize(counts);
  const geometry: Dataset["geometry"] = () => {
    if (type === "ImageData") {
      const direction = group.attributes.get("Direction")?.map(Number);
      return imageLattice(numbers("WholeExtent"), numbers("Origin"), numbers("Spacing"), direction);
    }
    if (type === "StructuredGrid") {
      return blockGrid(counts, sliceOf(group, "Points", 3 * points * (step.entry("PointOffsets") ?? 0), 3 * points));
    }
    const names = ["XCoordinates", "YCoordinates", "ZCoordinates"];
    return { lines: names.map((name, axis) => sliceOf(group, name, step.entry(`${name}Offsets`) ?? 0, counts[axis])) };
  };
  return { geometry, cellData: step.data("Cell", cells, true), pointData: step.data("Point", points, true) };
}

function readGroup(group: Group): Dataset[] {
  const type = typeOf(group);
  if (!TYPES.includes(type)) throw new InputError(unknownName("type of VTKHDF data", type, TYPES));
  if (COMPOSITE.includes(type)) {
    const blocks = [...group.groups.values()].filter(
      (block) => block.attributes.has("Type") && typeOf(block) !== "PolyData",
    );
    return joinByTime(blocks.flatMap(readGroup));
  }
  const steps = group.groups.get("Steps");
  const count = steps ? requireArray(steps, "Values").values.length : 1;
  return Array.from({ length: count }, (_, index) => {
    const step = new Step(group, index);
    return { ...(type === "UnstructuredGrid" ? readUnstructured(step) : readStructured(step, type)), time: step.time };
  });
}

export function parseVtkHdf(root: Group): Dataset[] {
  const [major] = requireAttribute(root, "Version");
  if (Number(major) > 2) throw new InputError(`it is VTKHDF of version ${major}, and versions 1 and 2 can be read`);
  return readGroup(root);
}
