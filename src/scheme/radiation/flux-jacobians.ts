import { jacobian } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import { type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, each, scale } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import type { Block } from "../../linear/block-system.ts";
import {
  asymptoticHll,
  type FaceStates,
  type SideFlux,
  type SignalSpeeds,
  signalSpeeds,
} from "../../physics/radiation/hll.ts";
import type { Moments } from "../../physics/radiation/m1.ts";
import type { Face, FaceSide } from "../grid/face.ts";
import { faceStates } from "./face-states.ts";
import type { Medium } from "./medium.ts";

/** For the whole face, with the Jacobian of the flux with respect to the cell's own moments. */
interface LinearisedFlux extends SideFlux {
  readonly jacobian: Block<Moments>;
}

/** The fraction that a signal speed keeps, from one step to the next, of its excess over what is needed. */
const SPEED_DECAY = 0.9;

/**
 * The face fluxes and their Jacobians. These treat the signal speeds as constants, whose derivatives are infinite in a
 * beam. So that Newton's method and steady states converge all the same, the speeds only grow during a step, and decay
 * slowly between steps.
 */
export class FluxJacobians {
  readonly sides: Field<LinearisedFlux>;
  readonly speeds: Field<SignalSpeeds>;
  /** Also writes the derivatives with respect to the neighbours into `blocks`. */
  readonly compute: (startsStep: boolean) => void;

  constructor(medium: Medium, moments: Field<Moments>, blocks: Field<Block<Moments>>) {
    const { grid } = medium.flow;
    const force = moments.shape.G.map(() => (medium.setup.frozen ? ABSENT : ZERO));
    this.sides = grid.sideField<LinearisedFlux>({ flux: moments.shape, force, jacobian: blocks.shape });
    this.speeds = grid.faceField<SignalSpeeds>({ backward: ZERO, forward: ZERO });
    const faces = [...grid.innerFaces, ...grid.boundaryFaces];
    const states = new Map(faces.map((face) => [face, faceStates(medium, moments, face)]));

    const kept = new Uniform(grid.team.heap);
    const updateSpeeds = (face: Face, store: Store): void => {
      const { left, right } = states.get(face) as FaceStates;
      const bounds = each(
        [signalSpeeds(left.moments, right.moments, face.normal), this.speeds.at(face)],
        (needed, before) => f`${needed} + ${kept} * max(0, ${before} - ${needed})`,
      );
      store(this.speeds.at(face), bounds);
    };
    const linearise = (face: Face, store: Store): void => {
      const both = states.get(face) as FaceStates;
      const { left, right } = both;
      const [fromLeft, fromRight] = scale(face.area, asymptoticHll(both, face.normal, this.speeds.at(face)));
      const storeSide = ({ side }: FaceSide, sideFlux: SideFlux, own: Moments): void =>
        store(this.sides.at(side), { ...sideFlux, jacobian: jacobian(sideFlux.flux, own) });
      storeSide(face.left, fromLeft, left.moments);
      if ("boundary" in face) return;
      storeSide(face.right, fromRight, right.moments);
      const across = jacobian(fromLeft.flux, right.moments);
      store(blocks.at(face.left.side), "rotation" in face ? towardsSource(across, face.rotation as Vector[]) : across);
      store(blocks.at(face.right.side), jacobian(fromRight.flux, left.moments));
    };
    const passes = [updateSpeeds, linearise].map((body) => grid.eachFace("radiation", body, body));
    this.compute = (startsStep) => {
      kept.value = startsStep ? SPEED_DECAY : 1;
      for (const pass of passes) pass();
    };
  }
}

/** From derivatives with respect to a periodic ghost's moments to those with respect to the cell that it copies. */
function towardsSource([byEnergy, ...byFlux]: Block<Moments>, rotation: readonly Vector[]): Block<Moments> {
  const column = (k: number): Vector => rotation.map((row) => row[k]);
  return [byEnergy, ...byFlux.map((_, k) => dot(column(k), byFlux))];
}
