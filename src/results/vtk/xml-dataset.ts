// VTK's XML formats: .vtu, .vti, .vtr and .vts.

import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { type Arrays, type Dataset, type Lattice, TIME_NAMES, type Unstructured } from "../dataset.ts";
import { blockGrid, blockSize, imageLattice } from "../lattice.ts";
import { isNumberType } from "../numbers.ts";
import type { CellField } from "../result.ts";
import { childrenOf, numbersIn, parseXml, requireChild, type XmlElement } from "../xml.ts";
import { ArrayReader } from "./arrays.ts";
import { cellExtent, concatenate, countsOf, type Extent, joinArrays, joinGrids, paste } from "./pieces.ts";
import { FORMAT } from "./write.ts";

const TYPES = ["UnstructuredGrid", "ImageData", "RectilinearGrid", "StructuredGrid"];
const UNTURNED = "1 0 0 0 1 0 0 0 1";

const named = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent?.children.find((array) => array.attributes.get("Name") === name);

function readData(reader: ArrayReader, piece: XmlElement, tag: string, count: number): Arrays {
  const fields = new Map<string, CellField>();
  for (const array of childrenOf(childrenOf(piece, tag)[0], "DataArray")) {
    if (["String", "Bit"].includes(array.attributes.get("type") ?? "")) continue;
    const name = array.attributes.get("Name") ?? `array ${fields.size + 1}`;
    const [components] = numbersIn(array, "NumberOfComponents", 1, "1");
    if (!Number.isInteger(components) || components < 1)
      throw new InputError(`"${name}" cannot have ${components} components`);
    fields.set(name, { components, values: reader.read(array, components * count) });
  }
  return fields;
}

function readPoints(reader: ArrayReader, piece: XmlElement, count: number): Float64Array {
  return reader.read(requireChild(requireChild(piece, "Points"), "DataArray"), 3 * count);
}

function readUnstructured(reader: ArrayReader, pieces: readonly XmlElement[]): Dataset {
  const size = (piece: XmlElement, of: string): number => numbersIn(piece, `NumberOf${of}s`, 1)[0];
  const filled = pieces.filter((piece) => size(piece, "Cell") !== 0);
  if (filled.length === 0) throw new InputError("there are no cells");
  const readCells = (piece: XmlElement): Unstructured => {
    const read = (name: string, count: number): Float64Array => {
      const array = named(requireChild(piece, "Cells"), name);
      if (!array) throw new InputError(`<Cells> has no array "${name}"`);
      return reader.read(array, count);
    };
    const cellType = new Uint8Array(read("types", size(piece, "Cell")));
    const cellStart = new Int32Array(cellType.length + 1);
    cellStart.set(read("offsets", cellType.length), 1);
    const cellPoints = new Int32Array(read("connectivity", cellStart[cellType.length]));
    return { points: readPoints(reader, piece, size(piece, "Point")), cellType, cellStart, cellPoints };
  };
  const [cellData, pointData] = ["Cell", "Point"].map((of) => {
    return joinArrays(
      filled.map((piece) => readData(reader, piece, `${of}Data`, size(piece, of))),
      concatenate,
    );
  });
  return { geometry: () => joinGrids(filled.map(readCells)), cellData, pointData };
}

function readImage(image: XmlElement, whole: Extent): Lattice {
  const [origin, spacing] = [numbersIn(image, "Origin", 3, "0 0 0"), numbersIn(image, "Spacing", 3, "1 1 1")];
  return imageLattice(whole, origin, spacing, numbersIn(image, "Direction", 9, UNTURNED));
}

function readStructured(reader: ArrayReader, grid: XmlElement, pieces: readonly XmlElement[]): Dataset {
  const extents = pieces.map((piece): Extent => numbersIn(piece, "Extent", 6));
  const sizes = extents.map((extent) => blockSize(countsOf(extent)));
  // A lone piece may be one part of a parallel run.
  const whole = pieces.length === 1 ? extents[0] : numbersIn(grid, "WholeExtent", 6);
  blockSize(countsOf(whole));
  const data = (tag: string, of: "cells" | "points", narrow: (extent: Extent) => Extent): Arrays => {
    const parts = pieces.map((piece, i) => readData(reader, piece, tag, sizes[i][of]));
    return joinArrays(parts, (values, components) => paste(values, extents.map(narrow), narrow(whole), components));
  };
  const linesAlong = (axis: number): Float64Array => {
    const along = (extent: Extent): Extent => [extent[2 * axis], extent[2 * axis + 1], 0, 0, 0, 0];
    const parts = pieces.map((piece, i) => {
      const array = requireChild(piece, "Coordinates").children[axis];
      if (!array) throw new InputError("<Coordinates> needs three arrays");
      return reader.read(array, countsOf(extents[i])[axis]);
    });
    return paste(parts, extents.map(along), along(whole), 1);
  };
  const geometry = (): Lattice | Unstructured => {
    if (grid.name === "ImageData") return readImage(grid, whole);
    if (grid.name === "RectilinearGrid") return { lines: [0, 1, 2].map(linesAlong) };
    const parts = pieces.map((piece, i) => readPoints(reader, piece, sizes[i].points));
    return blockGrid(countsOf(whole), paste(parts, extents, whole, 3));
  };
  return {
    geometry,
    cellData: data("CellData", "cells", cellExtent),
    pointData: data("PointData", "points", (extent) => extent),
  };
}

/** A single number among the field data, which belong to the dataset or, in a multiblock file, stand beside it. */
function fieldNumber(root: XmlElement, name: string): number | undefined {
  const sections = [root, ...root.children].flatMap((parent) => childrenOf(parent, "FieldData"));
  const array = sections.map((section) => named(section, name)).find(Boolean);
  const isSingle =
    array && isNumberType(array.attributes.get("type") ?? "") && numbersIn(array, "NumberOfTuples", 1, "1")[0] === 1;
  return isSingle ? new ArrayReader(root).read(array, 1)[0] : undefined;
}

export const timeIn = (root: XmlElement): number | undefined =>
  TIME_NAMES.map((name) => fieldNumber(root, name)).find(Number.isFinite);

export function parseXmlDataset(bytes: Buffer): Dataset {
  const root = parseXml(bytes, "AppendedData");
  const type = root.attributes.get("type") ?? "";
  if (!TYPES.includes(type)) throw new InputError(unknownName("type of VTK file", type, TYPES));
  const [reader, grid] = [new ArrayReader(root), requireChild(root, type)];
  const version = fieldNumber(root, FORMAT.name);
  if (version !== undefined && version > FORMAT.version) {
    throw new InputError(`it is in result format ${version}, and this Poise reads ${FORMAT.version}. Update Poise`);
  }
  requireChild(grid, "Piece");
  const pieces = childrenOf(grid, "Piece");
  return {
    ...(type === "UnstructuredGrid" ? readUnstructured(reader, pieces) : readStructured(reader, grid, pieces)),
    time: timeIn(root),
    native: version !== undefined,
  };
}
