// boundary.vtu: the boundary faces of a result, with the names that its other files have no place for.
import { InputError } from "../base/errors.ts";
import type { Ranks } from "../kernel/ranks.ts";
import { intoBuckets } from "../mesh/buckets.ts";
import type { Draft } from "../mesh/build/draft.ts";
import type { Corners, Mesh } from "../mesh/mesh.ts";
import { pick, pickLists } from "../mesh/parts/part.ts";
import { FACE_SHAPES } from "../mesh/shapes.ts";
import type { Unstructured } from "./dataset.ts";
import { writeAtomically } from "./files.ts";
import { formatVtu } from "./vtk/write.ts";
import { parseXmlDataset } from "./vtk/xml-dataset.ts";
import { parseXml, requireChild } from "./xml.ts";

export const BOUNDARY_FILE = "boundary.vtu";

/** VTK writes strings as the numbers of their bytes, with a zero after each. */
function namesElement(names: readonly string[]): string {
  const bytes = Buffer.from(names.map((name) => `${name.replaceAll("\0", "")}\0`).join(""));
  return `<Array type="String" Name="names" NumberOfTuples="${names.length}" format="ascii">${bytes.join(" ")}</Array>`;
}

function parseNames(bytes: Buffer): string[] {
  const grid = requireChild(parseXml(bytes, "AppendedData"), "UnstructuredGrid");
  const numbers = requireChild(requireChild(grid, "FieldData"), "Array").text.toString().split(" ").map(Number);
  return Buffer.from(numbers).toString().split("\0").slice(0, -1);
}

/** All that the file needs of a mesh. */
interface Surface extends Pick<Mesh, "patches"> {
  readonly corners: Pick<Corners, "points" | "boundaryStart" | "boundaryPoints">;
}

/** On rank 0, the surface of the whole mesh. Its other points are left at zero. */
export function gatherSurface(mesh: Mesh, ranks: Ranks): Surface | undefined {
  const { part, faces, corners } = mesh;
  if (!part) return mesh;
  const own = [...faces.owner.keys()].filter(
    (face) => face >= faces.interiorCount && faces.owner[face] < part.ownCells,
  );
  const lists = { start: corners.boundaryStart, items: corners.boundaryPoints };
  const { start, items } = pickLists(
    lists,
    Int32Array.from(own, (face) => face - faces.interiorCount),
    (point) => point,
  );
  const message = {
    faces: pick(part.faces, own),
    start,
    ids: pick(part.points, items),
    places: pick(corners.points, items, 3),
  };
  const messages = [...ranks.allToAllValues(new Map([[0, message]])).values()];
  if (ranks.rank > 0) return undefined;

  const { patches, ...whole } = part.whole;
  const points = new Float64Array(3 * whole.points);
  const first = patches[0].start;
  const joined = intoBuckets(whole.faces - first, (put) => {
    for (const { faces, start, ids, places } of messages) {
      faces.forEach((face, i) => {
        for (let k = start[i]; k < start[i + 1]; k++) {
          put(face - first, ids[k]);
          points.set(places.subarray(3 * k, 3 * k + 3), 3 * ids[k]);
        }
      });
    }
  });
  return { patches, corners: { points, boundaryStart: joined.start, boundaryPoints: joined.items } };
}

/** Cell data `boundary` index the field data `names`. Point data `point` give each point's number in the mesh. */
export function writeBoundary(path: string, { corners, patches }: Surface): void {
  const { boundaryStart: cellStart, boundaryPoints } = corners;
  const used = Int32Array.from(new Set(boundaryPoints));
  const local = new Int32Array(corners.points.length / 3);
  const points = new Float64Array(3 * used.length);
  used.forEach((point, i) => {
    local[point] = i;
    points.set(corners.points.subarray(3 * point, 3 * point + 3), 3 * i);
  });
  const patchOf = new Int32Array(cellStart.length - 1);
  patches.forEach(({ start }, patch) => {
    patchOf.fill(patch, start - patches[0].start);
  });
  const cellType = Uint8Array.from(patchOf, (_, face) => FACE_SHAPES[cellStart[face + 1] - cellStart[face] - 1].type);
  const pieces = formatVtu({
    grid: { points, cellType, cellStart, cellPoints: boundaryPoints.map((point) => local[point]) },
    cellData: [{ name: "boundary", components: 1, values: patchOf }],
    pointData: [{ name: "point", components: 1, values: used }],
    fieldData: [namesElement(patches.map(({ name }) => name))],
  });
  writeAtomically(path, pieces);
}

export type NamedFaces = Pick<Draft, "boundary" | "labels">;

/** The faces in a boundary file, or undefined if it was written for a mesh with other points than these. */
export function parseBoundary(bytes: Buffer, meshPoints: Float64Array): NamedFaces | undefined {
  const dataset = parseXmlDataset(bytes);
  const [used, patchOf] = [dataset.pointData.get("point")?.values, dataset.cellData.get("boundary")?.values];
  if (!used || !patchOf) return undefined;
  const { points, cellType, cellStart, cellPoints } = dataset.geometry() as Unstructured;
  if (points.some((value, i) => value !== meshPoints[3 * used[Math.floor(i / 3)] + (i % 3)])) return undefined;
  const names = parseNames(bytes);
  const isSound = (patch: number, face: number): boolean => {
    return patch in names && FACE_SHAPES[cellStart[face + 1] - cellStart[face] - 1]?.type === cellType[face];
  };
  if (!patchOf.every(isSound)) throw new InputError("its faces are damaged. Without this file the result still opens");
  const count = cellType.length;
  const corners = cellPoints.map((point) => used[point]);
  return {
    boundary: {
      count,
      cellType,
      cellStart,
      cellPoints: corners,
      id: new Uint32Array(count),
      label: new Int32Array(patchOf),
    },
    labels: names.map((name) => ({ name })),
  };
}
