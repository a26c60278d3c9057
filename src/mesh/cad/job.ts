import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { decodeText, markedEncoding } from "../../base/text.ts";
import { accessing } from "../files.ts";
import type { MshOptions } from "../msh/parse.ts";
import { showNumber } from "../wording.ts";
import type { CadFormat } from "./formats.ts";
import { runGmsh } from "./gmsh.ts";
import { readsFiles } from "./inputs.ts";
import { checkSize, defaultSize, leastCellCounts, type ModelInfo, modelInfoScript, readModelInfo } from "./sizing.ts";

export interface JobOptions extends MshOptions {
  /** The largest cell size, in metres and after `scale`. */
  readonly size?: number;
  /** Quadrilaterals in place of triangles, in 2D. */
  readonly quads?: boolean;
}

/** Set after the user's script, which may have chosen otherwise. Binary keeps every digit. */
const OUTPUT_SETTINGS = "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;";

/** A script may have meshed and refined its model already. */
const MESH_UNLESS_DONE = `
solids() = Volume{:}; sheets() = Surface{:};
cellsMade = Mesh.NbNodes;
If (#solids() > 0)
  cellsMade = Mesh.NbTetrahedra + Mesh.NbHexahedra + Mesh.NbPrisms + Mesh.NbPyramids;
ElseIf (#sheets() > 0)
  cellsMade = Mesh.NbTriangles + Mesh.NbQuadrangles;
EndIf
If (cellsMade == 0) Mesh 3; EndIf`;

/** One meshing of one file, in a scratch folder. */
export class Job {
  readonly output: string;
  readonly notes: string[] = [];
  private readonly folder: string;
  private readonly format: CadFormat;
  /** The user's script, if the file is one. Its path is absolute, so it cannot be taken for a flag. */
  private readonly script: string[] = [];

  /** Whether a script's own mesh and its factors on sizes are heeded, which the first version of the mesher did not. */
  private readonly heedsScript: boolean;

  constructor(folder: string, path: string, format: CadFormat, version: number) {
    this.heedsScript = !format.copy && version > 1;
    this.folder = folder;
    this.format = format;
    this.output = join(folder, "mesh.msh");
    const bytes = accessing(() => readFileSync(path));
    // Gmsh reads neither UTF-16 nor byte-order marks. A binary STL file can look like UTF-16, but holds zero bytes.
    const text = markedEncoding(bytes) && decodeText(bytes);
    const plain = text && !text.includes("\0") ? text : undefined;
    if (format.copy) {
      this.write(format.copy, plain ?? bytes);
    } else if (plain && readsFiles(plain)) {
      throw new InputError("Gmsh cannot run a script in UTF-16 or with a byte-order mark. Save it as plain UTF-8");
    } else {
      this.script.push(plain ? this.write("model.geo", plain) : resolve(path));
      if (plain && existsSync(`${path}.opt`))
        this.write(
          "model.geo.opt",
          accessing(() => readFileSync(`${path}.opt`)),
        );
    }
  }

  private write(name: string, content: string | Uint8Array): string {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  private run(commands: string, flags: readonly string[]): string {
    try {
      return runGmsh([...this.script, this.write("commands.geo", `${commands}\n`), ...flags], this.folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const hint = /No elements in volume/.test(error.message) ? ". Is the surface closed, and free of crossings?" : "";
      throw new InputError(error.message.replaceAll(join(this.folder, "/"), "") + hint);
    }
  }

  /** Finds the first way of loading the file that gives something to mesh. */
  private load(isTerrain?: boolean): { loader: string; model: ModelInfo } {
    for (const loader of this.format.loaders) {
      const model = readModelInfo(this.run(loader + modelInfoScript(this.format), ["-parse_and_exit"]));
      if (!model.isShell || (isTerrain && !this.format.copy)) return { loader, model };
    }
    throw new InputError(
      "it has surfaces but no volume: they neither close into a solid nor lie in a plane x, y or z = constant",
    );
  }

  /** `scale` takes Gmsh's coordinates to metres. Each of the `refinements` halves every edge, following the shape. */
  mesh({ size, quads, checkCapacity, isTerrain }: JobOptions, scale: number, refinements = 0): void {
    const commands = [OUTPUT_SETTINGS];
    const flags = [this.heedsScript ? "-save" : "-3", "-o", this.output];
    // A script has sizes of its own.
    if (this.format.copy || size !== undefined || quads) {
      const { loader, model } = this.load(isTerrain);
      commands.unshift(loader);
      if (quads && model.dimension !== 2)
        throw new InputError(`quads are for 2D shapes, and this one is ${model.dimension}D`);
      if (quads) commands.push("Mesh.RecombineAll = 1;");
      if (size !== undefined) {
        const [unit, factor] = this.heedsScript ? [scale * model.scalingFactor, model.sizeFactor] : [scale, 1];
        checkSize(model, this.format, size / unit, unit);
        if (this.format.isExact) checkCapacity?.(leastCellCounts(model, size / unit, quads));
        commands.push(`Mesh.MeshSizeMax = ${size / unit / factor};`);
        // The flag reaches a script that meshes by itself, before these commands.
        flags.push("-clmax", String(size / unit / factor));
      } else if (this.format.copy) {
        commands.push(this.sizeByDefault(model, scale));
      }
    }
    if (this.heedsScript) {
      commands.push(MESH_UNLESS_DONE, quads ? "If (cellsMade > 0 && Mesh.NbTriangles > 0) RecombineMesh; EndIf" : "");
      commands.push("RefineMesh;".repeat(refinements));
    }
    this.run(commands.join("\n"), flags);
    if (!existsSync(this.output)) throw new InputError("Gmsh wrote no mesh. Does the script call Exit or Abort?");
  }

  private sizeByDefault(model: ModelInfo, scale: number): string {
    const size = defaultSize(model);
    const { isExact } = this.format;
    this.notes.push(
      `chose a cell size of ${showNumber(size * scale, 3)} m${isExact ? ", less where the shape bends" : ""}; set size to change it`,
    );
    return `Mesh.MeshSizeMax = ${size}; ${isExact ? `Mesh.MeshSizeMin = ${size / 5}; Mesh.MeshSizeFromCurvature = 12;` : ""}`;
  }
}
