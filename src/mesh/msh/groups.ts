import { decodeText, detectEncoding } from "../../base/text.ts";
import { type MshInput, readDimension } from "./format.ts";

/** A point, curve, surface or volume of the model. */
export interface Entity {
  /** Its tag before the mesh was partitioned. */
  readonly tag: number;
  readonly groups: readonly number[];
  /** Whether it is merely where two partitions meet. */
  readonly isSeam: boolean;
}

/** What a file says about its entities and physical groups. Each list has one map for each dimension, by tag. */
export class Groups {
  readonly names: readonly Map<number, string>[] = Array.from({ length: 4 }, () => new Map());
  readonly entities: readonly Map<number, Entity>[] = Array.from({ length: 4 }, () => new Map());
  readonly notes: string[] = [];

  /** Reads the body of $PhysicalNames. */
  readNames({ file, text }: MshInput): void {
    for (let left = text.size("the number of names"); left > 0; left--) {
      const first = text.int("a group's dimension");
      const bytes = text.restOfLine();
      const line = decodeText(bytes).trim();
      const [, tag, inQuotes, bare] =
        /^(-?\d+\s+)?(?:"(.*)"|([^"\s\d][^"]*))$/.exec(line) ??
        text.reject(line, 'a group as: dimension number "name"');
      // Version 2.0 gave no dimension, so the name holds in all.
      const maps = tag === undefined ? this.names : [this.names[first] ?? file.fail(`a group has dimension ${first}`)];
      const name = (inQuotes ?? bare).trim().normalize();
      if (name !== "") for (const names of maps) names.set(Math.abs(Number(tag ?? first)), name);
      if (detectEncoding(bytes) === "windows-1252") {
        this.notes.push(
          `the name "${name}" is not UTF-8 and was read as Windows-1252; its group's number names it too`,
        );
      }
    }
  }

  /** Reads the body of $Entities or $PartitionedEntities. */
  readEntities(input: MshInput, partitioned: boolean): void {
    const { version, values } = input;
    const readList = (what: string, width: number = 1): number[] => {
      const list: number[] = [];
      for (let left = width * values.size(`the number of ${what}`); left > 0; left--)
        list.push(values.int(`one of the ${what}`));
      return list;
    };
    const readParent = (): { dimension: number; tag: number } => {
      const parent = { dimension: readDimension(input), tag: values.int("a parent's tag") };
      readList("partitions");
      return parent;
    };
    if (partitioned) {
      values.size("the number of partitions");
      readList("ghost entities", 2);
    }
    const counts = ["points", "curves", "surfaces", "volumes"].map((kind) => values.size(`the number of ${kind}`));
    counts.forEach((count, dimension) => {
      for (let k = 0; k < count; k++) {
        const tag = values.int("an entity's tag");
        const parent = partitioned ? readParent() : { dimension, tag };
        for (let left = dimension === 0 && version === 4.1 ? 3 : 6; left > 0; left--) values.real("an entity's bounds");
        const groups = readList("physical groups").map(Math.abs);
        if (dimension > 0) readList("bounding entities");
        this.entities[dimension].set(tag, { tag: parent.tag, groups, isSeam: parent.dimension > dimension });
      }
    });
  }
}
