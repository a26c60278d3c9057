import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { inTurn, kernel } from "../../kernel/kernel.ts";
import { Uniform } from "../../kernel/storage.ts";
import type { BareFlow, BoundaryRules } from "../fluid/treatment.ts";
import type { BoundaryFace } from "../grid/face.ts";

/** Spreads a total discharge across a boundary by Manning's conveyance, h^(5/3), so that the banks stay dry. */
export function conveyanceShares({ grid, state }: BareFlow): Pick<BoundaryRules, "measure" | "share"> {
  const conveyance = ({ left, cell }: BoundaryFace): Scalar =>
    f`${grid.problem.model.whole(state.at(left.cell), cell.background).rho}^${5 / 3}`;
  const spread = grid.boundaryFaces.map(({ boundary }) => boundary).filter(({ isSpread }) => isSpread);
  const totals = new Map(spread.map((boundary) => [boundary, new Uniform(grid.team.heap)]));
  const passes = [...totals].map(([boundary, total]) => {
    const faces = grid.boundaryFaces.filter((face) => face.boundary === boundary);
    const integrate = kernel(grid.team, "boundaries", faces, (face) => ({
      sum: ["sum", f`${face.area} * ${conveyance(face)}`],
    }));
    return (): void => {
      total.value = integrate().sum;
    };
  });
  return {
    measure: inTurn(...passes),
    share(face) {
      const total = totals.get(face.boundary);
      return total && f`${conveyance(face)} / ${total}`;
    },
  };
}
