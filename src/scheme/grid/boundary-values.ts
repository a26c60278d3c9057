import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { leaves, sum } from "../../formula/tree.ts";
import { firstOver } from "../../kernel/ranks.ts";
import { atPoint, sampler } from "../../kernel/sample.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { Kind } from "../boundaries/boundary.ts";
import type { BoundaryFace } from "./face.ts";
import { brief, type Fault } from "./fault.ts";
import type { Grid } from "./grid.ts";

export interface BoundaryValue {
  readonly face: BoundaryFace;
  readonly key: string;
  readonly formula: Scalar;
  readonly floor: number;
}

const FLOORS: Partial<Record<Kind, number>> = { positive: 0, "not negative": -1e-300 };

/** The user's formulas on the boundaries, which must stay finite, and some positive. */
export class BoundaryValues {
  readonly values: readonly BoundaryValue[];
  /** Those that have any. */
  readonly faces: readonly BoundaryFace[];

  constructor(readonly grid: Pick<Grid, "team" | "layout" | "boundaryFaces">) {
    this.values = grid.boundaryFaces.flatMap((face) =>
      Object.entries(face.boundary.formulas).flatMap(([key, given]) => {
        const floor = FLOORS[face.boundary.kinds[key]] ?? -Infinity;
        return leaves(given ?? []).map((formula) => ({ face, key, formula, floor }));
      }),
    );
    this.faces = [...new Set(this.values.map(({ face }) => face))];
  }

  /** How many of a face's values are out of bounds. */
  failures(face: BoundaryFace, time: Scalar): Scalar {
    return sum(this.values, ({ face: on, formula, floor }) =>
      on === face ? f`!(${floor} < ${atPoint(formula, face.position, time)} < ${Infinity})` : ZERO,
    );
  }

  findFault(time: number): Fault | undefined {
    return firstOver(this.grid.team.ranks, this.#findOwnFault(time));
  }

  #findOwnFault(time: number): Fault | undefined {
    const { faces, patches } = this.grid.layout.mesh;
    for (const { face, key, formula, floor } of this.values) {
      const { start, count } = face.range;
      const points = faces.centroid.subarray(3 * start, 3 * (start + count));
      const [values] = sampler(this.grid.team, [formula])(points, time);
      const i = values.findIndex((value) => !(floor < value && value < Infinity));
      if (i < 0) continue;
      const boundary = patches.find((patch) => patch.start <= start + i && start + i < patch.start + patch.count)?.name;
      const problem = `is ${brief(values[i])} on the boundary "${boundary}", and must be ${floor > -Infinity ? `${face.boundary.kinds[key]} and ` : ""}finite`;
      return { variable: key, position: pointAt(faces.centroid, start + i), problem, boundary };
    }
    return undefined;
  }
}
