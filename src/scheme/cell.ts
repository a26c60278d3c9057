import type { Scalar, Vector } from "../formula/scalar.ts";
import { sum } from "../formula/tree.ts";
import type { Heap } from "../kernel/heap.ts";
import type { Index, Range } from "../kernel/place.ts";
import { type Source, tabulate, tabulateIndices } from "../kernel/storage.ts";
import type { Rest } from "../physics/model.ts";
import type { Layout } from "./layout.ts";
import type { RestState } from "./rest-state.ts";

/** One face of a cell, as the cell sees it. */
export interface Side {
  /** Into fields of cells. */
  readonly neighbour: Index;
  /** Into fields of sides: this one, and the neighbour's side of the same face. */
  readonly own: Index;
  readonly opposite: Index;
  /** Into fields of faces. */
  readonly face: Index;
  /** 1 if the face's normal points out of this cell, otherwise -1. */
  readonly sign: Scalar;
  /** A n with n outward, to single precision; the two sides of a face are exact opposites. */
  readonly area: Vector;
  /** ∇q = Σ weight [q]. */
  readonly weight: Vector;
  /** From the cell's centroid to the face's. */
  readonly reach: Vector;
  /** To the neighbour's centroid; given only where faces come in opposite pairs. */
  readonly span?: Vector;
  /** φ on the face less φ in the cell; and the same for the neighbour. */
  readonly lift: Scalar;
  readonly oppositeLift: Scalar;
  readonly rest: Pick<Rest, "rho" | "p">;
}

/** The symbolic cell that a kernel visits. It stands for a whole run of cells with equally many sides. */
export interface Cell {
  readonly kind: "own";
  readonly range: Range;
  readonly sides: readonly Side[];
  /** Whether its gradient is the mean of its neighbours'. In 3D, its own from so few cells makes advection unstable. */
  readonly smooths: boolean;
  /** The weight of each gradient in that mean. The ghosts of physical boundaries have none. */
  readonly share: Scalar;
  readonly volume: Scalar;
  readonly narrowness: Scalar;
  /** The sum of the sides' `area`, which only rounding keeps from zero. */
  readonly gap: Vector;
  readonly rest: Rest;
  /** ∇φ, from the potential on the faces. */
  readonly slope: Vector;
}

type SideSource = (cell: number, face: number, side: number) => number;

export function describeCells(heap: Heap, layout: Layout, rest: RestState, weights: Float64Array): Cell[] {
  const { cells, faces, axes, dimension } = layout.mesh;
  const sign: SideSource = (cell, face) => (faces.owner[face] === cell ? 1 : -1);
  const neighbourOf: SideSource = (cell, face) =>
    faces.owner[face] === cell ? layout.beyond(face) : faces.owner[face];
  const total = (cell: number, term: SideSource): number => {
    let result = 0;
    for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
      result += term(cell, cells.faces[side], side);
    }
    return result;
  };
  const perAxis = (component: (axis: number) => SideSource): SideSource[] => axes.map(component);
  const area = perAxis((axis) => (c, f, s) => sign(c, f, s) * faces.area[f] * faces.normal[3 * f + axis]);

  return layout.cellGroups().map(({ sides: sideCount, ...range }): Cell => {
    const slots = Array.from({ length: sideCount }, (_, slot) => slot);
    const onSlot =
      (slot: number) =>
      (source: SideSource): Source =>
      (cell) =>
        source(cell, cells.faces[cells.faceStart[cell] + slot], cells.faceStart[cell] + slot);
    // Each call makes one table; numbers that one pass reads together belong in one.
    const bySide = <T>(make: (sources: Source[]) => T[], sources: readonly SideSource[]): T[][] => {
      const columns = make(slots.flatMap((slot) => sources.map(onSlot(slot))));
      return slots.map((slot) => columns.slice(slot * sources.length, (slot + 1) * sources.length));
    };
    const indices = (...sources: SideSource[]): Index[][] => bySide((s) => tabulateIndices(heap, range, s), sources);
    const exact = (...sources: SideSource[]): Scalar[][] => bySide((s) => tabulate(heap, range, s), sources);
    const rounded = (...sources: SideSource[]): Scalar[][] =>
      bySide((s) => tabulate(heap, range, s, "single"), sources);

    const paired = sideCount >= 2 * dimension;
    const smooths = dimension === 3 && !paired;
    const neighbour = indices(neighbourOf);
    const own = indices((_c, _f, side) => side);
    const opposite = indices((_c, f, side) => layout.faceSides[2 * f] + layout.faceSides[2 * f + 1] - side);
    const [face, signs, areas] = [indices((_, f) => f), rounded(sign), rounded(...area)];
    const weight = rounded(...perAxis((axis) => (_c, _f, side) => weights[3 * side + axis]));
    const reach = rounded(...perAxis((axis) => (c, f) => layout.toFace(c, f, axis)));
    const span = paired ? rounded(...perAxis((axis) => (c, f, s) => sign(c, f, s) * layout.span[3 * f + axis])) : [];
    const [share] = tabulate(heap, range, [
      (c) =>
        smooths
          ? 1 /
            Math.max(
              1,
              total(c, (_, f) => Number(layout.across(c, f) >= 0)),
            )
          : 1,
    ]);
    const lifts = exact(rest.lift, rest.oppositeLift);
    const rests = exact(
      (_, f) => rest.faces.rho(f),
      (_, f) => rest.faces.p(f),
    );
    const [volume, narrowness] = tabulate(heap, range, [(c) => cells.volume[c], (c) => layout.narrowness[c]]);
    const [rho, p, potential, ...slope] = tabulate(heap, range, [
      rest.cells.rho,
      rest.cells.p,
      rest.cells.potential,
      ...area.map(
        (along): Source =>
          (c) =>
            total(c, (_, f, s) => along(c, f, s) * rest.lift(c, f)) / cells.volume[c],
      ),
    ]);
    const sides = slots.map(
      (s): Side => ({
        neighbour: neighbour[s][0],
        own: own[s][0],
        opposite: opposite[s][0],
        face: face[s][0],
        sign: signs[s][0],
        area: areas[s],
        weight: weight[s],
        reach: reach[s],
        span: span[s],
        lift: lifts[s][0],
        oppositeLift: lifts[s][1],
        rest: { rho: rests[s][0], p: rests[s][1] },
      }),
    );
    const gap = sum(sides, (side) => side.area);
    return { kind: "own", range, sides, smooths, share, volume, narrowness, gap, rest: { rho, p, potential }, slope };
  });
}
