import { buildMesh } from "../../src/mesh/build/build.ts";
import { ElementList } from "../../src/mesh/build/draft.ts";
import { parseMsh } from "../../src/mesh/msh/parse.ts";
import { formatMsh } from "../../src/mesh/msh/write.ts";
import { SHAPES } from "../../src/mesh/shapes.ts";

/** Builds a mesh from points, cells as [shape, ...corners] and boundary elements as [name, shape, ...corners]. */
export function build(points, cellRows, boundaryRows = []) {
  const [cells, boundary] = [new ElementList(), new ElementList()];
  const names = [...new Set(boundaryRows.map(([name]) => name))];
  for (const [shape, ...corners] of cellRows) cells.add(SHAPES[shape], corners);
  for (const [name, shape, ...corners] of boundaryRows) boundary.add(SHAPES[shape], corners, names.indexOf(name));
  const flat = Float64Array.from(points.flatMap(([x, y = 0, z = 0]) => [x, y, z]));
  return buildMesh({ points: flat, cells, boundary, labels: names.map((name) => ({ name })) });
}

export const mshText = (mesh) => [...formatMsh(mesh)].join("");

/** The mesh with every point moved by `map(point, index)`, built anew. */
export function warp(mesh, map) {
  const points = mesh.corners.points.slice();
  for (let at = 0; at < points.length; at += 3) points.set(map([...points.subarray(at, at + 3)], at / 3), at);
  return parseMsh(Buffer.from(mshText({ ...mesh, corners: { ...mesh.corners, points } }))).mesh;
}

/** A unit square of two triangles in version 4.1. */
export const SQUARE = `$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "entrée d'air"
$EndPhysicalNames
$Entities
0 2 1 0
1 0 0 0 1 0 0 1 7 0
2 1 0 0 1 1 0 0 0
1 0 0 0 1 1 0 0 0
$EndEntities
$Nodes
1 4 1 4
2 1 0 4
1
2
3
4
0 0 0
1 0 0
1 1 0
0 1 0
$EndNodes
$Elements
3 4 1 4
1 1 1 1
1 1 2
1 2 1 1
2 2 3
2 1 2 2
3 1 2 3
4 1 3 4
$EndElements
`;

/** Three unit cubes in a row, of prisms, hexes, and tets on pyramids, with groups that overlap or lie inside. */
export const THREE_CUBES = `
Mesh.MeshSizeMin = 0.5;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1 : 4}; Plane Surface(1) = {1};
Transfinite Curve{1 : 4} = 3; Transfinite Surface{1};
prisms() = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };
hexes() = Extrude {1, 0, 0} { Surface{prisms(3)}; Layers{2}; Recombine; };
tets() = Extrude {1, 0, 0} { Surface{hexes(0)}; };
skin() = CombinedBoundary{ Volume{:}; };
Physical Surface("skin", 3) = {Abs(skin())};
Physical Surface("far end", 5) = {tets(0)};
Physical Surface(8) = {1};
Physical Surface("membrane", 9) = {hexes(0)};
Physical Volume("all", 1) = {Volume{:}};
Physical Volume("some", 2) = {hexes(1)};`;

/** Gmsh's flags for each encoding. */
export const ENCODINGS = ["msh22", "msh40", "msh41"]
  .flatMap((format) => [`-format ${format}`, `-format ${format} -bin`])
  // Gmsh no longer writes this one.
  .filter((flags) => flags !== "-format msh40 -bin");

/** Each shape of cell, with its dimension. */
export const SHAPE_DIMENSIONS = Object.values(SHAPES).flatMap(({ name, dimension }) =>
  dimension ? [[name, dimension]] : [],
);
