import { InputError } from "../base/errors.ts";
import { measure } from "./geometry.ts";
import type { Mesh, Patch, PeriodicLink } from "./mesh.ts";
import { reorderFaces, requirePatch } from "./patches.ts";
import { matchPatches } from "./periodic/match.ts";
import { inverse, rotate } from "./periodic/motion.ts";
import { type Pairing, snapCorners } from "./periodic/snap.ts";
import { minus, ORIGIN, pointAt } from "./vector.ts";

function existingPairings(mesh: Mesh): Pairing[] {
  return mesh.patches.flatMap((to) => {
    if (!to.periodic) return [];
    const { partner, rotation, translation, mismatch } = to.periodic;
    const from = requirePatch(mesh, partner);
    return from.start < to.start ? [{ from, to, motion: { rotation, translation }, mismatch }] : [];
  });
}

function linkOf(patch: Patch, pairings: readonly Pairing[]): PeriodicLink | undefined {
  for (const { from, to, motion, mismatch } of pairings) {
    if (patch === to) return { partner: from.name, ...motion, mismatch };
    if (patch === from) return { partner: to.name, ...inverse(motion), mismatch };
  }
  return undefined;
}

/**
 * Makes two patches periodic, by the translation or rotation that their geometry shows. Cells, interior faces and
 * other patches keep their numbers, and the order of the two names does not matter.
 *
 * Corners are moved to match, so paired faces have equal areas and opposite normals while every cell stays closed.
 */
export function linkPeriodic(mesh: Mesh, nameA: string, nameB: string): Mesh {
  const [from, to] = [requirePatch(mesh, nameA), requirePatch(mesh, nameB)].sort((a, b) => a.start - b.start);
  if (from === to) throw new InputError(`the boundary "${from.name}" cannot be periodic with itself`);
  if (from.periodic?.partner === to.name) return mesh;
  for (const { name, periodic } of [from, to]) {
    if (periodic) throw new InputError(`the boundary "${name}" is already periodic with "${periodic.partner}"`);
  }

  const { order, motion, mismatch } = matchPatches(mesh, from, to);
  const paired = reorderFaces(mesh, to.start, order);
  const { points, pairings } = snapCorners(paired, [...existingPairings(paired), { from, to, motion, mismatch }]);
  const corners = { ...paired.corners, points };
  const geometry = measure(corners, paired.faces, mesh.axes);

  // Twins now differ by round-off. Copying removes even that, so what leaves through one enters through the other.
  const { area, normal } = geometry.faces;
  for (const pairing of pairings) {
    for (let i = 0; i < pairing.from.count; i++) {
      const [face, twin] = [pairing.from.start + i, pairing.to.start + i];
      area[twin] = area[face];
      normal.set(minus(ORIGIN, rotate(pairing.motion.rotation, pointAt(normal, face))), 3 * twin);
    }
  }
  return {
    ...paired,
    corners,
    cells: { ...paired.cells, ...geometry.cells },
    faces: { ...paired.faces, ...geometry.faces },
    patches: mesh.patches.map((patch) => {
      const periodic = linkOf(patch, pairings);
      return periodic ? { ...patch, periodic } : patch;
    }),
  };
}
