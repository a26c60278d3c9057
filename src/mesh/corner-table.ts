/** A hash table from sets of points, in any order, to numbers that are not negative. */
export class CornerTable {
  private readonly width: number;
  private readonly mask: number;
  /** A row a slot: the value plus one, or 0 if the slot is free; then the points, ascending and padded with -1. */
  private readonly rows: Int32Array;
  private readonly key: Int32Array;

  /** Holds up to `capacity` sets of up to `width` points. */
  constructor(capacity: number, width: number) {
    const slots = 2 ** Math.ceil(Math.log2(1.3 * capacity + 2));
    this.width = width;
    this.mask = slots - 1;
    this.rows = new Int32Array(slots * (width + 1));
    this.key = new Int32Array(width);
  }

  /** The value of a set, or -1. */
  get(corners: ArrayLike<number>, count: number = corners.length): number {
    return this.rows[this.find(corners, count)] - 1;
  }

  /** Stores a value unless the set has one, and says whether it did. */
  add(value: number, corners: ArrayLike<number>, count: number = corners.length): boolean {
    const row = this.find(corners, count);
    if (this.rows[row] !== 0) return false;
    this.rows[row] = value + 1;
    this.rows.set(this.key, row + 1);
    return true;
  }

  /** Where the row of a set is, or would be. */
  private find(corners: ArrayLike<number>, count: number): number {
    const { key, rows, width, mask } = this;
    for (let k = 0; k < width; k++) {
      const point = k < count ? corners[k] : -1;
      let at = k;
      for (; at > 0 && key[at - 1] > point; at--) key[at] = key[at - 1];
      key[at] = point;
    }
    let hash = 0;
    for (let k = 0; k < width; k++) {
      hash = Math.imul(hash ^ key[k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const row = slot * (width + 1);
      let same = 0;
      while (same < width && rows[row + 1 + same] === key[same]) same++;
      if (same === width || rows[row] === 0) return row;
    }
  }
}
