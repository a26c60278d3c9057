/** Bucket b holds `items[start[b]]` up to, not including, `items[start[b + 1]]`. */
export interface Buckets {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/**
 * Sorts items into buckets by counting. `deal` is called twice and must put the same items both times. Within a
 * bucket they keep the order in which they were put.
 */
export function intoBuckets(count: number, deal: (put: (bucket: number, item: number) => void) => void): Buckets {
  // Counted two places up, so that advancing start[b + 1] while filling leaves it at the start of bucket b + 1.
  const start = new Int32Array(count + 2);
  deal((bucket) => {
    start[bucket + 2]++;
  });
  for (let b = 2; b < start.length; b++) start[b] += start[b - 1];
  const items = new Int32Array(start[count + 1]);
  deal((bucket, item) => {
    items[start[bucket + 1]++] = item;
  });
  return { start: start.subarray(0, count + 1), items };
}

/** The indices of `keys`, bucketed by their key. */
export function bucketByKey(count: number, keys: ArrayLike<number>): Buckets {
  return intoBuckets(count, (put) => {
    for (let i = 0; i < keys.length; i++) put(keys[i], i);
  });
}
