import { FUNCTIONS } from "./functions.ts";
import { parse, type Syntax } from "./parse.ts";
import { apply, Scalar, toScalar, type Vector } from "./scalar.ts";
import { dot } from "./tree.ts";

/** What may stand in a template's `${}`. */
export type Term = number | Scalar | Vector;
type Value = Scalar | Vector;

interface Equation {
  readonly name: string;
  readonly syntax: Syntax;
  readonly source: string;
}

const VECTOR_FUNCTIONS: Readonly<Record<string, (...operands: Vector[]) => Scalar>> = {
  dot,
  norm: (a) => apply("sqrt", dot(a, a)),
};
const parsed = new WeakMap<TemplateStringsArray, Syntax>();
const parsedEquations = new WeakMap<TemplateStringsArray, readonly Equation[]>();

/**
 * A scalar formula, in the language of the case files plus `dot` and `norm`:
 *
 *     const speed = f`dot(${normal}, ${left.u} + ${right.u}) / 2 - (${right.p} - ${left.p}) / (2 * ${a})`;
 */
export function f(text: TemplateStringsArray, ...terms: readonly Term[]): Scalar {
  const value = interpret(text, terms);
  if (!(value instanceof Scalar)) throw new TypeError(`f\`${text.join("…")}\` is a vector; write vec\`\``);
  return value;
}

/** A vector formula. Operators and functions act on each component, and a scalar serves all components. */
export function vec(text: TemplateStringsArray, ...terms: readonly Term[]): Vector {
  const value = interpret(text, terms);
  if (value instanceof Scalar) throw new TypeError(`vec\`${text.join("…")}\` is a scalar; write f\`\``);
  return value;
}

/**
 * Dense physics, written as a paper writes it. Each equation may use the given symbols and the results above it, and may
 * run over several lines. `#` starts a comment. The type argument lists the results that are vectors.
 *
 *     const { uStar, pStar } = equations({ aL, aR, uL, uR, pL, pR })`
 *       uStar = (aL*uL + aR*uR - (pR - pL)) / (aL + aR)   # (4.6)
 *       pStar = pL + aL*(uL - uStar)`;
 */
export function equations<Vectors extends string = never>(
  symbols: Readonly<Record<string, Term>>,
): (text: TemplateStringsArray) => Record<string, Scalar> & Record<Vectors, Vector> {
  return (text) => {
    const known: Record<string, Term> = { ...symbols };
    for (const { name, syntax, source } of equationsIn(text)) {
      if (Object.hasOwn(known, name)) throw new TypeError(`"${name}" is defined twice in \`${source}\``);
      known[name] = build(syntax, (symbol) => known[symbol], source);
    }
    // The compiler cannot check the names that are asked for.
    const get = (results: typeof known, name: string): Term => {
      if (!Object.hasOwn(results, name)) throw new TypeError(`no equation defines "${name}" in \`${text[0]}\``);
      return results[name];
    };
    return new Proxy(known, { get }) as Record<string, Scalar> & Record<Vectors, Vector>;
  };
}

function equationsIn(text: TemplateStringsArray): readonly Equation[] {
  const split = (): Equation[] =>
    text[0]
      .replace(/#.*/g, "")
      .trim()
      .split(/\n\s*(?=[\p{L}\p{N}_]+ *=[^=])/u)
      .map((source) => {
        const sign = source.indexOf("=");
        return { name: source.slice(0, sign).trim(), syntax: parse(source.slice(sign + 1)), source };
      });
  const list = parsedEquations.get(text) ?? split();
  parsedEquations.set(text, list);
  return list;
}

function interpret(text: TemplateStringsArray, terms: readonly Term[]): Value {
  const syntax = parsed.get(text) ?? parse(text.reduce((joined, part, i) => `${joined} $${i - 1} ${part}`));
  parsed.set(text, syntax);
  return build(syntax, (name) => terms[Number(/^\$(\d+)$/.exec(name)?.[1])], text);
}

function build(syntax: Syntax, lookUp: (name: string) => Term | undefined, source: string | readonly string[]): Value {
  const fail = (problem: string): never => {
    throw new TypeError(`${problem} in \`${[source].flat().join("…")}\``);
  };

  const value = (node: Syntax): Value => {
    if (node.kind === "number") return toScalar(node.value);
    if (node.kind === "name") {
      const term = node.name === "pi" ? Math.PI : lookUp(node.name);
      return typeof term === "number" ? toScalar(term) : (term ?? fail(`"${node.name}" has no value`));
    }
    const operands = node.operands.map(value);
    const vectors = operands.filter((operand): operand is Vector => !(operand instanceof Scalar));
    if (vectors.some(({ length }) => length !== vectors[0].length)) fail("vectors of different lengths");
    if (Object.hasOwn(VECTOR_FUNCTIONS, node.name)) {
      if (vectors.length !== VECTOR_FUNCTIONS[node.name].length) fail(`wrong arguments to ${node.name}`);
      return VECTOR_FUNCTIONS[node.name](...vectors);
    }
    const { arity, call } = FUNCTIONS.get(node.name) ?? fail(`unknown function "${node.name}"`);
    if (operands.length < arity[0] || operands.length > arity[1]) fail(`wrong arguments to ${node.name}`);
    const component = (i: number): Scalar => call(...operands.map((v) => (v instanceof Scalar ? v : v[i])));
    return vectors.length === 0 ? component(0) : vectors[0].map((_, i) => component(i));
  };
  return value(syntax);
}
