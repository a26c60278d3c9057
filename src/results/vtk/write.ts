import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { LAGRANGE_WEDGE } from "../cells.ts";
import type { Unstructured } from "../dataset.ts";
import { type Piece, writeAtomically } from "../files.ts";
import type { Frame } from "../result.ts";
import { escapeXml } from "../xml.ts";

/** The field data that hold the layout's version, and the layout we write. */
export const FORMAT = { name: "PoiseFormat", version: 1 } as const;

interface NamedArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array | Int32Array | Uint8Array;
}

/** Gives the fields in the listed cells, so that a large frame need never be whole in memory. */
export type FrameSource = (cells: Int32Array) => Frame;

/** A slice of a frame this long stays in the processor's cache. */
const SLICE_CELLS = 8192;
const CLOSING = "\n</AppendedData>\n</VTKFile>\n";

interface Contents {
  readonly grid: Unstructured;
  readonly cellData: readonly NamedArray[];
  readonly pointData?: readonly NamedArray[];
  /** Finished XML elements. */
  readonly fieldData: readonly string[];
}

const numberElement = (name: string, value: number): string =>
  `<DataArray type="Float64" Name="${name}" NumberOfTuples="1" format="ascii">${value}</DataArray>`;

interface Layout {
  /** The XML, up to the first appended byte. */
  readonly head: string;
  /** For each array, where its length goes, counted from the end of the head. Its values follow. */
  readonly blocks: ReadonlyMap<NamedArray, { readonly offset: number; readonly bytes: number }>;
  readonly end: number;
}

const LENGTH_BYTES = 8;

/** Prisms become Lagrange wedges of order 1, the one form whose volume is positive both before VTK 9.7 and since. */
function withLagrangeWedges(grid: Unstructured): Unstructured {
  const { type, mirror } = SHAPES.prism;
  if (!grid.cellType.includes(type)) return grid;
  const cellPoints = grid.cellPoints.slice();
  const cellType = grid.cellType.map((own, cell) => {
    if (own !== type) return own;
    const first = grid.cellStart[cell];
    for (let k = 0; k < mirror.length; k++) cellPoints[first + k] = grid.cellPoints[first + mirror[k]];
    return LAGRANGE_WEDGE;
  });
  return { ...grid, cellType, cellPoints };
}

/** Cell data get room for every cell, however many of their values are at hand. */
function layOut({ grid, cellData, pointData = [], fieldData }: Contents): Layout {
  const blocks = new Map<NamedArray, { offset: number; bytes: number }>();
  let offset = 0;
  const append = (array: NamedArray): string => {
    const { name, components, values } = array;
    const length = cellData.includes(array) ? components * grid.cellType.length : values.length;
    const bytes = length * values.BYTES_PER_ELEMENT;
    const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
    const shape = components > 1 ? ` NumberOfComponents="${components}"` : "";
    const element = `<DataArray type="${type}" Name="${escapeXml(name)}"${shape} format="appended" offset="${offset}"/>`;
    blocks.set(array, { offset, bytes });
    offset += LENGTH_BYTES + bytes;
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
  return { head: head.join("\n"), blocks, end: offset };
}

/**
 * The pieces of a .vtu file. Arrays are appended raw, so they go to disk as they lie in memory, with no encoding.
 * If the cell data cover only the first cells, `rest` continues them, a slice at a time.
 */
export function* formatVtu(contents: Contents, rest: Iterable<readonly NamedArray[]> = []): Generator<Piece> {
  const { head, blocks, end } = layOut(contents);
  const start = Buffer.byteLength(head);
  const next = new Map<NamedArray, number>();
  yield head;
  for (const [array, { offset, bytes }] of blocks) {
    const position = start + offset + LENGTH_BYTES;
    yield { position: start + offset, values: BigUint64Array.of(BigInt(bytes)) };
    yield { position, values: array.values };
    next.set(array, position + array.values.byteLength);
  }
  const positions = contents.cellData.map((array) => next.get(array) as number);
  for (const slice of rest) {
    for (const [i, { values }] of slice.entries()) {
      yield { position: positions[i], values };
      positions[i] += values.byteLength;
    }
  }
  yield { position: start + end, values: Buffer.from(CLOSING) };
}

function arraysOf(fields: Frame, count: number): NamedArray[] {
  return Array.from(fields, ([name, { components, values }]) => {
    if (values.length === components * count) return { name, components, values };
    throw new RangeError(`"${name}" has ${values.length} values, not ${components} for each of ${count} cells`);
  });
}

function* slicesOf(fields: Frame | FrameSource, count: number): Generator<NamedArray[]> {
  if (typeof fields !== "function") return yield arraysOf(fields, count);
  const numbers = new Int32Array(SLICE_CELLS);
  for (let first = 0; first < count; first += SLICE_CELLS) {
    const cells = numbers.subarray(0, count - first);
    for (let i = 0; i < cells.length; i++) cells[i] = first + i;
    yield arraysOf(fields(cells), cells.length);
  }
}

/** Writes a mesh and its fields as a binary .vtu file, whole or not at all. */
export function writeVtu(path: string, mesh: Mesh, fields: Frame | FrameSource = new Map(), time?: number): void {
  writeGrid(path, mesh.corners, fields, time);
}

export function writeGrid(
  path: string,
  grid: Unstructured,
  fields: Frame | FrameSource,
  time?: number,
  pointData?: readonly NamedArray[],
): void {
  const slices = slicesOf(fields, grid.cellType.length);
  const cellData: NamedArray[] = slices.next().value;
  const fieldData = time === undefined ? [] : [numberElement("TimeValue", time)];
  writeAtomically(path, formatVtu({ grid: withLagrangeWedges(grid), cellData, pointData, fieldData }, slices));
}
