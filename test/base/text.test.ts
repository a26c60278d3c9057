import { expect, it } from "vitest";
import { decodeText, detectEncoding } from "../../src/base/text.ts";

const TEXT = "entrée: “5 €”\nρ: 𝜌\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

it.each([
  ["utf-8", Buffer.from(TEXT)],
  ["utf-8", Buffer.from(`\ufeff${TEXT}`)],
  ["utf-8", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["utf-8", Buffer.from(TEXT.replaceAll("\n", "\r"))],
  ["utf-16le", utf16(`\ufeff${TEXT}`)],
  ["utf-16le", utf16(TEXT)],
  ["utf-16be", utf16(`\ufeff${TEXT}`).swap16()],
  ["utf-16be", utf16(TEXT).swap16()],
  ["utf-32le", utf32(`\ufeff${TEXT}`)],
  ["utf-32be", utf32(`\ufeff${TEXT}`).swap32()],
])("decodes %s (form %#)", (encoding, bytes) => {
  expect(detectEncoding(bytes)).toBe(encoding);
  expect(decodeText(bytes)).toBe(TEXT);
});

it("takes what is not UTF-8 as Windows-1252", () => {
  const bytes = Uint8Array.of(0x93, 0xe9, 0x80, 0x96, 0x9f, 0x94);
  expect(detectEncoding(bytes)).toBe("windows-1252");
  expect(decodeText(bytes)).toBe("“é€–Ÿ”");
});

it("decodes the shortest texts", () => {
  expect(["", "a", "\ufeff"].map((text) => decodeText(Buffer.from(text)))).toEqual(["", "a", ""]);
});
