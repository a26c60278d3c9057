import { InputError } from "../base/errors.ts";

/** Operators are calls too, named by their symbol. `at` is an offset into the text. */
export type Syntax =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string; readonly at: number }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Syntax[]; readonly at: number };

export class FormulaError extends InputError {
  constructor(problem: string, text: string, at: number) {
    const shown = text.length > 90 ? `...${text.slice(Math.max(0, at - 40), at + 40)}...` : text;
    super(`in "${shown}" at character ${at + 1}: ${problem}`);
  }
}

const MAX_NESTING = 100;
const MAX_TOKENS = 4000;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_$][\p{L}\p{N}_]*|[<>=!]=|&&|\|\||\*\*|\S/gu;
const SPELLINGS = new Map(Object.entries({ "**": "^", "−": "-", and: "&&", or: "||", not: "!" }));
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

/** From loosest to tightest: `||`, `&&`, `!`, comparisons, `+ -`, `* /`, signs, `^`. */
export function parse(text: string): Syntax {
  return new Parser(text).whole();
}

class Parser {
  readonly #tokens: { word: string; at: number }[];
  #next = 0;
  /** Of brackets, and apart from them of signs and powers. Other operators do not recurse. */
  readonly #nesting = { brackets: 0, signs: 0 };

  constructor(readonly text: string) {
    this.#tokens = [...text.matchAll(TOKEN)].map(([word], i, all) => ({
      word: SPELLINGS.get(word) ?? word,
      at: all[i].index,
    }));
    if (this.#tokens.length > MAX_TOKENS) {
      throw new FormulaError(`a formula may have ${MAX_TOKENS} symbols; give its parts names`, text, 0);
    }
    this.#tokens.push({ word: "", at: text.length });
  }

  whole(): Syntax {
    const syntax = this.#either();
    if (this.#word !== "") this.#expected(this.#word === "=" ? '"==" to compare' : 'an operator such as "*"');
    return syntax;
  }

  get #word(): string {
    return this.#tokens[this.#next].word;
  }

  #either(): Syntax {
    return this.#chain(["||"], () => this.#chain(["&&"], () => this.#negation()));
  }

  #negation(): Syntax {
    return this.#word === "!" ? this.#operator([], () => this.#negation()) : this.#comparison();
  }

  /** `a < b < c` means `a < b && b < c`. */
  #comparison(): Syntax {
    let left = this.#sum();
    let all: Syntax | undefined;
    while (COMPARISONS.includes(this.#word)) {
      const test = this.#operator([left], () => this.#sum());
      all = all ? { ...test, name: "&&", operands: [all, test] } : test;
      left = test.operands[1];
    }
    return all ?? left;
  }

  #sum(): Syntax {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/"], () => this.#signed()));
  }

  #signed(): Syntax {
    if (this.#word === "-" || this.#word === "+") return this.#operator([], () => this.#signed());
    const base = this.#atom();
    return this.#word === "^" ? this.#operator([base], () => this.#signed()) : base;
  }

  #atom(): Syntax {
    const { word, at } = this.#tokens[this.#next];
    if (this.#accept("(")) {
      const inner = this.#nested(() => this.#either());
      return this.#accept(")") ? inner : this.#expected('")"');
    }
    if (!/^(\.?\d|[\p{L}_$])/u.test(word)) this.#expected('a number, a name or "("');
    this.#next++;
    if (/^[\d.]/.test(word)) return { kind: "number", value: Number(word) };
    if (!this.#accept("(")) return { kind: "name", name: word, at };
    const operands: Syntax[] = [];
    if (this.#accept(")")) return { kind: "call", name: word, operands, at };
    do operands.push(this.#nested(() => this.#either()));
    while (this.#accept(","));
    return this.#accept(")") ? { kind: "call", name: word, operands, at } : this.#expected('"," or ")"');
  }

  #chain(symbols: readonly string[], operand: () => Syntax): Syntax {
    let left = operand();
    while (symbols.includes(this.#word)) left = this.#operator([left], operand);
    return left;
  }

  #operator(before: readonly Syntax[], after: () => Syntax): Syntax & { kind: "call" } {
    const { word, at } = this.#tokens[this.#next++];
    const operand = before.length === 0 || word === "^" ? this.#nested(after, "signs") : after();
    return { kind: "call", name: word, operands: [...before, operand], at };
  }

  #nested(inner: () => Syntax, kind: "brackets" | "signs" = "brackets"): Syntax {
    if (++this.#nesting[kind] > MAX_NESTING)
      this.#fail(`a formula may be nested ${MAX_NESTING} deep; give its parts names`);
    const syntax = inner();
    this.#nesting[kind]--;
    return syntax;
  }

  #accept(word: string): boolean {
    if (this.#word !== word) return false;
    this.#next++;
    return true;
  }

  #expected(what: string): never {
    this.#fail(`expected ${what} but found ${this.#word === "" ? "the end" : `"${this.#word}"`}`);
  }

  #fail(problem: string): never {
    throw new FormulaError(problem, this.text, this.#tokens[this.#next].at);
  }
}
