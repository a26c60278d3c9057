import { appendFileSync, existsSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";

export type Row = readonly (number | string)[];

/** A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe. NaN is left blank. */
function formatCell(value: number | string): string {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(value);
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const formatRow = (row: Row): string => `${row.map(formatCell).join(",")}\n`;

/** Cuts a file back to a length, or to its last whole row if it is shorter. Returns the bytes kept. */
function rewind(path: string, bytes: number): number {
  if (!existsSync(path)) return 0;
  const kept = statSync(path).size >= bytes ? bytes : readFileSync(path).lastIndexOf("\n") + 1;
  truncateSync(path, kept);
  return kept;
}

const MOST_PENDING = 2 ** 20;

/** A CSV file that grows by rows. They are held back until `flush`, so that a step costs no system call. */
export class CsvLog {
  readonly #path: string;
  #bytes: number;
  #pending = "";

  /** `resumeAt` is a length that `flush` returned in an earlier run. */
  constructor(path: string, header: Row, resumeAt?: number, onNote?: (note: string) => void) {
    this.#path = path;
    this.#bytes = resumeAt ? rewind(path, resumeAt) : 0;
    if (resumeAt && this.#bytes < resumeAt) {
      const state =
        this.#bytes > 0 ? `has only ${this.#bytes} of the ${resumeAt} bytes that it had` : "is missing or empty";
      onNote?.(`${path} ${state}. Its earlier rows are lost, and it goes on from the restart`);
    }
    if (this.#bytes > 0) return;
    writeFileSync(path, formatRow(header));
    this.#bytes = Buffer.byteLength(formatRow(header));
  }

  add(row: Row): void {
    this.#pending += formatRow(row);
    if (this.#pending.length > MOST_PENDING) this.flush();
  }

  /** Returns the length of the file. */
  flush(): number {
    if (this.#pending) appendFileSync(this.#path, this.#pending);
    this.#bytes += Buffer.byteLength(this.#pending);
    this.#pending = "";
    return this.#bytes;
  }
}
