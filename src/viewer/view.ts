// The library's three ways of showing something. Each loads its machinery when it is first called.

import { existsSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { SavedComparison } from "../analysis/comparison-folder.ts";
import { InputError } from "../base/errors.ts";
import { replaceFile } from "../mesh/files.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { OpenOptions } from "../picture/open/open.ts";
import type { SourceOptions } from "../picture/open/sources.ts";
import type { PngOptions } from "../picture/png.ts";
import type { ViewOptions } from "../picture/request.ts";
import type { Source } from "../picture/source.ts";
import type { Result } from "../results/result.ts";
import type { ServeOptions, Viewer } from "./server.ts";

/** The path of a result, a comparison, a mesh or a CAD file; or one of them in memory. */
type Subject = string | Result | SavedComparison | Mesh;

/** `title` and `eos` are for subjects in memory. A result folder knows its own. */
export type SubjectOptions = OpenOptions & Pick<SourceOptions, "title" | "eos">;

async function sourceOf(subject: Subject, options: SubjectOptions): Promise<Source> {
  if (typeof subject === "string") return (await import("../picture/open/open.ts")).openSource(subject, options);
  const { comparisonSource, meshSource, resultSource } = await import("../picture/open/sources.ts");
  if ("difference" in subject) return comparisonSource(subject, options);
  return "frame" in subject ? resultSource(subject, options) : meshSource(subject, options.title);
}

/** Leaves no half-written file behind. */
async function save(file: string, pieces: Iterable<Uint8Array> | AsyncIterable<string>): Promise<void> {
  const draft = `${file}.part`;
  try {
    await writeFile(draft, pieces);
    replaceFile(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const { code } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = { ENOENT: `there is no folder ${dirname(file)}`, EISDIR: "it is a folder" };
    throw code ? new InputError(`${file} cannot be written: ${causes[code] ?? code}`) : error;
  }
}

/** Draws a labelled picture, with no browser. */
export async function writePng(
  subject: Subject,
  file: string,
  options: PngOptions & SubjectOptions = {},
): Promise<void> {
  const { renderPng } = await import("../picture/png.ts");
  await save(file, [await renderPng(await sourceOf(subject, options), options)]);
}

/** Writes the interactive page with all its data, as one file that works offline. */
export async function writeHtml(
  subject: Subject,
  file: string,
  options: ViewOptions & SubjectOptions = {},
): Promise<void> {
  const { htmlOf } = await import("./html.ts");
  await save(file, htmlOf(await sourceOf(subject, options), options));
}

/** Serves the interactive page on the loopback interface until it is closed. A folder is followed as it grows. */
export async function serveView(subject: Subject, options: ServeOptions & SubjectOptions = {}): Promise<Viewer> {
  const [{ follow, staticSource }, { serve }] = await Promise.all([
    import("../picture/open/follow.ts"),
    import("./server.ts"),
  ]);
  return serve(
    typeof subject === "string" ? follow(subject, options) : staticSource(await sourceOf(subject, options)),
    options,
  );
}
