import RBush, { type BBox } from "rbush";
import type { Axis, Point } from "../mesh.ts";
import type { Bounds } from "../vector.ts";

interface Entry extends BBox {
  readonly minZ: number;
  readonly maxZ: number;
  readonly item: number;
}

/** A node of an R-tree, as `toJSON` shows it. */
type Branch = BBox &
  ({ readonly leaf: true; readonly children: Entry[] } | { readonly leaf: false; readonly children: Branch[] });

export interface Nearest {
  readonly item: number;
  readonly distance: number;
}

const gap = (value: number, min: number, max: number): number => Math.max(min - value, value - max, 0);

/** How many of the ascending `cuts` are at or below a value. */
function slabOf(cuts: readonly number[], value: number): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Heights that share the entries out evenly, but so few that the average entry reaches into three slabs at most. */
function chooseCuts(entries: readonly Entry[]): number[] {
  const middles = Float64Array.from(entries, ({ minZ, maxZ }) => (minZ + maxZ) / 2).sort();
  for (let slabs = Math.ceil(Math.cbrt(entries.length)); ; slabs >>= 1) {
    const quantiles = Array.from({ length: slabs }, (_, k) => middles[Math.floor((k * middles.length) / slabs)]);
    const cuts = [...new Set(quantiles)].slice(1);
    const crossings = entries.reduce((sum, { minZ, maxZ }) => sum + slabOf(cuts, maxZ) - slabOf(cuts, minZ), 0);
    if (crossings <= 2 * entries.length) return cuts;
  }
}

/** Finds boxes in space. An R-tree is flat, so space is cut into slabs, each with a tree of the boxes that reach into it. */
export class BoxIndex {
  /** The axes that serve as the trees' x and y, and the one along which slabs are stacked. */
  private readonly axes: readonly Axis[];
  private readonly cuts: readonly number[];
  private readonly trees: readonly RBush<Entry>[];

  /** Items are numbered from 0. `axes` are those of the mesh, so that a flat one makes a single slab. */
  constructor(count: number, boxOf: (item: number) => Bounds, axes: readonly Axis[]) {
    this.axes = [...new Set<Axis>([...axes, 0, 1, 2])];
    const [x, y, z] = this.axes;
    const entries = Array.from({ length: count }, (_, item): Entry => {
      const { min, max } = boxOf(item);
      return { minX: min[x], minY: min[y], maxX: max[x], maxY: max[y], minZ: min[z], maxZ: max[z], item };
    });
    this.cuts = chooseCuts(entries);
    const slabs = Array.from({ length: this.cuts.length + 1 }, (): Entry[] => []);
    for (const entry of entries) {
      const last = slabOf(this.cuts, entry.maxZ);
      for (let slab = slabOf(this.cuts, entry.minZ); slab <= last; slab++) slabs[slab].push(entry);
    }
    this.trees = slabs.map((slab) => new RBush<Entry>().load(slab));
  }

  /** The items whose boxes hold a point. */
  containing(point: Point): number[] {
    const x = point[this.axes[0]];
    const y = point[this.axes[1]];
    const z = point[this.axes[2]];
    const items: number[] = [];
    for (const entry of this.trees[slabOf(this.cuts, z)].search({ minX: x, minY: y, maxX: x, maxY: y })) {
      if (entry.minZ <= z && z <= entry.maxZ) items.push(entry.item);
    }
    return items;
  }

  /** The item nearest to a point, by branch and bound. No item may be nearer than its box. */
  nearest(point: Point, distanceTo: (item: number) => number): Nearest {
    const [x, y, z] = this.axes.map((axis) => point[axis]);
    const { cuts, trees } = this;
    let best: Nearest = { item: -1, distance: Infinity };
    const bound = (box: BBox, height: number): number => {
      return Math.sqrt(gap(x, box.minX, box.maxX) ** 2 + gap(y, box.minY, box.maxY) ** 2 + height ** 2);
    };
    const visit = (branch: Branch, height: number): void => {
      if (branch.leaf) {
        for (const entry of branch.children) {
          if (bound(entry, gap(z, entry.minZ, entry.maxZ)) >= best.distance) continue;
          const distance = distanceTo(entry.item);
          if (distance < best.distance) best = { item: entry.item, distance };
        }
        return;
      }
      const ranked = branch.children.map((child) => ({ child, least: bound(child, height) }));
      for (const { child, least } of ranked.sort((a, b) => a.least - b.least))
        if (least < best.distance) visit(child, height);
    };
    const visitSlab = (slab: number): void => {
      if (slab < 0 || slab >= trees.length) return;
      const height = gap(z, slab > 0 ? cuts[slab - 1] : -Infinity, slab < cuts.length ? cuts[slab] : Infinity);
      if (height < best.distance) visit(trees[slab].toJSON(), height);
    };
    const home = slabOf(cuts, z);
    visitSlab(home);
    for (let step = 1; step < trees.length; step++) {
      visitSlab(home - step);
      visitSlab(home + step);
    }
    return best;
  }
}
