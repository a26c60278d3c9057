// The key `physics.bed`.

import { InputError } from "../../base/errors.ts";
import { dependsOn, substitute } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, toScalar, ZERO } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { requireFile } from "../../mesh/files.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf, pointAt } from "../../mesh/vector.ts";
import { showCoordinate, withContext } from "../../mesh/wording.ts";
import { describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../../simulation/errors.ts";
import { atKey } from "../blame.ts";
import type { Formula } from "../case.ts";
import { missingRule, pathFrom, readText } from "../files.ts";
import { valuesAt } from "../formulas.ts";
import type { Context } from "../models/model-type.ts";
import {
  about,
  byDefault,
  choice,
  either,
  formula,
  isMapping,
  list,
  number,
  type Rule,
  required,
  section,
  text,
} from "../rules.ts";
import { parseTerrain, type TerrainOptions } from "./formats.ts";
import { isGeoTiff, readGeoTiff } from "./geotiff.ts";
import { reliefHeight, type Terrain } from "./heights.ts";

interface BedFile extends Omit<TerrainOptions, "onNote"> {
  readonly file: string;
  readonly scale: number;
  readonly offset: number;
}

const PATH = ["physics", "bed"];
const MAX_MEGABYTES = 200;

export const bedRule: Rule = about(
  "The height of the bed; by default z, the height of the mesh",
  either(
    isMapping,
    section({
      file: required(about("A GeoTIFF, an ESRI or GeoClaw grid, or points x, y, z or x, z in a CSV file", text)),
      columns: about("The headers of x, y and the height", list(text, 2, 3)),
      scale: byDefault(1, about("Multiplies the heights; -1 for depths", number())),
      offset: byDefault(0, about("Is then added", number())),
      missing: missingRule,
      decimal: about("The decimal mark, where the file leaves it in doubt", choice("decimal mark", ["point", "comma"])),
    }),
    formula,
  ),
);

function requireCover({ cover }: Terrain, { cells }: Mesh): void {
  const { min, max } = boundsOf(cells.centroid);
  const axis = cover.findIndex(([low, high], a) => min[a] < low || max[a] > high);
  if (axis < 0) return;
  const show = (ends: readonly number[]): string =>
    ends.map((end) => showCoordinate(end, ends[1] - ends[0])).join(" to ");
  throw new InputError(
    `it covers about ${show(cover[axis])} in ${"xy"[axis]}, and the mesh reaches from ` +
      `${show([min[axis], max[axis]])}; are the units and the origin the same?`,
  );
}

function fromFile({ folder, domain: { mesh }, onNote }: Context, given: BedFile): Omit<Terrain, "cover"> {
  const path = pathFrom(folder, given.file);
  const text = isGeoTiff(path) ? undefined : readText(path, MAX_MEGABYTES, onNote);
  return withContext(path, () => {
    requireFile(path);
    const options = { ...given, onNote: (note: string) => onNote(`${path}: ${note}`) };
    // Every rank reads the same part of a raster.
    const bounds = mesh.part?.whole.bounds ?? boundsOf(mesh.corners.points);
    const terrain = text === undefined ? readGeoTiff(path, bounds, options) : parseTerrain(text, options);
    requireCover(terrain, mesh);
    return { ...terrain, height: f`${given.scale} * ${terrain.height} + ${given.offset}` };
  });
}

/** In the formula, z is the height that the mesh had. */
function fromFormula({ compiler, domain: { mesh } }: Context, given: Formula | undefined): Scalar {
  const level = mesh.axes.includes(2) ? ZERO : toScalar(mesh.corners.points[2]);
  const height = mesh.relief ? reliefHeight(mesh.relief) : level;
  if (given === undefined) return height;
  const bed = compiler.scalar(given, PATH, mesh.faces.centroid);
  if (dependsOn(bed, TIME)) throw new InputError("it depends on t, and may use only x, y and z");
  return mesh.relief ? substitute(bed, new Map([[POSITION[2], height]])) : bed;
}

/** A formula of x and y, which is finite in every cell and on every face. */
export function buildBed(context: Context): Scalar {
  const [given, { mesh }] = [context.case.physics.bed as Formula | BedFile | undefined, context.domain];
  const isFile = typeof given === "object";
  const { height: bed, holeNear }: Omit<Terrain, "cover"> = atKey(PATH, () =>
    isFile ? fromFile(context, given) : { height: fromFormula(context, given) },
  );
  for (const { centroid } of [mesh.cells, mesh.faces]) {
    const [heights] = valuesAt([bed], centroid);
    const at = heights.findIndex((height) => !Number.isFinite(height));
    if (at < 0) continue;
    const point = pointAt(centroid, at);
    const place = holeNear?.(point) ?? describePoint(mesh, point);
    throw new SetupError(
      PATH,
      isFile
        ? `${given.file} has no data at ${place}. Fill the hole, or mesh round it`
        : `it is ${heights[at]} at ${place}, and must be finite`,
    );
  }
  return bed;
}
