// A .pvtu file, which ties the .vtu pieces of several ranks together.
import { dirname, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Part, pick, pickLists } from "../../mesh/parts/part.ts";
import { withContext } from "../../mesh/wording.ts";
import type { Arrays, Dataset, Unstructured } from "../dataset.ts";
import { readBytes, writeAtomically } from "../files.ts";
import { type Frame, gather } from "../result.ts";
import { childrenOf, escapeXml, numbersIn, parseXml, requireChild } from "../xml.ts";
import { concatenate, joinArrays, joinGrids } from "./pieces.ts";
import { writeGrid } from "./write.ts";
import { parseXmlDataset } from "./xml-dataset.ts";

/** Our pieces say where their cells and points are in the whole mesh. */
const IDS = { cells: "GlobalCellIds", points: "GlobalPointIds" };

/** Writes a rank's own cells, which are all that `fields` has. */
export function writePiece(path: string, mesh: Mesh, fields: Frame, time: number): void {
  const [{ ownCells, cells, points }, { corners }] = [mesh.part as Part, mesh];
  const cellPoints = corners.cellPoints.subarray(0, corners.cellStart[ownCells]);
  // A part numbers its points as its cells first use them.
  const pointCount = 1 + cellPoints.reduce((a, b) => Math.max(a, b));
  const grid = {
    points: corners.points.subarray(0, 3 * pointCount),
    cellType: corners.cellType.subarray(0, ownCells),
    cellStart: corners.cellStart.subarray(0, ownCells + 1),
    cellPoints,
  };
  const withIds = new Map(fields).set(IDS.cells, {
    components: 1,
    values: Float64Array.from(cells.subarray(0, ownCells)),
  });
  writeGrid(path, grid, withIds, time, [{ name: IDS.points, components: 1, values: points.subarray(0, pointCount) }]);
}

/** `sample` shows which fields the pieces have. */
export function writePvtu(path: string, pieces: readonly string[], sample: Frame): void {
  const array = (name: string, components: number, type = "Float64"): string =>
    `  <PDataArray type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}"/>`;
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    '<PUnstructuredGrid GhostLevel="0">',
    ...["<PPoints>", array("Points", 3), "</PPoints>"],
    ...["<PPointData>", array(IDS.points, 1, "Int32"), "</PPointData>"],
    "<PCellData>",
    ...Array.from(sample, ([name, { components }]) => array(name, components)),
    array(IDS.cells, 1),
    "</PCellData>",
    ...pieces.map((piece) => `<Piece Source="${escapeXml(piece)}"/>`),
    "</PUnstructuredGrid>",
    "</VTKFile>\n",
  ];
  writeAtomically(path, [lines.join("\n")]);
}

/** The paths of the pieces that a .pvtu file lists. */
export function piecesOf(path: string, bytes: Buffer = readBytes(path)): string[] {
  return childrenOf(requireChild(parseXml(bytes), "PUnstructuredGrid"), "Piece").map(({ attributes }) => {
    const source = attributes.get("Source");
    if (!source) throw new InputError("a <Piece> names no Source");
    return resolve(dirname(path), source);
  });
}

/** Other codes write pieces with no cells. */
function readPiece(path: string): Dataset[] {
  const bytes = readBytes(path);
  const pieces = childrenOf(requireChild(parseXml(bytes, "AppendedData"), "UnstructuredGrid"), "Piece");
  return pieces.some((piece) => numbersIn(piece, "NumberOfCells", 1)[0] > 0) ? [parseXmlDataset(bytes)] : [];
}

const misfit = (): InputError => new InputError("its pieces do not make one mesh");

/** For each number from 0 to the highest, a place where `ids` has it. */
function placesOf(ids: Float64Array): Int32Array {
  const places = new Int32Array(Math.min(ids.length, 1 + ids.reduce((a, b) => Math.max(a, b), 0)) || 0).fill(-1);
  ids.forEach((id, place) => {
    places[id] = place;
  });
  if (places.includes(-1) || !ids.every((id) => id in places)) throw misfit();
  return places;
}

/** The dataset that one process would have written. */
function asWhole({ geometry, cellData, ...rest }: Dataset, cellIds: Float64Array, pointIds: Float64Array): Dataset {
  const cells = placesOf(cellIds);
  if (cells.length < cellIds.length) throw misfit();
  const inOrder = (): Unstructured => {
    const { points, cellType, cellStart, cellPoints } = geometry() as Unstructured;
    const corners = pickLists({ start: cellStart, items: cellPoints }, cells, (point) => pointIds[point]);
    return {
      points: pick(points, placesOf(pointIds), 3),
      cellType: pick(cellType, cells),
      cellStart: corners.start,
      cellPoints: corners.items,
    };
  };
  const fields = [...cellData].filter(([name]) => name !== IDS.cells);
  const ordered: Arrays = new Map(fields.map(([name, field]) => [name, gather(field, cells)]));
  return { ...rest, geometry: inOrder, cellData: ordered, pointData: new Map(), native: true };
}

export function parsePvtu(bytes: Buffer, path: string): Dataset {
  const pieces = piecesOf(path, bytes).flatMap((piece) => withContext(piece, () => readPiece(piece)));
  if (pieces.length === 0) throw new InputError("there are no cells");
  const join = (data: "cellData" | "pointData"): Arrays =>
    joinArrays(
      pieces.map((piece) => piece[data]),
      concatenate,
    );
  const joined: Dataset = {
    geometry: () => joinGrids(pieces.map(({ geometry }) => geometry() as Unstructured)),
    cellData: join("cellData"),
    pointData: join("pointData"),
    time: pieces[0].time,
  };
  const [cellIds, pointIds] = [joined.cellData.get(IDS.cells), joined.pointData.get(IDS.points)];
  return pieces[0].native && cellIds && pointIds ? asWhole(joined, cellIds.values, pointIds.values) : joined;
}
