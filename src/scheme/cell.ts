import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Heap } from "../kernel/heap.ts";
import type { Index, Range } from "../kernel/place.ts";
import { type Source, tabulate, tabulateIndices } from "../kernel/storage.ts";
import type { Rest } from "../physics/model.ts";
import type { Layout } from "./layout.ts";
import type { RestState } from "./rest-state.ts";

/** The share of a face value that comes from interpolating between the two cells, beyond the gradient's. */
const KAPPA = Number(process.env.KAPPA ?? 0);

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
  /** A n/V with n outward, to single precision. */
  readonly aperture: Vector;
  /** ∇q = Σ weight [q]. */
  readonly weight: Vector;
  /** The value on the face is q + reach·∇q + blend [q]. */
  readonly reach: Vector;
  readonly blend: number;
  /** The neighbour's share in a smoothed gradient. */
  readonly share: Scalar;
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
  readonly volume: Scalar;
  /** Σ A/(2V): one over the width that limits the time step. */
  readonly narrowness: Scalar;
  readonly rest: Rest;
  /** ∇φ, from the potential on the faces. */
  readonly slope: Vector;
}

type SideSource = (cell: number, face: number, side: number) => number;

export function describeCells(heap: Heap, layout: Layout, rest: RestState, weights: Float64Array): Cell[] {
  const { cells, faces, axes, dimension } = layout.mesh;
  const sign: SideSource = (cell, face) => (faces.owner[face] === cell ? 1 : -1);
  const lift = (cell: number, face: number): number => rest.faces.potential(face) - rest.cells.potential(cell);
  const oppositeLift: SideSource = (cell, face) => {
    const [other, partner] = [layout.across(cell, face), layout.partner(face)];
    return other < 0 ? 0 : lift(other, partner < 0 ? face : partner);
  };
  const volumeAcross: SideSource = (cell, face) => cells.volume[layout.across(cell, face)] ?? 0;
  const total = (cell: number, term: SideSource): number => {
    let sum = 0;
    for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
      sum += term(cell, cells.faces[side], side);
    }
    return sum;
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

    // Gradients from four neighbours alone make advection unstable in three dimensions.
    const smooths = dimension === 3 && sideCount < Number(process.env.SMOOTH ?? 6);
    const kappa = sideCount >= 2 * dimension ? KAPPA : Number(process.env.KAPPA3 ?? 0);
    const links = indices(
      (c, f) => (faces.owner[f] === c ? layout.beyond(f) : faces.owner[f]),
      (_c, _f, side) => side,
      (_c, f, side) => layout.faceSides[2 * f] + layout.faceSides[2 * f + 1] - side,
    );
    const [face, signs, areas] = [
      indices((_, f) => f),
      rounded(sign),
      rounded(
        ...area.map(
          (along): SideSource =>
            (c, f, s) =>
              along(c, f, s) / cells.volume[c],
        ),
      ),
    ];
    const weight = rounded(...perAxis((axis) => (_c, _f, side) => weights[3 * side + axis]));
    const reach = rounded(
      ...perAxis(
        (axis) => (c, f, s) => layout.toFace(c, f, axis) - (kappa / 2) * sign(c, f, s) * layout.span[3 * f + axis],
      ),
    );
    const share = rounded((c, f, s) =>
      smooths ? volumeAcross(c, f, s) / (cells.volume[c] + total(c, volumeAcross)) : 0,
    );
    const lifts = exact(lift, oppositeLift);
    const rests = exact(
      (_, f) => rest.faces.rho(f),
      (_, f) => rest.faces.p(f),
    );
    const [volume, narrowness, rho, p, potential, ...slope] = tabulate(heap, range, [
      (c) => cells.volume[c],
      (c) => total(c, (_, f) => faces.area[f]) / (2 * cells.volume[c]),
      rest.cells.rho,
      rest.cells.p,
      rest.cells.potential,
      ...area.map(
        (along): Source =>
          (c) =>
            total(c, (_, f, s) => along(c, f, s) * lift(c, f)) / cells.volume[c],
      ),
    ]);
    const sides = slots.map(
      (s): Side => ({
        neighbour: links[s][0],
        own: links[s][1],
        opposite: links[s][2],
        face: face[s][0],
        sign: signs[s][0],
        aperture: areas[s],
        weight: weight[s],
        reach: reach[s],
        blend: kappa / 2,
        share: share[s][0],
        lift: lifts[s][0],
        oppositeLift: lifts[s][1],
        rest: { rho: rests[s][0], p: rests[s][1] },
      }),
    );
    return { kind: "own", range, sides, volume, narrowness, rest: { rho, p, potential }, slope };
  });
}
