// VTK's XML formats: https://docs.vtk.org/en/latest/design_documents/VTKFileFormats.html
import { InputError } from "../../base/errors.ts";
import type { Dataset, Unstructured } from "../dataset.ts";
import type { CellField } from "../result.ts";
import { childrenOf, numbersIn, parseXml, requireChild, type XmlElement } from "../xml.ts";
import { ArrayReader } from "./arrays.ts";
import { FORMAT } from "./write.ts";

const named = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent?.children.find((array) => array.attributes.get("Name") === name);

function readData(reader: ArrayReader, piece: XmlElement, tag: string, count: number): Map<string, CellField> {
  const fields = new Map<string, CellField>();
  for (const array of childrenOf(childrenOf(piece, tag)[0], "DataArray")) {
    const name = array.attributes.get("Name") ?? `array ${fields.size + 1}`;
    const [components] = numbersIn(array, "NumberOfComponents", 1, "1");
    fields.set(name, { components, values: reader.read(array, components * count) });
  }
  return fields;
}

function readCells(reader: ArrayReader, piece: XmlElement, pointCount: number, cellCount: number): Unstructured {
  const cells = requireChild(piece, "Cells");
  const read = (name: string, count: number): Float64Array => {
    const array = named(cells, name);
    if (!array) throw new InputError(`<Cells> has no array "${name}"`);
    return reader.read(array, count);
  };
  const cellType = new Uint8Array(read("types", cellCount));
  const cellStart = new Int32Array(cellCount + 1);
  cellStart.set(read("offsets", cellCount), 1);
  return {
    points: reader.read(requireChild(requireChild(piece, "Points"), "DataArray"), 3 * pointCount),
    cellType,
    cellStart,
    cellPoints: new Int32Array(read("connectivity", cellStart[cellCount])),
  };
}

export function parseXmlDataset(bytes: Buffer): Dataset {
  const root = parseXml(bytes, "AppendedData");
  const reader = new ArrayReader(root);
  const grid = requireChild(root, "UnstructuredGrid");
  const fieldNumber = (name: string): number | undefined => {
    const array = named(childrenOf(grid, "FieldData")[0], name);
    return array && reader.read(array, 1)[0];
  };
  const version = fieldNumber(FORMAT.name) ?? FORMAT.version;
  if (version > FORMAT.version) {
    throw new InputError(`it is in result format ${version}, and this Poise reads ${FORMAT.version}. Update Poise`);
  }
  const piece = requireChild(grid, "Piece");
  const [pointCount, cellCount] = ["NumberOfPoints", "NumberOfCells"].map((key) => numbersIn(piece, key, 1)[0]);
  return {
    geometry: () => readCells(reader, piece, pointCount, cellCount),
    cellData: readData(reader, piece, "CellData", cellCount),
    pointData: readData(reader, piece, "PointData", pointCount),
    time: fieldNumber("TimeValue"),
  };
}
