import { f, vec } from "../../formula/notation.ts";
import { Scalar, toScalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { each, leaves, minus, plus, scale } from "../../formula/tree.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Axis } from "../../mesh/mesh.ts";
import { blankState, type ConservationLaw, type State, type Variables } from "../../physics/law.ts";
import type { LawFlux } from "../../physics/law-fluxes.ts";
import { firstNonPositive, listed, wouldBecome } from "../grid/fault.ts";
import type { BoundaryFlux, BoundaryState, System, Values } from "./system.ts";

/** A vector as it is stored: its components along the mesh's axes, which periodic sides may turn, and the others by axis. */
interface Parted {
  readonly along: Vector;
  readonly across: Readonly<Record<number, Scalar>>;
}
type Stored = Readonly<Record<string, Scalar | Parted>>;

interface LawAuxiliary {
  /** What the results show departures from; empty if nothing. */
  readonly reference: Values;
  /** x, y, z and t, if the source needs them. */
  readonly event: Vector;
}

function byName<T, R>(record: Readonly<Record<string, T>>, change: (value: T, name: string) => R): Record<string, R> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

const mirrored = (state: State, normal: Vector): State =>
  byName<Scalar | Vector, unknown>(state, (q) =>
    q instanceof Scalar ? q : vec`${q} - 2 * dot(${q}, ${normal}) * ${normal}`,
  ) as State;

/** A user's law as a system. Its boundaries are walls, give a whole state, or else extrapolate. */
export function lawSystem(
  law: ConservationLaw,
  between: LawFlux,
  axes: readonly Axis[],
  reference: Values = {},
): System<Stored, Stored, LawAuxiliary> {
  const blank = blankState(law);
  const nothing = scale(0, law.conserved(blank));
  const others = ([0, 1, 2] as const).filter((axis) => !axes.includes(axis));
  const inSpace = (along: Vector, across: Parted["across"] = {}): Vector =>
    ([0, 1, 2] as const).map((axis) => along[axes.indexOf(axis)] ?? across[axis] ?? ZERO);
  const stored = (shape: Values, values: Partial<Values>): Stored =>
    byName(shape, (zero, name) => {
      const value = values[name] ?? zero;
      if (value instanceof Scalar) return value;
      return { along: axes.map((axis) => value[axis]), across: Object.fromEntries(others.map((a) => [a, value[a]])) };
    });
  const read = (record: Stored): State =>
    byName(record, (value) => (value instanceof Scalar ? value : inSpace(value.along, value.across))) as State;
  const positives = (state: Stored): Record<string, Scalar> =>
    Object.fromEntries(Object.entries(read(state)).filter(([name]) => law.fields[name] === "positive"));

  function boundaryFlux({
    boundary,
    position,
    time,
    ...point
  }: BoundaryState<Stored, LawAuxiliary>): BoundaryFlux<Stored, Stored> {
    const [inside, normal] = [read(point.inside), inSpace(point.normal)];
    const given = each([boundary.formulas as State], (formula) => atPoint(formula, position, time));
    const open = boundary.givesSurface ? given : read(point.nearest);
    const beyond = boundary.isClosed ? (law.reflect ?? mirrored)(inside, normal) : open;
    const flux: Partial<Variables> = between(law, inside, beyond, normal);
    const { mass, momentum } = flux;
    return {
      flux: stored(nothing, flux),
      outside: stored(blank, boundary.isClosed ? scale(1 / 2, plus(inside, beyond)) : beyond),
      load: {
        massFlow: mass instanceof Scalar ? mass : ZERO,
        force: axes.map((axis) => (boundary.isClosed && Array.isArray(momentum) ? momentum[axis] : ZERO)),
      },
    };
  }

  return {
    shapes: { conserved: stored(nothing, {}), state: stored(blank, {}) },
    aux: { reference, event: law.source ? [...POSITION, TIME] : [] },
    conserved: (state) => stored(nothing, law.conserved(read(state))),
    primitive: (conserved) => stored(blank, law.primitive(read(conserved))),
    flux: (state, _, normal) => stored(nothing, law.flux(read(state), inSpace(normal))),
    numericalFlux: (left, right, _, normal) => stored(nothing, between(law, read(left), read(right), inSpace(normal))),
    boundaryFlux,
    balancedSource: (state, { event }) => stored(nothing, law.source?.(read(state), event.slice(0, 3), event[3]) ?? {}),
    speed(state, _, normal) {
      const [slowest, fastest] = law.speeds(read(state), inSpace(normal));
      return f`max(-${slowest}, ${fastest})`;
    },
    admissible(state) {
      const finite = leaves(state).map((value) => f`abs(${value}) < ${Infinity}`);
      return leaves(positives(state)).reduce(
        (all, value) => f`${all} && ${value} > 0`,
        finite.reduce((a, b) => f`${a} && ${b}`),
      );
    },
    positives,
    sizes: (state) => byName(state, (part, name) => positives(state)[name] ?? each([part], () => toScalar(Infinity))),
    fields(state, aux) {
      const whole: Values = read(state);
      const departures = Object.entries(aux.reference).map(([name, base]) => [`d${name}`, minus(whole[name], base)]);
      return { ...whole, ...Object.fromEntries(departures) };
    },
    explain(what, fields) {
      const values = Object.fromEntries(Object.entries(fields).filter(([name]) => law.fields[name] === "positive"));
      if (what === "collapse")
        return { variable: "the waves", problem: `are so fast that the time step has collapsed${listed(values)}` };
      const stray = firstNonPositive(values);
      return stray
        ? wouldBecome(...stray)
        : { variable: "the state", problem: `would leave the model's range${listed(values)}` };
    },
    stateOf: (fields) => stored(blank, fields),
    densities: (conserved, state) => ({ ...read(conserved), ...law.totals?.(read(state)) }),
  };
}
