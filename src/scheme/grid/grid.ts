import { toScalar, type Vector } from "../../formula/scalar.ts";
import { inTurn, type Kernel, kernel, type Pass, type Results, type Store } from "../../kernel/kernel.ts";
import type { Range } from "../../kernel/place.ts";
import { CompactField, Field, type Records, Table } from "../../kernel/storage.ts";
import { tabulateIndices } from "../../kernel/tabulate.ts";
import type { Team } from "../../kernel/team.ts";
import { wholePatches } from "../../mesh/parts/part.ts";
import { hasTurningSides } from "../../mesh/periodic/motion.ts";
import { BackgroundField } from "./background.ts";
import { type Cell, describeCells } from "./cell.ts";
import {
  type BoundaryFace,
  type BoundaryRun,
  describeBoundaryFaces,
  describeFaces,
  type Face,
  type FaceSide,
} from "./face.ts";
import { Halo, type Shared } from "./halo.ts";
import { Layout } from "./layout.ts";
import { rotate } from "./rotate.ts";
import type { GridSetup } from "./setup.ts";
import { describeSpacing, type Spacing } from "./spacing.ts";

interface PeriodicFace extends Face {
  /** What the ghost on the right is an image of. */
  readonly source: Omit<FaceSide, "dPhi">;
  readonly rotation: readonly Vector[];
}

type Body<Item, F> = (item: Item, store: Store) => F;

/** The mesh inside the heap: it makes fields, and loops over cells and faces; under MPI, over this rank's. */
export class Grid<P extends GridSetup = GridSetup> {
  readonly layout: Layout;
  readonly background: BackgroundField;
  readonly cells: readonly Cell[];
  /** Faces between two cells, periodic ones included. */
  readonly innerFaces: readonly Face[];
  readonly boundaryFaces: readonly BoundaryFace[];
  readonly #periodicFaces: readonly PeriodicFace[];
  readonly #halo: Halo | undefined;
  readonly #spacings = new Map<Range, Spacing>();

  constructor(
    readonly team: Team,
    readonly problem: P,
  ) {
    const { heap } = team;
    const { faces, patches, axes, part } = problem.mesh;
    const layout = new Layout(problem);
    this.layout = layout;
    this.background = new BackgroundField(team, layout, problem);
    this.cells = describeCells(heap, layout, this.background);
    this.boundaryFaces = boundaryRuns(problem).map((run) => describeBoundaryFaces(heap, layout, this.background, run));
    this.#periodicFaces = patches
      .slice(0, wholePatches(problem.mesh).length)
      .flatMap(({ start, count, periodic }): PeriodicFace[] => {
        if (!periodic) return [];
        const face = describeFaces(heap, layout, this.background, { start, count });
        const [cell, side] = tabulateIndices(heap, face.range, [
          (f) => faces.owner[layout.partner(f)],
          (f) => layout.faceSides[2 * layout.partner(f)],
        ]);
        const rotation = axes.map((row) => axes.map((column) => toScalar(periodic.rotation[row][column])));
        return [{ ...face, source: { cell, side }, rotation }];
      });
    this.#halo = part && new Halo(team, layout, part);
    const interior =
      part || faces.interiorCount > 0 ? [{ start: 0, count: part?.nearFaces ?? faces.interiorCount }] : [];
    this.innerFaces = [
      ...interior.map((range) => describeFaces(heap, layout, this.background, range)),
      ...this.#periodicFaces,
    ];
  }

  /** Tabulated when first asked for. */
  spacing(face: Face): Spacing {
    const known = this.#spacings.get(face.range) ?? describeSpacing(this.team.heap, this.layout, face.range);
    this.#spacings.set(face.range, known);
    return known;
  }

  cellField<T>(shape: T): Field<T> {
    return new Field(this.team.heap, this.layout.cellCount, shape);
  }

  sideField<T>(shape: T): Field<T> {
    return new Field(this.team.heap, this.layout.sideCount, shape);
  }

  /** In single precision, unless a periodic side turns vectors: rounded twice, its two halves would not conserve. */
  compactSideField<T>(sizes: T): Records<T> {
    return hasTurningSides(this.problem.mesh)
      ? this.sideField(sizes)
      : new CompactField(this.team.heap, this.layout.sideCount, sizes);
  }

  faceField<T>(shape: T): Field<T> {
    return new Field(this.team.heap, this.problem.mesh.faces.count, shape);
  }

  /** For what no neighbour needs to read. */
  cellTable<T>(shape: T): Table<T> {
    const ranges = this.cells.map(({ range }) => range);
    return new Table(this.team.heap, ranges, shape);
  }

  eachCell<const F extends Results>(activity: string, body: Body<Cell, F>): Kernel<F> {
    return kernel(this.team, activity, this.cells, body);
  }

  eachBoundaryFace<const F extends Results>(body: Body<BoundaryFace, F>): Kernel<F> {
    return kernel(this.team, "boundaries", this.boundaryFaces, body);
  }

  /** One loop over all faces. */
  eachFace<const F extends Results>(activity: string, inner: Body<Face, F>, outer: Body<BoundaryFace, F>): Kernel<F> {
    const faces: readonly (Face | BoundaryFace)[] = [...this.innerFaces, ...this.boundaryFaces];
    return kernel(this.team, activity, faces, (face, store) =>
      "boundary" in face ? outer(face, store) : inner(face, store),
    );
  }

  /** Brings up to date the halo, and the ghosts that are images of real cells, turning any vectors. */
  exchange({ cells = [], sides = [] }: Shared): Pass {
    const mirror = kernel(this.team, "boundaries", this.#periodicFaces, ({ right, source, rotation }, store) => {
      for (const field of cells) store(field.at(right.cell), rotate(rotation, field.at(source.cell)));
      for (const field of sides) store(field.at(right.side), rotate(rotation, field.at(source.side)));
    });
    return this.#halo ? inTurn(this.#halo.exchange({ cells, sides }), mirror) : mirror;
  }
}

/** Adjacent patches with one condition share a loop, so that a CAD part's many surfaces do not each need code. */
function boundaryRuns({ mesh, boundaries }: GridSetup): BoundaryRun[] {
  const runs: BoundaryRun[] = [];
  wholePatches(mesh).forEach(({ name, ...whole }, i) => {
    const [boundary, last, { start, count }] = [boundaries.get(name), runs.at(-1), mesh.patches[i]];
    if (!boundary || whole.count === 0) return;
    if (last?.boundary === boundary && last.whole.start + last.whole.count === whole.start) {
      const joined = { start: last.whole.start, count: last.whole.count + whole.count };
      runs[runs.length - 1] = { ...last, count: last.count + count, whole: joined };
    } else runs.push({ start, count, boundary, whole });
  });
  return runs;
}
