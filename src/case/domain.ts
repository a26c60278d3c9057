import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { dependsOn } from "../formula/inspect.ts";
import type { Scalar } from "../formula/scalar.ts";
import { type Scope, TIME } from "../formula/scope.ts";
import { boxMesh } from "../mesh/box.ts";
import type { BuiltMesh } from "../mesh/build/build.ts";
import type { CapacityCheck } from "../mesh/cell-counts.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { wholePatches } from "../mesh/parts/part.ts";
import { findPatch, requirePatch } from "../mesh/patches.ts";
import { linkPeriodic } from "../mesh/periodic.ts";
import { readMesh } from "../mesh/read.ts";
import { FaceSelection } from "../mesh/selection.ts";
import { pointAt } from "../mesh/vector.ts";
import { counted, showNumber, showPoint } from "../mesh/wording.ts";
import { SetupError } from "../simulation/errors.ts";
import { atKey } from "./blame.ts";
import type { Condition, Formula, LoadedCase, ResolvedCase } from "./case.ts";
import { pathFrom } from "./files.ts";
import { valuesAt } from "./formulas.ts";

const DEFAULT = "default";
const TESTS_IN_KERNEL = 20;
/** Each is compiled into loops of its own. */
const MANY_CONDITIONS = 500;

/** A condition, and its key under `boundaries`. */
interface Entry {
  readonly key: string;
  readonly condition: Condition;
}

/** A case's mesh, with the faces that `where` picks named and its periodic sides linked. */
export interface Domain extends BuiltMesh {
  /** By patch name, for every patch that is not periodic. */
  readonly conditions: ReadonlyMap<string, Entry>;
}

function plainMesh({ case: { mesh, physics }, folder, meshing }: LoadedCase, checkCapacity?: CapacityCheck): BuiltMesh {
  const isTerrain = physics.model === "shallow-water";
  if ("file" in mesh)
    return atKey(["mesh", "file"], () =>
      readMesh(pathFrom(folder, mesh.file), { ...mesh, checkCapacity, isTerrain, meshing }),
    );
  return { mesh: "box" in mesh ? atKey(["mesh", "box"], () => boxMesh(mesh.box, checkCapacity)) : mesh, notes: [] };
}

function compileWhere(name: string, where: Formula, scope: Scope): Scalar {
  if (name === DEFAULT) throw new InputError("default is for the faces left over; give these a name of their own");
  const test = scope.compile(where);
  if (dependsOn(test, TIME)) throw new InputError("it depends on t, and may use only x, y and z");
  return test;
}

/** A new name takes faces from any boundary. One that the mesh has is narrowed, and loses the rest to `<name>_rest`. */
function pickFaces(selection: FaceSelection, name: string, values: Float64Array, points: Float64Array): void {
  const own = selection.find(name);
  const [picked, count] = [[] as number[], own?.faces.length ?? values.length];
  for (let i = 0; i < count; i++) {
    const face = own ? own.faces[i] : i;
    if (values[face] === 0) continue;
    if (Number.isNaN(values[face])) throw new InputError(`it is not a number at ${showPoint(pointAt(points, face))}`);
    picked.push(face);
  }
  if (!own) selection.move(name, picked);
  else if (picked.length === 0) throw new InputError(`it picks no face of "${own.name}"`);
  else if (picked.length < count)
    selection.move(
      `${own.name}_rest`,
      own.faces.filter((face) => values[face] === 0),
    );
}

function withSelections(mesh: Mesh, boundaries: ResolvedCase["boundaries"], scope: Scope): Mesh {
  const atWhere = <T>(key: string, work: () => T): T => atKey(["boundaries", key, "where"], work);
  const tests = Object.entries(boundaries).flatMap(([key, { where }]) =>
    where === undefined ? [] : [{ key, test: atWhere(key, () => compileWhere(key, where, scope)) }],
  );
  if (tests.length === 0) return mesh;
  const [selection, points] = [new FaceSelection(mesh), mesh.faces.centroid.subarray(3 * mesh.faces.interiorCount)];
  for (let first = 0; first < tests.length; first += TESTS_IN_KERNEL) {
    const batch = tests.slice(first, first + TESTS_IN_KERNEL);
    const values = atWhere(batch[0].key, () =>
      valuesAt(
        batch.map(({ test }) => test),
        points,
      ),
    );
    for (const [i, { key }] of batch.entries()) atWhere(key, () => pickFaces(selection, key, values[i], points));
  }
  return selection.finish();
}

function namedEntries(mesh: Mesh, original: Mesh, boundaries: ResolvedCase["boundaries"]): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (const [key, condition] of Object.entries(boundaries)) {
    if (key === DEFAULT) continue;
    const refuse = (problem: string): never => {
      throw new SetupError(["boundaries", key], problem);
    };
    const { name } =
      findPatch(mesh, key) ??
      refuse(
        findPatch(original, key) || condition.where !== undefined
          ? "it has no faces left, since a where has picked them all"
          : unknownName("boundary", key, [...mesh.patches.map((patch) => patch.name), DEFAULT]),
      );
    if (entries.has(name)) refuse(`it is the same boundary as "${entries.get(name)?.key}"`);
    entries.set(name, { key, condition });
  }
  return entries;
}

function oppositeSide(name: string): string {
  const [, stem, end] = /^(.*)(min|max)$/.exec(name) ?? [];
  if (!end) throw new InputError(`name the side that "${name}" is periodic with, as {type: periodic, with: name}`);
  return stem + (end === "min" ? "max" : "min");
}

function linkSide(mesh: Mesh, name: string, { key, condition }: Entry, entries: ReadonlyMap<string, Entry>): Mesh {
  if (condition.with === undefined && requirePatch(mesh, name).periodic) return mesh;
  return atKey(["boundaries", key, ...(condition.with === undefined ? [] : ["with"])], () => {
    const partner = requirePatch(mesh, condition.with ?? oppositeSide(name)).name;
    const type = entries.get(partner)?.condition.type ?? "periodic";
    if (type !== "periodic") throw new InputError(`"${partner}" cannot be both periodic and of type ${type}`);
    return linkPeriodic(mesh, name, partner);
  });
}

function periodicNotes({ patches }: Mesh): string[] {
  return patches.flatMap(({ name, periodic }, i) => {
    if (!periodic || patches.findIndex((patch) => patch.name === periodic.partner) < i) return [];
    const motion = periodic.rotation.every((row, axis) => row[axis] === 1) ? "translation" : "rotation";
    const mismatch = showNumber(periodic.mismatch, 2);
    return [`"${name}" and "${periodic.partner}" are periodic by ${motion}; the worst mismatch is ${mismatch}`];
  });
}

/** The condition of every patch that is not periodic. */
function conditionsOn(mesh: Mesh, entries: ReadonlyMap<string, Entry>, fallback?: Entry): Domain["conditions"] {
  const open = mesh.patches.flatMap(({ name, periodic }) => (periodic ? [] : [name]));
  const bare = open.filter((name) => !entries.has(name) && !fallback).map((name) => `"${name}"`);
  if (bare.length > 0) {
    throw new SetupError(["boundaries"], `no condition is given for ${bare.join(", ")}; add one, or a default`);
  }
  return new Map(open.map((name) => [name, entries.get(name) ?? (fallback as Entry)]));
}

const defaultEntry = (boundaries: ResolvedCase["boundaries"]): Entry | undefined =>
  boundaries[DEFAULT] && { key: DEFAULT, condition: boundaries[DEFAULT] };

/** For a rank's part of the mesh that `buildDomain` made. */
export function domainOfPart({ case: { boundaries } }: LoadedCase, { mesh, notes }: BuiltMesh): Domain {
  const whole = { ...mesh, patches: wholePatches(mesh) };
  const entries = namedEntries(whole, whole, boundaries);
  return { mesh, notes, conditions: conditionsOn(whole, entries, defaultEntry(boundaries)) };
}

function conditionCountNotes(boundaries: ResolvedCase["boundaries"]): string[] {
  const values = Object.values(boundaries).map(({ where: _, with: __, ...condition }) => JSON.stringify(condition));
  const { size } = new Set(values);
  const cost = `${counted(size, "different boundary condition")} are each compiled, which is slow and takes much memory`;
  return size > MANY_CONDITIONS ? [`${cost}. Let boundaries share one, with a formula of x, y and z`] : [];
}

export function buildDomain(loaded: LoadedCase, scope: Scope, checkCapacity?: CapacityCheck): Domain {
  const { boundaries } = loaded.case;
  const plain = plainMesh(loaded, checkCapacity);
  let mesh = withSelections(plain.mesh, boundaries, scope);
  const entries = namedEntries(mesh, plain.mesh, boundaries);
  const fallback = defaultEntry(boundaries);
  const sides = mesh.patches.map(({ name }) => ({ name, entry: entries.get(name) ?? fallback }));
  // Sides that name their partner go first, and may spare the others a guess.
  for (const isExplicit of [true, false]) {
    for (const { name, entry } of sides) {
      if (entry?.condition.type !== "periodic" || isExplicit !== "with" in entry.condition) continue;
      mesh = linkSide(mesh, name, entry, entries);
    }
  }
  const notes = [...plain.notes, ...periodicNotes(mesh), ...conditionCountNotes(boundaries)];
  return { mesh, notes, conditions: conditionsOn(mesh, entries, fallback) };
}
