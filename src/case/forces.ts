// The keys of friction and of a rotating frame.
import { f, vec } from "../formula/notation.ts";
import { constantValue, isZero, type Scalar, toScalar, type Vector, ZERO } from "../formula/scalar.ts";
import { POSITION } from "../formula/scope.ts";
import { cross } from "../formula/tree.ts";
import type { Problem } from "../scheme/fluid/problem.ts";
import { SetupError } from "../simulation/errors.ts";
import type { Rotation } from "./case.ts";
import { pointIn } from "./formulas.ts";
import type { Context } from "./models/model-type.ts";
import {
  about,
  byDefault,
  components,
  either,
  flag,
  formula,
  isMapping,
  number,
  type Rules,
  refined,
  required,
  section,
} from "./rules.ts";

const omega = components(formula);

export const FORCE_KEYS: Rules = {
  friction: about("The rate alpha, in 1/time, of the force -alpha rho u", formula),
  rotation: about(
    "The angular velocity of the frame",
    either(
      isMapping,
      section({ omega: required(omega), centre: components(number()), centrifugal: byDefault(true, flag) }),
      refined(omega, (given) => ({ omega: given, centrifugal: true })),
    ),
  ),
};

export interface BuiltForces extends Pick<Problem, "friction" | "rotation"> {
  /** Of the centrifugal force. */
  readonly potential: Scalar;
  readonly identity: Readonly<Record<string, unknown>>;
}

/** One component turns a plane mesh about its normal, and any other about z. */
function buildOmega({ compiler, domain: { mesh } }: Context, { omega }: Rotation): Vector {
  const path = ["physics", "rotation"];
  if (mesh.dimension === 1)
    throw new SetupError(path, "a mesh of segments cannot rotate; use a periodic strip of quads");
  if (omega.length === 2) throw new SetupError(path, "expected 1 or 3 components but found 2");
  const normal = ([2, 1, 0] as const).find((axis) => !mesh.axes.includes(axis)) ?? 2;
  const given = omega.map((component) => compiler.steady(component, path, "number"));
  const vector = given.length === 3 ? given : [0, 1, 2].map((axis) => (axis === normal ? given[0] : ZERO));
  if (mesh.dimension === 2 && mesh.axes.some((axis) => !isZero(vector[axis]))) {
    throw new SetupError(path, `a plane mesh can turn only about its normal, ${"xyz"[normal]}`);
  }
  return vector;
}

/** -|Ω × r|²/2 */
function centrifugalPotential({ domain }: Context, { centre }: Rotation, omega: Vector): Scalar {
  if (omega.some((component) => constantValue(component) === undefined)) {
    throw new SetupError(["physics", "rotation"], "it varies, as on a beta plane, and so needs centrifugal: false");
  }
  const origin = centre ? pointIn(domain.mesh, centre, ["physics", "rotation", "centre"]) : [0, 0, 0];
  const r = vec`${POSITION} - ${origin.map(toScalar)}`;
  const speed = cross(omega, r);
  return f`-dot(${speed}, ${speed}) / 2`;
}

export function buildForces(context: Context): BuiltForces {
  const { friction, rotation: frame } = context.case.physics;
  const rate = friction ? context.compiler.steady(friction, ["physics", "friction"], "not negative") : ZERO;
  const omega = frame && buildOmega(context, frame);
  const rotation = omega?.every(isZero) ? undefined : omega;
  return {
    friction: isZero(rate) ? undefined : ({ at }) => at(rate),
    rotation,
    potential: rotation && frame?.centrifugal ? centrifugalPotential(context, frame, rotation) : ZERO,
    identity: { "physics.friction": rate, "physics.rotation": rotation },
  };
}
