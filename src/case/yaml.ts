import { type Document, isMap, isScalar, isSeq, Lexer, type Node, Parser, parseDocument, visit } from "yaml";
import { InputError } from "../base/errors.ts";
import type { Path } from "./blame.ts";

const MAX_NESTING = 32;
const MAX_ALIASES = 100;

export interface ParsedYaml {
  readonly value: unknown;
  /** The line of a key, or else of the nearest one above it that is there. */
  lineOf(path: Path): number | undefined;
}

/** The offset at which the text nests too deeply, found before the recursive composer could overflow the stack. */
function findDeepNesting(text: string): number | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING) return parser.offset;
  }
  return undefined;
}

/** Within { } and [ ], YAML ends a value at any comma, even that of `hypot(x, y)`. */
function findSplitFormula(document: Document, text: string): Node | undefined {
  let found: Node | undefined;
  visit(document, {
    Scalar(_key, node, parents) {
      const inFlow = parents.some((parent) => (isMap(parent) || isSeq(parent)) && parent.flow);
      if (!inFlow || node.type !== "PLAIN" || typeof node.value !== "string") return undefined;
      const isOpen = node.value.split("(").length > node.value.split(")").length;
      if (!isOpen || !/^\s*,/.test(text.slice(node.range?.[1]))) return undefined;
      found = node;
      return visit.BREAK;
    },
  });
  return found;
}

function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && String(item.key) === key) : undefined;
    const marker = (isSeq(node) ? node.items[Number(key)] : pair?.key) as Node | undefined;
    if (!marker) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset;
}

/** `place` says where a line is, to begin a complaint with. */
export function parseYaml(text: string, place: (line?: number) => string): ParsedYaml {
  const lineAt = (offset: number): number => text.slice(0, offset).split("\n").length;
  const fail = (offset: number, problem: string): never => {
    throw new InputError(`${place(lineAt(offset))}: ${problem}`);
  };
  const tooDeep = findDeepNesting(text);
  if (tooDeep !== undefined) fail(tooDeep, `it is nested more than ${MAX_NESTING} deep`);

  const document = parseDocument(text, { prettyErrors: false, merge: true, stringKeys: true, uniqueKeys: false });
  const split = findSplitFormula(document, text);
  if (split) fail(split.range?.[0] ?? 0, `a comma ends the formula "${split}". Within { } or [ ], put it in quotes`);
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) fail(problem.pos[0], `this is not valid YAML: ${problem.message}`);
  visit(document, {
    Map(_key, { items }) {
      const seen = new Set<string>();
      for (const key of items.map((item) => item.key as Node)) {
        if (seen.has(String(key))) fail(key.range?.[0] ?? 0, `the key "${key}" is given twice`);
        seen.add(String(key));
      }
    },
  });

  try {
    return {
      // The anchor counts as one.
      value: document.toJS({ maxAliasCount: MAX_ALIASES + 1 }),
      lineOf(path) {
        const offset = offsetOf(document, path);
        return offset === undefined ? undefined : lineAt(offset);
      },
    };
  } catch (error) {
    throw new InputError(`${place()}: its aliases (*name) cannot be expanded: ${(error as Error).message}`);
  }
}
