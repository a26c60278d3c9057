import { boundaryCorners } from "../addressing.ts";
import type { Mesh } from "../mesh.ts";
import { cellCorners, FACE_SHAPES, SHAPE_OF_TYPE, type Shape } from "../shapes.ts";
import { straightType } from "./element-types.ts";

const PIECE_LENGTH = 1 << 16;

/** Each patch keeps the number of its group, or else gets one that no other has. */
function groupNumbers({ patches }: Mesh): number[] {
  let highest = patches.flatMap(({ groups = [] }) => groups).reduce((a, b) => Math.max(a, b), 0);
  return patches.map(({ groups }) => groups?.[0] ?? ++highest);
}

function* linesOf(mesh: Mesh): Generator<string> {
  const { dimension, cells, faces, patches, corners } = mesh;
  const numbers = groupNumbers(mesh);
  yield* ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", String(patches.length + 1)];
  yield* patches.map(({ name }, i) => `${dimension - 1} ${numbers[i]} "${name.replace(/[\r\n]/g, " ")}"`);
  yield* [`${dimension} 1 "domain"`, "$EndPhysicalNames"];

  const { points } = corners;
  yield* ["$Nodes", String(points.length / 3)];
  for (let at = 0; at < points.length; at += 3) yield `${at / 3 + 1} ${points[at]} ${points[at + 1]} ${points[at + 2]}`;
  yield "$EndNodes";

  let id = 0;
  const element = (shape: Shape, group: number, own: Int32Array): string => {
    const { code, cornerOrder } = straightType(shape);
    return `${++id} ${code} 2 ${group} ${group} ${cornerOrder.map((corner) => own[corner] + 1).join(" ")}`;
  };
  yield* ["$Elements", String(faces.count - faces.interiorCount + cells.count)];
  for (const [i, { start, count }] of patches.entries()) {
    for (let face = start; face < start + count; face++) {
      const own = boundaryCorners(mesh, face);
      yield element(FACE_SHAPES[own.length - 1], numbers[i], own);
    }
  }
  for (let cell = 0; cell < cells.count; cell++)
    yield element(SHAPE_OF_TYPE[corners.cellType[cell]], 1, cellCorners(corners, cell));
  yield "$EndElements";
}

/** The text of an MSH 2.2 file, the version that most programs read, in pieces. Patches become physical groups. */
export function* formatMsh(mesh: Mesh): Generator<string> {
  let piece = "";
  for (const line of linesOf(mesh)) {
    piece += `${line}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}
