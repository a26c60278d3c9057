/** Adds up wall time by activity. Time spent in a nested activity counts for that one only. */
export class Stopwatch {
  readonly seconds = new Map<string, number>();
  #nested = 0;

  time<T>(activity: string, work: () => T): T {
    const [start, outer] = [performance.now(), this.#nested];
    this.#nested = 0;
    try {
      return work();
    } finally {
      const elapsed = performance.now() - start;
      this.seconds.set(activity, (this.seconds.get(activity) ?? 0) + (elapsed - this.#nested) / 1000);
      this.#nested = outer + elapsed;
    }
  }
}
