import { jacobian } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import { type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, each, scale } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import type { Block } from "../../linear/block-system.ts";
import { type Banks, crossing, type Fan, fan, type Toll } from "../../physics/radiation/crossing.ts";
import type { Light } from "../../physics/radiation/m1.ts";
import type { Face, FaceSide } from "../grid/face.ts";
import { describeBanks } from "./banks.ts";
import type { Medium } from "./medium.ts";

/** For the whole face, with the derivative of the loss with respect to the cell's own light. */
interface SideToll extends Toll {
  readonly slope: Block<Light>;
}

/** What a fan keeps, from one step to the next, of the width that it no longer needs. */
const LINGERING = 0.9;

/**
 * The faces' part of the radiation's equations. The derivatives leave out the speeds of the waves, since theirs are
 * infinite in a beam. So that Newton's method and steady states settle all the same, a fan only widens during a step,
 * and narrows slowly between steps.
 */
export class Tolls {
  readonly sides: Field<SideToll>;
  readonly fans: Field<Fan>;
  /** Also writes the derivatives with respect to the neighbours into `blocks`. */
  readonly compute: (startsStep: boolean) => void;

  constructor(medium: Medium, light: Field<Light>, blocks: Field<Block<Light>>) {
    const { grid } = medium.flow;
    const force = light.shape.G.map(() => (medium.setup.frozen ? ABSENT : ZERO));
    this.sides = grid.sideField<SideToll>({ loss: light.shape, force, slope: blocks.shape });
    this.fans = grid.faceField<Fan>({ back: ZERO, forth: ZERO });
    const faces = [...grid.innerFaces, ...grid.boundaryFaces];
    const banks = new Map(faces.map((face) => [face, describeBanks(medium, light, face)]));

    const kept = new Uniform(grid.team.heap);
    const widen = (face: Face, store: Store): void => {
      const { left, right } = banks.get(face) as Banks;
      const wide = each(
        [fan(left.light, right.light, face.normal), this.fans.at(face)],
        (needed, before) => f`${needed} + ${kept} * max(0, ${before} - ${needed})`,
      );
      store(this.fans.at(face), wide);
    };
    const cross = (face: Face, store: Store): void => {
      const both = banks.get(face) as Banks;
      const { left, right } = both;
      const [fromLeft, fromRight] = scale(face.area, crossing(both, face.normal, this.fans.at(face)));
      const charge = ({ side }: FaceSide, toll: Toll, own: Light): void =>
        store(this.sides.at(side), { ...toll, slope: jacobian(toll.loss, own) });
      charge(face.left, fromLeft, left.light);
      if ("boundary" in face) return;
      charge(face.right, fromRight, right.light);
      const across = jacobian(fromLeft.loss, right.light);
      store(blocks.at(face.left.side), "rotation" in face ? towardsSource(across, face.rotation as Vector[]) : across);
      store(blocks.at(face.right.side), jacobian(fromRight.loss, left.light));
    };
    const passes = [widen, cross].map((body) => grid.eachFace("radiation", body, body));
    this.compute = (startsStep) => {
      kept.value = startsStep ? LINGERING : 1;
      for (const pass of passes) pass();
    };
  }
}

/** From derivatives with respect to a periodic ghost's light to those with respect to the cell that it is an image of. */
function towardsSource([byEnergy, ...byFlux]: Block<Light>, rotation: readonly Vector[]): Block<Light> {
  const column = (k: number): Vector => rotation.map((row) => row[k]);
  return [byEnergy, ...byFlux.map((_, k) => dot(column(k), byFlux))];
}
