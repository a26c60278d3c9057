import { InputError } from "../../base/errors.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { select, zeros } from "../../formula/tree.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { column, type Water, waterOf } from "../../physics/water.ts";
import type { BoundaryPoint, BoundaryRelation, BoundaryType } from "../boundaries/boundary.ts";
import { extrapolate } from "../boundaries/extrapolate.ts";
import { symmetry, wall } from "../boundaries/wall.ts";

type Level = { readonly h?: Scalar; readonly surface?: Scalar };

const LEVEL_KEYS = { h: "not negative", surface: "number" } as const;

const waterAt = ({ model }: BoundaryPoint): Water => waterOf(model) as Water;

/** The depth that a boundary is given, if any. */
function givenDepth({ h, surface }: Level): ((point: BoundaryPoint) => Scalar) | undefined {
  if (h && surface) throw new InputError("give h or surface, not both");
  if (h) return ({ at }) => at(h);
  return surface && ((point) => f`max(0, ${point.at(surface)} - ${point.background.potential} / ${waterAt(point).g})`);
}

function neededDepth(given: Level): (point: BoundaryPoint) => Scalar {
  const depth = givenDepth(given);
  if (!depth) throw new InputError("give h or surface");
  return depth;
}

/** Only the incoming characteristics of the given state are imposed, so that waves can leave. */
function characteristic(givesSurface: boolean): BoundaryType<Level & { readonly u?: Vector }> {
  return {
    role: "open",
    keys: { ...LEVEL_KEYS, u: "vector" },
    create(given) {
      const depth = neededDepth(given);
      return {
        givesSurface,
        givesState: true,
        close(point) {
          const { model, inside, background, vectorAt } = point;
          const outside = column(waterAt(point), depth(point), vectorAt(given.u ?? zeros(3)));
          const [own, other] = [inside, outside].map((state) => thermodynamics(model, state, background).impedance);
          const surface = givesSurface ? { ...inside, u: outside.u } : inside;
          return { outside, surface, impedance: f`max(${own}, ${other})` };
        },
      };
    },
  };
}

/** Whether a supercritical stream of discharge q and depth h pushes a hydraulic jump to `ahead` downstream. */
const pushesJump = ({ g }: Water, q: Scalar, h: Scalar, ahead: Scalar): Scalar =>
  f`${g} * ${h} * ${ahead} * (${h} + ${ahead}) <= 2 * ${q}^2`;

/** Holds the level, unless the water leaves so fast that it pushes the hydraulic jump out of the domain. */
const level: BoundaryType<Level> = {
  role: "open",
  keys: LEVEL_KEYS,
  create(given) {
    const depth = neededDepth(given);
    return {
      close(point): BoundaryRelation {
        const { model, inside, nearest, background, normal } = point;
        const [water, h] = [waterAt(point), depth(point)];
        const own = thermodynamics(model, inside, background);
        const other = thermodynamics(model, column(water, h, inside.u), background);
        const speed = f`dot(${normal}, ${inside.u})`;
        const leavesFreely = f`${speed} >= ${own.c} && ${pushesJump(water, f`${own.rho} * ${speed}`, own.rho, h)}`;
        // Until the inside has filled, the outside resists as a reservoir would. It enters no faster than waves travel.
        const impedance = f`max(0, ${other.impedance} - 2 * ${own.impedance})`;
        const fastest = f`${other.c} * (1 - ${impedance} / (2 * ${other.impedance}))`;
        const entering = vec`max(dot(${normal}, ${nearest.u}), -${fastest}) * ${normal}`;
        const held = column(water, h, select(f`${speed} > 0`, inside.u, entering));
        return {
          outside: select(leavesFreely, inside, held),
          surface: select(leavesFreely, inside, { ...held, u: select(f`${speed} > 0`, inside.u, nearest.u) }),
          impedance: f`if(${leavesFreely}, ${own.impedance}, ${impedance})`,
        };
      },
    };
  },
};

/** Inflow of q per width. A given depth is imposed only if it makes the inflow supercritical and not drowned. */
function entering(point: BoundaryPoint, q: Scalar, depth: Scalar | undefined): BoundaryRelation {
  const { inside, normal } = point;
  const water = waterAt(point);
  const critical = f`(${q}^2 * ${1 / water.g})^${1 / 3}`;
  const isSupercritical = depth
    ? f`${q} > 0 && 0 < ${depth} < ${critical} && ${pushesJump(water, q, depth, inside.drho)}`
    : ZERO;
  const h = f`max(if(${isSupercritical}, ${depth ?? 0}, max(${inside.drho}, ${critical})), ${water.dryDepth})`;
  // A pump takes no more than the critical flow of what is there.
  const speed = f`if(${q} < 0, min(-${q} / ${h}, sqrt(${water.g} * ${inside.drho})), -${q} / ${h})`;
  const outside = column(water, h, vec`${speed} * ${normal}`);
  return { outside, surface: { ...inside, u: select(f`${q} > 0`, outside.u, inside.u) }, speed };
}

type Inflow = Level & { readonly q?: Scalar; readonly total?: Scalar; readonly u?: Vector };

const discharge: BoundaryType<Inflow> = {
  role: "open",
  keys: { q: "number", total: "number", u: "vector", ...LEVEL_KEYS },
  create(given) {
    const [{ q, total, u }, depth] = [given, givenDepth(given)];
    if ([q, total, u].filter(Boolean).length !== 1 || (u && !depth)) {
      throw new InputError("give one of q, the discharge for each unit of width; total; and u with h or surface");
    }
    function perWidth(point: BoundaryPoint): Scalar {
      const { at, vectorAt, normal, share } = point;
      if (u && depth) return f`-${depth(point)} * dot(${normal}, ${vectorAt(u)})`;
      if (total && !share) throw new InputError("a total discharge is not supported by this method; give q");
      return total && share ? f`${at(total)} * ${share}` : at(q as Scalar);
    }
    return {
      givesState: true,
      isSpread: Boolean(total),
      close: (point) => entering(point, perWidth(point), depth?.(point)),
    };
  },
};

/** By the name that a case file uses. */
export const WATER_BOUNDARIES: Readonly<Record<string, BoundaryType>> = {
  wall,
  symmetry,
  state: characteristic(true),
  farfield: characteristic(false),
  discharge,
  level,
  inflow: discharge,
  outflow: level,
  extrapolate,
};
