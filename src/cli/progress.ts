import type { Progress } from "../run/loop.ts";
import { figure, isRoot } from "./print.ts";

const BAR_WIDTH = 20;
/** The time left is judged by the pace over this many reports, since steps change in size and cost. */
const WINDOW = 300;
const CLEAR_LINE = "\r\x1b[K";

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** One line that is rewritten in place. Anywhere but on a terminal it stays silent. */
export class ProgressBar {
  readonly #past: { seconds: number; fraction: number }[] = [];

  constructor(readonly stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write"> = process.stderr) {}

  show({ fraction, time, steps, acoustics, unsteadiness }: Progress, seconds = performance.now() / 1000): void {
    if (!this.stream.isTTY || !isRoot) return;
    if (this.#past.push({ seconds, fraction }) > WINDOW) this.#past.shift();
    const [oldest] = this.#past;
    const left = ((1 - fraction) * (seconds - oldest.seconds)) / (fraction - oldest.fraction);
    const parts = [
      `[${"#".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "-")}] ${Math.floor(100 * fraction)}%`,
      Number.isFinite(left) && `${duration(left)} left`,
      `t = ${figure(time)}`,
      `step ${steps} (${acoustics})`,
      unsteadiness !== undefined && `change ${figure(unsteadiness)}`,
    ];
    this.stream.write(
      CLEAR_LINE +
        parts
          .filter(Boolean)
          .join("  ")
          .slice(0, (this.stream.columns || 80) - 1),
    );
  }

  clear(): void {
    if (this.#past.length > 0) this.stream.write(CLEAR_LINE);
  }
}
