// Athena++'s .athdf: equal blocks of cells, with datasets indexed by variable, block, k, j and i.
import { InputError } from "../../base/errors.ts";
import { joinBlocks } from "../blocks.ts";
import type { Dataset } from "../dataset.ts";
import { blockSize } from "../lattice.ts";
import { type Group, requireAttribute, sliceOf } from "./file.ts";

export function parseAthdf(file: Group): Dataset {
  const numbers = (name: string): number[] => requireAttribute(file, name).map(Number);
  const [[count], sizes, [time]] = ["NumMeshBlocks", "MeshBlockSize", "Time"].map(numbers);
  const [system] = requireAttribute(file, "Coordinates");
  const radial = system !== "cartesian" && system !== "minkowski";
  if (radial && sizes[1] * sizes[2] > 1) {
    throw new InputError(`its coordinates are ${system}. Cartesian ones can be read, or a profile along the radius`);
  }
  const { cells } = blockSize(sizes.map((size) => size + 1));
  const names = requireAttribute(file, "VariableNames").map(String);
  const variables = requireAttribute(file, "DatasetNames").flatMap((dataset, i) =>
    Array.from({ length: numbers("NumVariables")[i] }, (_, index) => ({ dataset: String(dataset), index })),
  );
  const blocks = Array.from({ length: count }, (_, block): Dataset => {
    const lines = sizes.map((size, axis) => sliceOf(file, `x${axis + 1}f`, block * (size + 1), size + 1));
    const fields = variables.map(({ dataset, index }, i) => {
      return [
        names[i],
        { components: 1, values: sliceOf(file, dataset, (index * count + block) * cells, cells) },
      ] as const;
    });
    return { geometry: () => ({ lines }), cellData: new Map(fields), pointData: new Map(), time, radial };
  });
  return joinBlocks(blocks);
}
