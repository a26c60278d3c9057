import { existsSync } from "node:fs";
import { extname, resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import type { BuiltMesh } from "../mesh/build/build.ts";
import { accessing } from "../mesh/files.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import type { FaceFigure } from "../mesh/quality.ts";
import type { MeshReport } from "../mesh/report.ts";
import { withContext } from "../mesh/wording.ts";
import { positiveNumber, setOption } from "./options.ts";
import { figure, figurePoint, printJson, printNote, printText, tabulate } from "./print.ts";

interface Flags {
  readonly size?: number;
  readonly scale?: number;
  readonly quads?: boolean;
  readonly set?: string[];
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

const MEASURES = ["count", "length", "area", "volume"];

async function read(file: string, { size, scale, quads, set = [] }: Flags): Promise<BuiltMesh> {
  if (!/\.(ya?ml|json)$/i.test(file)) {
    if (set.length > 0) throw new InputError(`--set is for case files, and ${file} is not one`);
    return (await import("../mesh/read.ts")).readMesh(file, { size, scale, quads });
  }
  const [{ loadCase }, { caseDomain }] = await Promise.all([import("../case/load.ts"), import("../case/inputs.ts")]);
  const settings = Object.entries({ size, scale, quads }).flatMap(([key, value]) =>
    value ? `mesh.${key}=${value}` : [],
  );
  return caseDomain(loadCase(file, [...set, ...settings]));
}

function checkTarget(out: string, file: string, overwrite?: boolean): void {
  if (!/\.(vtu|msh)$/i.test(out)) throw new InputError(`--out ${out}: the name must end in .vtu or .msh`);
  if (resolve(out) === resolve(file)) throw new InputError(`--out ${out}: that is the file being read`);
  if (existsSync(out) && !overwrite) throw new InputError(`${out} already exists; replace it with --overwrite`);
}

async function write(out: string, mesh: Mesh): Promise<void> {
  const [{ writeMshFile }, { writeVtu }] = await Promise.all([
    import("../mesh/msh/file.ts"),
    import("../results/vtk/write.ts"),
  ]);
  if (extname(out).toLowerCase() === ".msh") accessing(() => writeMshFile(out, mesh));
  else withContext(out, () => accessing(() => writeVtu(out, mesh)));
}

function describe(report: MeshReport): string[] {
  const { dimension, cells, faces, points, measure, bounds, shapes, boundaries, quality } = report;
  const place = (point: Point): string => figurePoint(point, bounds);
  const worst = ({ mean, max, at }: FaceFigure, unit: string): string =>
    `mean ${mean.toFixed(2)}${unit}, worst ${max.toFixed(2)}${unit} at ${place(at)}`;
  const { length, medianLength, at } = quality.limitingCell;
  const sides = boundaries.map((side) => [
    side.name + (side.periodic ? ` (periodic with ${side.periodic.partner})` : ""),
    `${side.faces}`,
    figure(side.measure),
    place(side.centroid),
    figurePoint(side.normal, { min: [0, 0, 0], max: [1, 1, 1] }),
  ]);
  return [
    `A ${dimension}D mesh`,
    ...tabulate([
      [
        "cells",
        `${cells}: ${Object.entries(shapes)
          .map(([shape, count]) => `${count} ${shape}`)
          .join(", ")}`,
      ],
      ["faces", `${faces}`],
      ["points", `${points}`],
      [MEASURES[dimension], figure(measure)],
      ["bounds", `${place(bounds.min)} to ${place(bounds.max)}`],
    ]),
    "Boundaries",
    ...tabulate([["name", "faces", MEASURES[dimension - 1], "centre", "mean normal"], ...sides]),
    "Quality",
    ...tabulate([
      ["non-orthogonality", worst(quality.nonOrthogonality, "°")],
      ["skewness", worst(quality.skewness, "")],
      ["cell that limits the step", `size ${figure(length)} at ${place(at)}; the median is ${figure(medianLength)}`],
    ]),
  ];
}

async function inspect(file: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined) checkTarget(flags.out, file, flags.overwrite);
  const { mesh, notes } = await read(file, flags);
  notes.forEach(printNote);
  const report = (await import("../mesh/report.ts")).describeMesh(mesh);
  if (flags.out !== undefined) await write(flags.out, mesh);
  if (flags.json) printJson({ ...report, notes });
  else printText(describe(report));
}

export function addMesh(program: Command): void {
  program
    .command("mesh")
    .description("describe a mesh, mesh a CAD file, or convert either")
    .argument("<file>", "a .msh file, CAD (.step .iges .brep .stl .geo) or a case")
    .option("--size <h>", "the largest cell size for CAD, in metres", positiveNumber)
    .option("--scale <factor>", "multiply the coordinates", positiveNumber)
    .option("--quads", "quadrilaterals for 2D CAD")
    .addOption(setOption())
    .option("--out <file>", "write the mesh as .vtu or .msh")
    .option("--overwrite", "replace that file if it exists")
    .option("--json", "print the report as JSON")
    .action(inspect);
}
