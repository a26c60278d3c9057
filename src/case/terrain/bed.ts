// The key `physics.bed`.
import { InputError } from "../../base/errors.ts";
import { dependsOn, substitute } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, toScalar, ZERO } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf, pointAt } from "../../mesh/vector.ts";
import { withContext } from "../../mesh/wording.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../../simulation/errors.ts";
import { atKey } from "../blame.ts";
import type { Formula } from "../case.ts";
import { pathFrom, readText } from "../files.ts";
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
import { reliefHeight, type Terrain } from "./heights.ts";

interface BedFile extends TerrainOptions {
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
      file: required(about("Points x, y, z or x, z in a CSV file, or an ESRI ASCII grid", text)),
      columns: about("The headers of x, y and the height", list(text, 2, 3)),
      scale: byDefault(1, about("Multiplies the heights; -1 for depths", number())),
      offset: byDefault(0, about("Is then added", number())),
      decimal: about("The decimal mark, where the file leaves it in doubt", choice("decimal mark", ["point", "comma"])),
    }),
    formula,
  ),
);

function requireCover({ cover }: Terrain, { cells }: Mesh): void {
  const { min, max } = boundsOf(cells.centroid);
  const axis = cover.findIndex(([low, high], a) => min[a] < low || max[a] > high);
  if (axis < 0) return;
  throw new InputError(
    `it covers about ${cover[axis].map(brief).join(" to ")} in ${"xy"[axis]}, and the mesh reaches from ` +
      `${brief(min[axis])} to ${brief(max[axis])}; are the units and the origin the same?`,
  );
}

function fromFile({ folder, domain, onNote }: Context, given: BedFile): Scalar {
  const path = pathFrom(folder, given.file);
  const contents = readText(path, MAX_MEGABYTES, onNote);
  return withContext(path, () => {
    const terrain = parseTerrain(contents, given);
    requireCover(terrain, domain.mesh);
    return f`${given.scale} * ${terrain.height} + ${given.offset}`;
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
  const bed = atKey(PATH, () => (isFile ? fromFile(context, given) : fromFormula(context, given)));
  for (const { centroid } of [mesh.cells, mesh.faces]) {
    const [heights] = valuesAt([bed], centroid);
    const at = heights.findIndex((height) => !Number.isFinite(height));
    if (at < 0) continue;
    const place = describePoint(mesh, pointAt(centroid, at));
    throw new SetupError(
      PATH,
      isFile ? `${given.file} has no data at ${place}` : `it is ${heights[at]} at ${place}, and must be finite`,
    );
  }
  return bed;
}
