import { InputError } from "../../base/errors.ts";
import { type BuiltMesh, buildMesh } from "../build/build.ts";
import { buildFlattened } from "../build/flatten.ts";
import { type CapacityCheck, countCells } from "../cell-counts.ts";
import { overLimit } from "../limits.ts";
import { assemble } from "./assemble.ts";
import { type ByteSource, ByteWindow, sourceOf } from "./bytes.ts";
import { type Layer, readElements } from "./elements.ts";
import { HOW_TO_CONVERT, type MshInput, readFormat } from "./format.ts";
import { Groups } from "./groups.ts";
import { type Nodes, readNodes } from "./nodes.ts";
import { quoted, TextValues } from "./values.ts";

/** Walks through the sections of a file and keeps what they hold. */
class SectionReader {
  readonly groups: Groups = new Groups();
  nodes?: Nodes;
  layers?: readonly Layer[];
  private input?: MshInput;
  private readonly file: ByteWindow;
  private readonly text: TextValues;
  private readonly checkCapacity?: CapacityCheck;

  constructor(source: ByteSource, checkCapacity?: CapacityCheck) {
    this.checkCapacity = checkCapacity;
    this.file = new ByteWindow(source);
    this.text = new TextValues(this.file);
  }

  readAll(): void {
    const { file, text } = this;
    for (let word = text.word(); word !== ""; word = text.word()) {
      if (!this.input) this.checkOpening(word);
      if (word.startsWith("$End")) file.fail(`${quoted(word)} closes a section that was not opened`);
      text.nextLine();
      // Like Gmsh, pass over remarks between sections.
      if (!word.startsWith("$")) continue;
      if (!/^\$[!-~]+$/.test(word)) text.reject(word, "the name of a section");
      file.section = word.slice(1);
      const closing = `$End${file.section}`;
      if (this.readSection(file.section)) {
        const found = text.word();
        if (found !== closing) text.reject(found, closing);
      } else {
        text.skipPast(closing);
      }
      file.section = "";
    }
    if (!this.input) file.fail("the file is empty, or has no $MeshFormat");
  }

  private checkOpening(word: string): void {
    const { file } = this;
    if (word === "$NOD") file.fail(`this is MSH version 1. ${HOW_TO_CONVERT}`);
    if (word.startsWith("("))
      file.fail("this looks like a Fluent mesh, which shares the extension .msh. Only Gmsh's format can be read");
    if (!word.startsWith("$"))
      file.fail(`a Gmsh mesh starts with $MeshFormat, but this file starts with ${quoted(word)}`);
  }

  /** Reads the body of a section if it is one that matters, and says whether it is. */
  private readSection(name: string): boolean {
    const { file } = this;
    const input = (): MshInput => this.input ?? file.fail("$MeshFormat must come first");
    switch (name) {
      case "MeshFormat":
        this.input = readFormat(file, this.text);
        return true;
      case "PhysicalNames":
        this.groups.readNames(input());
        return true;
      case "Entities":
      case "PartitionedEntities":
        if (input().version === 2.2) return false;
        this.groups.readEntities(input(), name !== "Entities");
        return true;
      case "Nodes":
      case "ParametricNodes":
        if (this.nodes) file.fail("the file has a second list of nodes. Open it in Gmsh and save it as one mesh");
        this.nodes = readNodes(input());
        return true;
      case "Elements":
        if (this.layers) file.fail("the file has a second list of elements. Open it in Gmsh and save it as one mesh");
        this.layers = readElements(
          input(),
          this.nodes ?? file.fail("$Nodes must come before $Elements"),
          this.checkCapacity,
        );
        return true;
      default:
        return false;
    }
  }
}

export interface MshOptions {
  readonly checkCapacity?: CapacityCheck;
  /** Lays a surface over x and y flat, and keeps its heights as the mesh's `relief`. */
  readonly isTerrain?: boolean;
}

/** Reads Gmsh's MSH format, versions 2.2, 4.0 and 4.1, ASCII or binary. Coordinates are multiplied by `scale`. */
export function parseMsh(
  bytes: Uint8Array | ByteSource,
  scale: number = 1,
  { checkCapacity, isTerrain }: MshOptions = {},
): BuiltMesh {
  const source = bytes instanceof Uint8Array ? sourceOf(bytes) : bytes;
  const problem = overLimit(source.size, "byte");
  if (problem) throw new InputError(problem);
  const reader = new SectionReader(source, checkCapacity);
  reader.readAll();
  const { nodes, layers, groups } = reader;
  if (!nodes || !layers) {
    throw new InputError(
      `the file ends with no $${nodes ? "Elements" : "Nodes"}. It is truncated, or was saved before meshing`,
    );
  }
  const points = scale === 1 ? nodes.points : nodes.points.map((value) => scale * value);
  const { draft, notes } = assemble(points, layers, groups);
  checkCapacity?.(countCells(draft.cells.cellType.subarray(0, draft.cells.count)));
  const built = isTerrain ? buildFlattened(draft) : buildMesh(draft);
  return { mesh: built.mesh, notes: [...notes, ...built.notes] };
}
