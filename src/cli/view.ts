import { spawn } from "node:child_process";
import { type Command, InvalidArgumentError } from "commander";
import { once } from "../base/once.ts";
import type { PngOptions } from "../picture/png.ts";
import type { SubjectOptions } from "../viewer/view.ts";
import { checkPictureNames, positiveNumber, wholeNumber } from "./options.ts";
import { printJson, printText, say } from "./print.ts";
import { onStopSignal } from "./signals.ts";

interface Flags extends PngOptions, SubjectOptions {
  readonly html?: string;
  readonly png?: string;
  readonly port?: number;
  readonly open: boolean;
  readonly json?: boolean;
}

function numberList(text: string): number[] {
  const values = text.split(",").map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError("Expected numbers with commas between them.");
}

function oneNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Expected a number.");
}

/** Where there is no desktop nothing happens, and the address has been printed. */
function openBrowser(url: string): void {
  const { platform, env } = process;
  if (platform === "linux" && !env.DISPLAY && !env.WAYLAND_DISPLAY) return;
  const program = platform === "darwin" ? "open" : platform === "win32" ? "explorer" : "xdg-open";
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

async function view(path: string, { html, png, port, open, json, ...options }: Flags): Promise<void> {
  const { serveView, writeHtml, writePng } = await import("../viewer/view.ts");
  checkPictureNames(png, html);
  if (png) await writePng(path, png, options);
  if (html) await writeHtml(path, html, options);
  if (png || html) return json ? printJson({ png, html }) : say(`Wrote ${[png, html].filter(Boolean).join(" and ")}`);

  const { url, close } = await serveView(path, { ...options, port });
  onStopSignal(once(close));
  if (json) printJson({ url });
  else printText([url]);
  say(`Showing ${path}. Stop with Ctrl-C`);
  if (open && process.stdout.isTTY) openBrowser(url);
}

export function addView(program: Command): void {
  program
    .command("view")
    .description("look at a result, a comparison, a mesh or a CAD file")
    .argument("<path>", "a result or comparison folder, a result file, a .msh file or CAD")
    .optionsGroup("Where to:")
    .option("--html <file>", "write the page as one file that works offline")
    .option("--png <file>", "draw a picture, with no browser")
    .option("--width <pixels>", "of that picture", wholeNumber)
    .option("--port <n>", "serve on this port (default: any free one)", wholeNumber)
    .option("--no-open", "do not start a browser")
    .option("--json", "print the address or the files as JSON")
    .optionsGroup("What to show:")
    .option("--field <name>", "a stored field, or speed, u_x, u_y, u_z, mach, T, vorticity")
    .option("--time <t>", "the nearest frame (default: the last)", oneNumber)
    .option("--colours <map>", "viridis, inferno, magma, cividis, blue-red or purple-orange")
    .option("--range <low,high>", "the ends of the colour bar", numberList)
    .option("--edges", "mesh edges")
    .option("--no-edges", "no mesh edges, even on a bare mesh")
    .option("--arrows", "velocity arrows")
    .option("--smooth", "interpolate colours across cells")
    .option("--boundaries", "colour and name the boundaries")
    .option("--hide <boundary...>", "leave these boundaries out")
    .option("--line <a,b,a,b>", "plot the field between two points of the plane or the slice", numberList)
    .option("--no-line", "no line cut, even in a comparison")
    .optionsGroup("In 3D:")
    .option("--slice <plane>", "such as y=0.25, or y for the middle")
    .option("--show <style>", "cutaway, slice or surface")
    .option("--from <azimuth,elevation>", "where the eye is, in degrees", numberList)
    .optionsGroup("For meshes and CAD:")
    .option("--size <h>", "the largest cell size for CAD, in metres", positiveNumber)
    .option("--scale <factor>", "multiply the coordinates", positiveNumber)
    .action(view);
}
