// As much XML as VTK uses. It works on bytes: the files hold raw binary, and outgrow the longest string.
import { InputError } from "../base/errors.ts";

export interface XmlElement {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  /** What stands between the opening tag and the next tag. */
  readonly text: Buffer;
}

const ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }),
);
const LONGEST_TAG = 1 << 16;
const TAG = /^<(\/?)([\w:.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/;
const ATTRIBUTE = /([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

/** Text that is safe in an attribute or between tags. XML has no way to write control characters. */
export function escapeXml(text: string): string {
  return text.replace(/[<>&"'\t\n\r]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\p{Cc}/gu, "\ufffd");
}

function unescapeXml(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|(\w+));/gi, (whole, code, name) => {
    if (name) return ENTITIES.get(name) ?? whole;
    return String.fromCodePoint(Math.min(Number(`0${code}`), 0x10ffff));
  });
}

function find(bytes: Buffer, sign: string, from: number): number {
  const at = bytes.indexOf(sign, from);
  if (at < 0) throw new InputError("the file ends in the middle of its XML: it is cut short");
  return at;
}

/** The tag at a position, and where it ends. An attribute may hold a ">", so the first is not always the end. */
function tagAt(bytes: Buffer, start: number): { tag: RegExpExecArray; end: number } {
  for (let end = find(bytes, ">", start) + 1, tries = 0; end - start < LONGEST_TAG && tries < 100; tries++) {
    const tag = TAG.exec(bytes.toString("utf8", start, end));
    if (tag) return { tag, end };
    end = find(bytes, ">", end) + 1;
  }
  throw new InputError(`the XML tag at byte ${start} is damaged`);
}

/** The root element. Reading stops at an element named `opaque`, whose text is the whole rest of the file. */
export function parseXml(bytes: Buffer, opaque?: string): XmlElement {
  const open: XmlElement[] = [];
  for (let at = find(bytes, "<", 0); ; at = find(bytes, "<", at)) {
    const opening = bytes.toString("latin1", at, at + 4);
    if (/^<[?!]/.test(opening)) {
      at = find(bytes, opening === "<!--" ? "-->" : ">", at);
      continue;
    }
    const { tag, end } = tagAt(bytes, at);
    const [, closes, name, attributeText, isEmpty] = tag;
    if (closes) {
      const element = open.pop();
      if (element?.name !== name) throw new InputError(`</${name}> at byte ${at} closes nothing: the XML is damaged`);
      if (open.length === 0) return element;
    } else {
      const pairs = Array.from(
        attributeText.matchAll(ATTRIBUTE),
        ([, key, a, b]) => [key, unescapeXml(a ?? b)] as const,
      );
      const text = bytes.subarray(end, isEmpty ? end : name === opaque ? undefined : find(bytes, "<", end));
      const element = { name, attributes: new Map(pairs), children: [], text };
      open.at(-1)?.children.push(element);
      if (name === opaque || (isEmpty && open.length === 0)) return open[0] ?? element;
      if (!isEmpty) open.push(element);
    }
    at = end;
  }
}

export function childrenOf(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

export function requireChild(element: XmlElement, name: string): XmlElement {
  const [child] = childrenOf(element, name);
  if (!child) throw new InputError(`<${element.name}> has no <${name}>`);
  return child;
}

/** An attribute that holds `count` finite numbers. */
export function numbersIn(element: XmlElement, key: string, count: number, fallback?: string): number[] {
  const text = element.attributes.get(key) ?? fallback;
  if (text === undefined) throw new InputError(`<${element.name}> has no ${key}`);
  const numbers = (text.match(/\S+/g) ?? []).map(Number);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new InputError(
    `${key} of <${element.name}> is "${text}", not ${count === 1 ? "a number" : `${count} numbers`}`,
  );
}
