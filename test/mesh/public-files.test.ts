import { describe, expect, it } from "vitest";
import { linkPeriodic } from "../../src/mesh/periodic.ts";
import { readMesh } from "../../src/mesh/read.ts";
import { SHAPE_OF_TYPE } from "../../src/mesh/shapes.ts";
import { checkMesh, patchSizes, sum } from "../support/meshes.ts";
import { hasSharedFiles, sharedFile } from "../support/optional.ts";

const read = (name, options) => readMesh(sharedFile(`meshes/${name}`), options);
const names = (mesh) => mesh.patches.map(({ name }) => name).sort();
const CUBES = ["v22-bin", "v40-ascii", "v40-bin", "v41-bin32", "v41-bin64"].map((kind) => `petsc-cube-${kind}`);

describe.skipIf(!hasSharedFiles())("meshes from other projects", () => {
  it.each([
    ...CUBES.map((name) => [name, { tet: 364 }, 1]),
    ["petsc-tet-prism", { tet: 117, prism: 60 }, 1136.914355],
    ["petsc-tet-pyramid", { tet: 186, pyramid: 24 }, 1],
    ["petsc-quad8-sparse", { quad: 4 }, 1, /4 curved elements/],
    ["petsc-quad-crlf", { quad: 196 }, 0.1],
    ["petsc-square-periodic", { tri: 180 }, 100],
    ["pyfr-euler-vortex", { quad: 400 }, 400],
    ["pyfr-couette-tri-quad", { tri: 10, quad: 37 }, 2],
    ["pyfr-cylinder-p2", { tri: 3231, quad: 196 }, 687.2211767, /3,427 curved elements/],
    ["mshio-parametric-bin", { quad: 2 }],
    ["meshmode-hybrid-cube", { hex: 215, tet: 5, pyramid: 3 }, 1000, /split 2 quadrilateral faces/],
    ["meshmode-blob-clockwise", { tri: 96 }, 0.2270851769, /reoriented 96 clockwise cells/],
    ["gmshparser-box-partitioned", { tet: 728 }, 1],
  ])("%s has its published cells and measure", (name, shapes, measure, note) => {
    const { mesh, notes } = read(`${name}.msh`);
    const found = {};
    for (const type of checkMesh(mesh).corners.cellType)
      found[SHAPE_OF_TYPE[type].name] = (found[SHAPE_OF_TYPE[type].name] ?? 0) + 1;
    expect(found).toEqual(shapes);
    if (measure) expect(sum(mesh.cells.volume) / measure).toBeCloseTo(1, 8);
    if (note) expect(notes.join("\n")).toMatch(note);
  });

  it.each(CUBES)("%s leaves its periodic faces unnamed", (name) => {
    expect(patchSizes(read(`${name}.msh`).mesh)).toEqual({ boundary: 160, unnamed: 80 });
  });

  it("names boundaries after groups, or after entities where there are none", () => {
    expect(patchSizes(read("petsc-quad8-sparse.msh").mesh)).toEqual({ Neumann: 2, unnamed: 6 });
    expect(names(read("petsc-tet-prism.msh").mesh)).toEqual(["Unspecified"]);
    expect(names(read("pyfr-cylinder-p2.msh").mesh)).toEqual(["inlet", "outlet", "wall"]);
    expect(names(read("gmshparser-box-partitioned.msh").mesh)).toEqual([
      "Back",
      "Bottom",
      "Front",
      "Left",
      "Right",
      "Top",
    ]);
    expect(names(read("petsc-square-periodic.msh").mesh).join()).toMatch(/^(curve_\d+,?){4}$/);
  });

  it("finds no false boundary where quadrilaterals meet triangles", () => {
    const { faces } = read("meshmode-hybrid-cube.msh").mesh;
    expect(sum(faces.area.subarray(faces.interiorCount))).toBeCloseTo(600, 9);
  });

  it("links sides that are periodic by name only, in a plane off the origin", () => {
    const { mesh } = read("pyfr-euler-vortex.msh");
    const linked = checkMesh([0, 1].reduce((m, k) => linkPeriodic(m, `periodic_${k}_l`, `periodic_${k}_r`), mesh));
    expect(linked.axes).toEqual([0, 1]);
    expect(linked.cells.centroid[2]).toBe(-10);
    for (const { periodic } of linked.patches) expect(Math.hypot(...periodic.translation)).toBe(20);
  });
});
