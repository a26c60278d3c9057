import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { move } from "../../src/mesh/periodic/motion.ts";
import { linkPeriodic } from "../../src/mesh/periodic.ts";
import { selectFaces } from "../../src/mesh/selection.ts";
import { checkMesh, gmshMesh, sum } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";
import { warp } from "./samples.ts";

const unitBox = (cells, shape) =>
  boxMesh({ min: cells.map(() => 0), max: cells.map(() => 1), cells, shape, jitter: 0.2 });
const shake = (mesh) =>
  warp(mesh, (point, i) => point.map((x, k) => x + (k < mesh.dimension ? 1e-9 * Math.sin(1e3 * i + k) : 0)));
const link = (mesh, axes) =>
  checkMesh([...axes].reduce((linked, x) => linkPeriodic(linked, `${x}min`, `${x}max`), mesh));
const linkOf = (mesh, name) => mesh.patches.find((patch) => patch.name === name).periodic;
const near = (values) => values.map((value) => expect.closeTo(value, 7));

/** Bends x and y of a unit box into radius 1 to 2 and angle, about the axis through (3, 4). */
function sector(box, degrees) {
  const polar = (radius, angle) => [3 + radius * Math.cos(angle), 4 + radius * Math.sin(angle)];
  return warp(box, ([x, y, z]) => [...polar(1 + x, (y * degrees * Math.PI) / 180), z]);
}

it.each(["tet", "hex"])("snaps the corners that three pairs of a rough box of %s cells share", (shape) => {
  const rough = shake(unitBox([3, 4, 5], shape));
  const mesh = link(rough, "zxy");
  expect(linkOf(mesh, "ymax").translation).toEqual([0, expect.closeTo(1, 8), 0]);
  expect(linkOf(mesh, "ymin").translation).toEqual([0, expect.closeTo(-1, 8), 0]);
  expect(linkOf(mesh, "zmin").mismatch).toBeGreaterThan(1e-10);
  expect(linkOf(mesh, "zmin").mismatch).toBeLessThan(1e-8);
  expect([...mesh.cells.centroid]).toEqual(near([...rough.cells.centroid]));
  expect(rough).toEqual(shake(unitBox([3, 4, 5], shape)));
});

it("links wavy sides by a slanted translation", () => {
  const mesh = link(
    warp(unitBox([6, 9], "tri"), ([x, y]) => [x + 0.1 * Math.sin(5 * y), y + 0.3 * x, 0]),
    "x",
  );
  expect(linkOf(mesh, "xmax").translation).toEqual(near([1, 0.3, 0]));
});

describe.each([5, 90, 180, 270])("a sector of %d°", (degrees) => {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];

  it("is linked by its rotation in 2D", () => {
    const mesh = link(shake(sector(unitBox([3, 16], "tri"), degrees)), "y");
    expect(move(linkOf(mesh, "ymax"), [4, 4, 0])).toEqual(near([3 + cos, 4 + sin, 0]));
  });

  it.each(["yz", "zy"])("is linked by rotation and along its axis, in the order %s", (axes) => {
    const mesh = link(shake(sector(unitBox([3, 16, 3], "hex"), degrees)), axes);
    expect(linkOf(mesh, "ymax").rotation).toEqual(
      [near([cos, -sin, 0]), near([sin, cos, 0]), [0, 0, 1]].map((row) =>
        row.map((x) => (x === 0 ? expect.closeTo(0, 20) : x)),
      ),
    );
  });

  it.each(["yz", "zy"])("is linked about a slanted axis, in the order %s", (axes) => {
    const tilted = warp(sector(unitBox([3, 16, 3], "tet"), degrees), ([x, y, z]) => [
      x,
      0.8 * y - 0.6 * z,
      0.6 * y + 0.8 * z,
    ]);
    expect(linkOf(link(shake(tilted), axes), "zmax").translation).toEqual(near([0, -0.6, 0.8]));
  });
});

it("links two sides that meet on the axis", () => {
  const mesh = checkMesh(linkPeriodic(shake(unitBox([3, 3, 2], "hex")), "ymin", "xmin"));
  expect(move(linkOf(mesh, "ymin"), [0, 1, 0.5])).toEqual(near([1, 0, 0.5]));
});

it.skipIf(!hasGmsh())("links the curved, unstructured sides of a wedge from Gmsh", () => {
  const geo = `SetFactory("OpenCASCADE"); Torus(1) = {0, 0, 0, 2, 0.5, Pi / 3}; Mesh.MeshSizeMax = 0.25;
    Periodic Surface{3} = {2} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 3};`;
  const plain = gmshMesh(geo, 3);
  const mesh = checkMesh(linkPeriodic(plain, "surface_2", "surface_3"));
  expect(move(linkOf(mesh, "surface_3"), [2, 0, 1])).toEqual(near([1, Math.sqrt(3), 1]));
  expect(sum(mesh.cells.volume)).toBeCloseTo(sum(plain.cells.volume), 9);
});

it("says how far and where two sides differ", () => {
  const mesh = warp(unitBox([2, 4]), ([x, y]) => [x, x === 1 && y === 0.5 ? 0.53 : y, 0]);
  expect(() => link(mesh, "x")).toThrow(
    /"xmin" and "xmax" do not match.*\(1, .*worst mismatch is 0.03, at the corner \([01], 0.53?, 0\)/,
  );
  expect(() => linkPeriodic(unitBox([2, 4]), "xmin", "ymin")).toThrow(/They have 4 and 2 faces/);
});

it("does not join the ends of a duct with a twist", () => {
  const twisted = warp(unitBox([8, 2, 2], "tet"), ([x, y, z]) => {
    const [cos, sin] = [Math.cos((x * Math.PI) / 2), Math.sin((x * Math.PI) / 2)];
    return [8 * x, cos * (y - 0.5) - sin * (z - 0.5), sin * (y - 0.5) + cos * (z - 0.5)];
  });
  expect(() => link(twisted, "x")).toThrow(/corners match, but the face at .* has no twin/);
});

it("takes a link twice, but no second partner, and no change to linked faces", () => {
  const mesh = link(unitBox([2, 2]), "x");
  expect(linkPeriodic(mesh, "xmax", "xmin")).toBe(mesh);
  expect(() => linkPeriodic(mesh, "ymin", "xmin")).toThrow(/"xmin" is already periodic with "xmax"/);
  expect(() => linkPeriodic(mesh, "ymin", "ymin")).toThrow(/with itself/);
  expect(() => linkPeriodic(mesh, "ymin", "ymxa")).toThrow(/Did you mean "ymax"/);
  expect(() => selectFaces(mesh, "hole", ([x]) => x === 0)).toThrow(/"xmin" cannot change/);
  checkMesh(selectFaces(mesh, "ymax", (_, { name }) => name === "ymin"));
});
