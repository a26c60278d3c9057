import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { parseMsh } from "../../src/mesh/msh/parse.ts";
import { move, rotate } from "../../src/mesh/periodic/motion.ts";
import { boundsOf, cross, distance, dot, minus, norm, plus, pointAt, reachOf, times } from "../../src/mesh/vector.ts";

/** A file in meshes/. */
export const shippedMesh = (name) => fileURLToPath(new URL(`../../meshes/${name}`, import.meta.url));

export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The number of faces in each patch, by name. */
export const patchSizes = (mesh) => Object.fromEntries(mesh.patches.map(({ name, count }) => [name, count]));

/** Runs `work` with a folder that is removed afterwards. */
export function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "poise-test-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The bytes of the file that Gmsh writes for a script. */
export function gmshFile(geoText, dimension, flags = [], output = "model.msh") {
  return inScratchFolder((cwd) => {
    writeFileSync(join(cwd, "model.geo"), `${geoText}\n`);
    const args = ["model.geo", `-${dimension}`, "-o", output, "-v", "2", ...flags];
    const run = spawnSync(process.env.POISE_GMSH ?? "gmsh", args, { cwd, encoding: "utf8", timeout: 100_000 });
    if (run.status !== 0) throw new Error(`Gmsh failed: ${run.error ?? run.stderr}`);
    return readFileSync(join(cwd, output));
  });
}

export const gmshMesh = (geoText: string, dimension: number): Mesh => parseMsh(gmshFile(geoText, dimension)).mesh;

function ensure(holds, what, index = "") {
  if (!holds) throw new Error(`invalid mesh: ${what} ${index}`);
}

function checkFaces({ cells, faces, patches, axes }) {
  const { owner, neighbour } = faces;
  ensure(owner.length === faces.count && neighbour.length === faces.interiorCount, "lengths of face arrays");
  for (let f = 0; f < faces.count; f++) {
    const normal = pointAt(faces.normal, f);
    ensure(faces.area[f] > 0 && Math.abs(norm(normal) - 1) < 1e-14, "area or unit normal of face", f);
    ensure(
      normal.every((value, axis) => value === 0 || axes.includes(axis)),
      "normal out of the plane at face",
      f,
    );
    if (f >= faces.interiorCount) continue;
    ensure(owner[f] < neighbour[f] && neighbour[f] < cells.count, "owner not below neighbour at face", f);
    ensure(f === 0 || (owner[f] - owner[f - 1] || neighbour[f] - neighbour[f - 1]) >= 0, "order of faces at", f);
  }
  let next = faces.interiorCount;
  for (const { name, start, count } of patches) {
    ensure(start === next && count > 0, "run of patch", name);
    next += count;
  }
  ensure(next === faces.count && new Set(patches.map(({ name }) => name)).size === patches.length, "patches");
}

function checkCells({ cells, faces, dimension, corners }, roundOff) {
  ensure(cells.faces.length === faces.count + faces.interiorCount, "number of faces of cells");
  for (let c = 0, fewest = 0; c < cells.count; c++) {
    const own = cells.faces.subarray(cells.faceStart[c], cells.faceStart[c + 1]);
    ensure(own.length >= fewest, "grouping by face count at cell", c);
    fewest = own.length;
    let [closure, surface, volume] = [[0, 0, 0], 0, 0];
    own.forEach((f, k) => {
      ensure((faces.owner[f] === c || faces.neighbour[f] === c) && (k === 0 || own[k - 1] < f), "faces of cell", c);
      const outward = times(faces.owner[f] === c ? faces.area[f] : -faces.area[f], pointAt(faces.normal, f));
      closure = plus(closure, outward);
      surface += faces.area[f];
      volume += dot(outward, minus(pointAt(faces.centroid, f), pointAt(cells.centroid, c))) / dimension;
    });
    ensure(norm(closure) < 1e-13 * surface, "open cell", c);
    // The divergence theorem is exact for flat faces, and those of hexes, prisms and pyramids may be warped.
    const slack = (corners.cellType[c] > 10 ? 0.1 : 1e-12) * cells.volume[c] + roundOff * surface;
    ensure(cells.volume[c] > 0 && Math.abs(volume - cells.volume[c]) <= slack, "volume of cell", c);
  }
}

function checkBoundaryCorners({ faces, corners, dimension }) {
  for (let f = faces.interiorCount; f < faces.count; f++) {
    const [b, c] = [f - faces.interiorCount, faces.owner[f]];
    const ring = [...corners.boundaryPoints.subarray(corners.boundaryStart[b], corners.boundaryStart[b + 1])];
    const ofOwner = corners.cellPoints.subarray(corners.cellStart[c], corners.cellStart[c + 1]);
    ensure(ring.length >= dimension && ring.every((point) => ofOwner.includes(point)), "corners of face", f);
    if (dimension < 3) continue;
    const [p, q, r, s = p] = ring.map((point) => pointAt(corners.points, point));
    const area = dot(cross(minus(r, p), minus(s, q)), pointAt(faces.normal, f)) / 2;
    ensure(Math.abs(area / faces.area[f] - 1) < 1e-9, "order of the corners of face", f);
  }
}

function checkLinks({ faces, patches }, roundOff) {
  for (const { name, start, count, periodic } of patches.filter((patch) => patch.periodic)) {
    const partner = patches.find((patch) => patch.name === periodic.partner);
    ensure(partner.periodic.partner === name && partner.count === count, "partner of", name);
    for (let i = 0; i < count; i++) {
      const [face, twin] = [start + i, partner.start + i];
      const normals = plus(pointAt(faces.normal, face), rotate(periodic.rotation, pointAt(faces.normal, twin)));
      const gap = distance(pointAt(faces.centroid, face), move(periodic, pointAt(faces.centroid, twin)));
      ensure(faces.area[face] === faces.area[twin] && norm(normals) < 2e-15 && gap <= roundOff, "twin of face", face);
    }
  }
}

/** Throws unless a mesh keeps every promise of its type. Returns the mesh. */
export function checkMesh(mesh: Mesh): Mesh {
  const roundOff = 1e-14 * reachOf(boundsOf(mesh.corners.points));
  checkFaces(mesh);
  checkCells(mesh, roundOff);
  checkBoundaryCorners(mesh);
  checkLinks(mesh, roundOff);
  return mesh;
}
