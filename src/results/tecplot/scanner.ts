import { InputError } from "../../base/errors.ts";

const GAP = /(?:[\s,]+|#.*)*/y;
const NUMBER = /(?:(\d+)\*)?([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|nan|inf(?:inity)?))(?![^\s,])/iy;
const QUOTED = /"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)'/y;
const WORD = /[^\s,="]+/y;
const BRACKETED = /\([^)]*\)/y;
const KEY = /(?:(?:DATASET|VAR)?AUXDATA\s+(?:\d+\s+)?)?[a-z][\w.]*(?=\s*=)/iy;

/** Moves through a Tecplot text, in which commas and white space are alike and # starts a remark. */
export class Scanner {
  #at = 0;
  /** What is left of a run such as 12*0.5. */
  #repeats = 0;
  #repeated = 0;

  constructor(readonly text: string) {}

  /** The match at the next word. It is consumed unless `peek` is set. */
  match(pattern: RegExp, peek = false): RegExpExecArray | null {
    GAP.lastIndex = this.#at;
    GAP.test(this.text);
    this.#at = pattern.lastIndex = GAP.lastIndex;
    const found = pattern.exec(this.text);
    if (found && !peek) this.#at = pattern.lastIndex;
    return found;
  }

  /** The KEY of a KEY = value, in capitals. */
  key(): string | undefined {
    const key = this.match(KEY)?.[0].toUpperCase();
    if (key) this.match(/=/y);
    return key;
  }

  get atKey(): boolean {
    return this.match(KEY, true) !== null;
  }

  value(): string {
    const quoted = this.match(QUOTED);
    if (quoted) return (quoted[1] ?? quoted[2]).replace(/\\(.)/g, "$1").trim();
    return (this.match(BRACKETED) ?? this.match(WORD))?.[0] ?? this.fail("a value");
  }

  numbers(count: number): Float64Array {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      if (this.#repeats === 0) {
        const [, repeats = 1, word] = this.match(NUMBER) ?? this.fail(`number ${i + 1} of ${count}`);
        this.#repeats = Math.max(1, Number(repeats));
        this.#repeated = Number(word) || Number(word.replace(/d/i, "e").replace(/inf.*/i, "Infinity"));
      }
      this.#repeats--;
      values[i] = this.#repeated;
    }
    return values;
  }

  /** How many numbers come next. */
  countNumbers(): number {
    let [start, count] = [this.#at, 0];
    for (let found = this.match(NUMBER); found; found = this.match(NUMBER)) count += Number(found[1] ?? 1);
    this.#at = start;
    return count;
  }

  fail(expected: string): never {
    const line = this.text.slice(0, this.#at).split("\n").length;
    const found = /^\S{1,30}/.exec(this.text.slice(this.#at, this.#at + 30))?.[0];
    throw new InputError(
      `line ${line}: expected ${expected} but found ${found ? `"${found}"` : "the end of the file"}`,
    );
  }
}
