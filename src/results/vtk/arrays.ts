// The <DataArray> of VTK's XML formats: as text, base64 or raw bytes, inline or appended, plain or compressed.
import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { withContext } from "../../mesh/wording.ts";
import { bytesPer, isNumberType, NUMBER_TYPES, type NumberType, scanNumbers, unpackNumbers } from "../numbers.ts";
import { childrenOf, numbersIn, type XmlElement } from "../xml.ts";
import { decompress } from "./compression.ts";

/** Gives the first bytes of an array's binary data, or all there are if those are fewer. */
type Source = (length: number) => Buffer;

const PADDING = "=".charCodeAt(0);
const SPACE = 32;

/** VTK encodes header and data apart, so padding may come in the middle. */
function base64Source(text: Buffer): Source {
  const pieces: Buffer[] = [];
  let [at, decoded] = [0, 0];
  return (length) => {
    while (decoded < length && at < text.length) {
      const wanted = Math.min(4 * Math.ceil((length - decoded) / 3), 1 << 24);
      const start = at;
      for (let signs = 0; signs < wanted && at < text.length; ) {
        const sign = text[at++];
        if (sign > SPACE) signs++;
        if (sign === PADDING && signs % 4 === 0) break;
      }
      const piece = Buffer.from(text.toString("latin1", start, at), "base64");
      pieces.push(piece);
      decoded += piece.length;
    }
    return Buffer.concat(pieces);
  };
}

/** VTK takes an array with no format for text. */
const formatOf = ({ attributes }: XmlElement): string =>
  attributes.get("format") ?? (attributes.has("offset") ? "appended" : "ascii");

/** Reads the arrays of one file. */
export class ArrayReader {
  readonly #bigEndian: boolean;
  readonly #headerType: NumberType;
  readonly #compressor?: string;
  readonly #appended?: XmlElement;

  constructor(root: XmlElement) {
    this.#bigEndian = root.attributes.get("byte_order") === "BigEndian";
    this.#headerType = root.attributes.get("header_type") === "UInt64" ? "UInt64" : "UInt32";
    this.#compressor = root.attributes.get("compressor") || undefined;
    [this.#appended] = childrenOf(root, "AppendedData");
  }

  /** The numbers of an array, which must be exactly `count`. */
  read(array: XmlElement, count: number): Float64Array {
    return withContext(`array "${array.attributes.get("Name") ?? ""}"`, () => {
      if (!Number.isSafeInteger(count) || count < 0) throw new InputError(`it cannot hold ${count} numbers`);
      const type = array.attributes.get("type") ?? "";
      if (!isNumberType(type)) throw new InputError(unknownName("type", type, Object.keys(NUMBER_TYPES)));
      if (formatOf(array) !== "ascii") {
        return unpackNumbers(this.#bytes(this.#source(array), count * bytesPer(type)), type, count, this.#bigEndian);
      }
      const { values, end } = scanNumbers(array.text, 0, count);
      if (array.text.subarray(end).every((sign) => sign <= SPACE)) return values;
      throw new InputError(`there are more numbers than the ${count} that are due`);
    });
  }

  #source(array: XmlElement): Source {
    if (formatOf(array) !== "appended") return base64Source(array.text);
    if (!this.#appended) throw new InputError("it refers to appended data, and there are none");
    const { text, attributes } = this.#appended;
    const data = text.subarray(text.indexOf("_") + 1 + numbersIn(array, "offset", 1)[0]);
    return attributes.get("encoding") === "raw" ? () => data : base64Source(data);
  }

  /** The header gives the size; if compressed, the number of blocks, their size, that of the last, and each packed. */
  #bytes(source: Source, size: number): Buffer {
    const word = bytesPer(this.#headerType);
    const header = (words: number): Float64Array => {
      return unpackNumbers(source(words * word), this.#headerType, words, this.#bigEndian);
    };
    const requireSize = (stated: number): void => {
      if (stated !== size) throw new InputError(`it holds ${stated} bytes where ${size} are due`);
    };
    const compressor = this.#compressor;
    if (!compressor) {
      requireSize(header(1)[0]);
      return source(word + size).subarray(word);
    }
    const [blocks, blockSize, lastSize] = header(3);
    requireSize(blocks && (blocks - 1) * blockSize + (lastSize || blockSize));
    const packedSizes = header(3 + blocks).subarray(3);
    let at = (3 + blocks) * word;
    const packed = source(packedSizes.reduce((sum, length) => sum + length, at));
    return Buffer.concat(
      Array.from(packedSizes, (length) => {
        at += length;
        return decompress(compressor, packed.subarray(at - length, at), blockSize);
      }),
    );
  }
}
