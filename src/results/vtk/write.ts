import type { Mesh } from "../../mesh/mesh.ts";
import type { Unstructured } from "../dataset.ts";
import { writeAtomically } from "../files.ts";
import type { Frame } from "../result.ts";
import { escapeXml } from "../xml.ts";

/** The field data that hold the layout's version, and the layout we write. */
export const FORMAT = { name: "PoiseFormat", version: 1 } as const;

interface NamedArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array | Int32Array | Uint8Array;
}

interface Contents {
  readonly grid: Unstructured;
  readonly cellData: readonly NamedArray[];
  readonly pointData?: readonly NamedArray[];
  /** Finished XML elements. */
  readonly fieldData: readonly string[];
}

const numberElement = (name: string, value: number): string =>
  `<DataArray type="Float64" Name="${name}" NumberOfTuples="1" format="ascii">${value}</DataArray>`;

/** The pieces of a .vtu file. Arrays are appended raw, so they go to disk as they lie in memory, with no encoding. */
export function formatVtu({
  grid,
  cellData,
  pointData = [],
  fieldData,
}: Contents): (string | NodeJS.ArrayBufferView)[] {
  const appended: NodeJS.ArrayBufferView[] = [];
  let offset = 0;
  const append = ({ name, components, values }: NamedArray): string => {
    const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
    const shape = components > 1 ? ` NumberOfComponents="${components}"` : "";
    const element = `<DataArray type="${type}" Name="${escapeXml(name)}"${shape} format="appended" offset="${offset}"/>`;
    appended.push(BigUint64Array.of(BigInt(values.byteLength)), values);
    offset += 8 + values.byteLength;
    return element;
  };
  const section = (tag: string, elements: readonly string[]): string[] => {
    return elements.length > 0 ? [`<${tag}>`, ...elements.map((element) => `  ${element}`), `</${tag}>`] : [];
  };
  const head = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    "<UnstructuredGrid>",
    ...section("FieldData", [...fieldData, numberElement(FORMAT.name, FORMAT.version)]),
    `<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${grid.cellType.length}">`,
    ...section("Points", [append({ name: "Points", components: 3, values: grid.points })]),
    ...section("Cells", [
      append({ name: "connectivity", components: 1, values: grid.cellPoints }),
      append({ name: "offsets", components: 1, values: grid.cellStart.subarray(1) }),
      append({ name: "types", components: 1, values: grid.cellType }),
    ]),
    ...section("PointData", pointData.map(append)),
    ...section("CellData", cellData.map(append)),
    "</Piece>",
    "</UnstructuredGrid>",
    '<AppendedData encoding="raw">',
    "_",
  ];
  return [head.join("\n"), ...appended, "\n</AppendedData>\n</VTKFile>\n"];
}

/** Writes a mesh and its fields as a binary .vtu file, whole or not at all. */
export function writeVtu(path: string, mesh: Mesh, fields: Frame = new Map(), time?: number): void {
  const cellData = Array.from(fields, ([name, { components, values }]) => {
    if (values.length === components * mesh.cells.count) return { name, components, values };
    throw new RangeError(
      `"${name}" has ${values.length} values, not ${components} for each of ${mesh.cells.count} cells`,
    );
  });
  const fieldData = time === undefined ? [] : [numberElement("TimeValue", time)];
  writeAtomically(path, formatVtu({ grid: mesh.corners, cellData, fieldData }));
}
