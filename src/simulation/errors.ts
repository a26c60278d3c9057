import { InputError, RunError } from "../base/errors.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import { brief, describePoint, type Fault } from "../scheme/grid/fault.ts";

/** A set-up that cannot be run. `path` leads to the key of a case that is to blame, such as ["initial", "p"]. */
export class SetupError extends InputError {
  constructor(
    readonly path: readonly string[],
    message: string,
  ) {
    super(message);
  }
}

/** No step could be taken. The simulation still holds the last good state. */
export class Breakdown extends RunError {
  readonly variable: string;
  readonly position: Point;

  constructor(
    readonly step: number,
    readonly time: number,
    { variable, position, problem }: Fault,
    mesh: Mesh,
    advice?: string,
  ) {
    super(
      `the run broke down in step ${step} (t = ${brief(time)}) at ${describePoint(mesh, position)}: ${variable} ${problem}${advice ? `. ${advice}` : ""}`,
    );
    this.variable = variable;
    this.position = position;
  }
}

/** Refuses an initial field that does not have `width` numbers for each cell. */
export function requireEveryCell({ cells }: Mesh, key: string, values: Float64Array, width = 1): Float64Array {
  if (values.length === width * cells.count) return values;
  throw new SetupError(
    ["initial", key],
    `it has values for ${values.length / width} cells, and the mesh has ${cells.count}`,
  );
}
