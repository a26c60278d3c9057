import { InputError } from "../base/errors.ts";
import type { Mesh, Patch, Point } from "./mesh.ts";
import { reorderFaces } from "./patches.ts";
import { pointAt } from "./vector.ts";

/** A patch whose faces are not yet in one run. */
export interface FaceGroup extends Omit<Patch, "start" | "count"> {
  /** Counted from the mesh's first boundary face. */
  faces: number[];
}

/** Moves boundary faces from patch to patch, and renumbers them once, at the end. Other faces and cells keep their numbers. */
export class FaceSelection {
  /** In the order of the patches. */
  readonly #groups = new Map<string, FaceGroup>();
  readonly #numbered: FaceGroup[];
  readonly #rank = new Map<FaceGroup, number>();
  readonly #groupOf: FaceGroup[] = [];

  constructor(readonly mesh: Mesh) {
    for (const { start, count, ...label } of mesh.patches) {
      const faces = Array.from({ length: count }, (_, i) => start - mesh.faces.interiorCount + i);
      const group = this.#add({ ...label, faces });
      for (const face of faces) this.#groupOf[face] = group;
    }
    this.#numbered = [...this.#rank.keys()];
  }

  #add(group: FaceGroup): FaceGroup {
    this.#groups.set(group.name.normalize(), group);
    this.#rank.set(group, this.#rank.size);
    return group;
  }

  /** By name, or else by the number of a physical group. */
  find(name: string): FaceGroup | undefined {
    const hasNumber = ({ groups, faces }: FaceGroup): boolean =>
      faces.length > 0 && (groups ?? []).map(String).includes(name);
    return this.#groups.get(name.normalize()) ?? (/^\d+$/.test(name) ? this.#numbered.find(hasNumber) : undefined);
  }

  /** The patch is added if there is none of that name, and patches left empty are dropped. */
  move(name: string, faces: readonly number[]): void {
    if (faces.length === 0) throw new InputError(`the selection for "${name}" picks no boundary face`);
    const target = this.#groups.get(name.normalize()) ?? this.#add({ name, faces: [] });
    const sources = [...new Set([target, ...faces.map((face) => this.#groupOf[face])])];
    const linked = sources.length > 1 && [...sources.slice(1), target].find(({ periodic }) => periodic);
    if (linked) throw new InputError(`the faces of "${linked.name}" cannot change, since it is already periodic`);
    for (const face of faces) this.#groupOf[face] = target;
    // Faces keep their order, on which checkpoints depend.
    sources.sort((a, b) => Number(this.#rank.get(a)) - Number(this.#rank.get(b)));
    const moved: number[] = [];
    for (const source of sources) {
      const left: number[] = [];
      for (const face of source.faces) (this.#groupOf[face] === target ? moved : left).push(face);
      source.faces = left;
      if (left.length === 0 && source !== target) this.#groups.delete(source.name.normalize());
    }
    target.faces = moved;
  }

  finish(): Mesh {
    const [groups, first] = [[...this.#groups.values()], this.mesh.faces.interiorCount];
    let end = first;
    const patches = groups.map(({ faces, ...label }): Patch => {
      end += faces.length;
      return { ...label, start: end - faces.length, count: faces.length };
    });
    return { ...reorderFaces(this.mesh, first, Int32Array.from(groups.flatMap(({ faces }) => faces))), patches };
  }
}

/** Moves the picked boundary faces to the patch called `name`. */
export function selectFaces(mesh: Mesh, name: string, pick: (centroid: Point, patch: Patch) => boolean): Mesh {
  const { centroid, interiorCount } = mesh.faces;
  const faces = mesh.patches.flatMap((patch) =>
    Array.from({ length: patch.count }, (_, i) => patch.start + i).filter((face) =>
      pick(pointAt(centroid, face), patch),
    ),
  );
  const selection = new FaceSelection(mesh);
  selection.move(
    name,
    faces.map((face) => face - interiorCount),
  );
  return selection.finish();
}
