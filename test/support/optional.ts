import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

// What some tests need and a user's machine may lack. They skip without it, except under .ci/run.
function optional(what, present) {
  if (!present && process.env.POISE_REQUIRE_ALL) throw new Error(`${what} is missing, and no test may skip here`);
  return present;
}

/** A file of the public reference material, which is kept beside the repository. */
export const sharedFile = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

export const hasSharedFiles = () => optional("the public reference material", existsSync(sharedFile("meshes")));

export const hasProgram = (program, ...args) => optional(program, spawnSync(program, args).status === 0);

export const hasGmsh = () => hasProgram(process.env.POISE_GMSH ?? "gmsh", "--version");
