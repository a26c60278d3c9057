import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { accessing } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { printJson, printText, tabulate } from "./print.ts";

interface Flags {
  readonly out: string;
  readonly list?: boolean;
  readonly schema?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = fileURLToPath(new URL("../../examples/", import.meta.url));
const SCHEMA_FILE = "poise.schema.json";
const FILE_KEY = /(?<=\bfile: )[^\s,}]+/g;

const exampleNames = (): string[] =>
  readdirSync(EXAMPLES).flatMap((file) => (file.endsWith(".yaml") ? basename(file, ".yaml") : []));
const textOf = (example: string): string => readFileSync(join(EXAMPLES, `${example}.yaml`), "utf8");

/** Each example's first line says what it is. */
function listExamples(json?: boolean): void {
  const rows = exampleNames().map((name) => [name, textOf(name).split("\n", 1)[0].replace(/^# /, "").trim()]);
  if (json) printJson({ examples: Object.fromEntries(rows) });
  else printText(tabulate(rows));
}

/** The case and the files that it names, laid side by side. */
function filesOf(example: string): Map<string, Buffer> {
  const text = textOf(example);
  const local = `# yaml-language-server: $schema=${SCHEMA_FILE}\n${text.replace(FILE_KEY, (path) => basename(path))}`;
  const inputs = (text.match(FILE_KEY) ?? []).map(
    (path) => [basename(path), readFileSync(join(EXAMPLES, path))] as const,
  );
  return new Map([[`${example}.yaml`, Buffer.from(local)], ...inputs]);
}

async function init(argument: string, { out, list, schema, json }: Flags): Promise<void> {
  if (list) return listExamples(json);
  const example = basename(argument, ".yaml");
  if (!exampleNames().includes(example)) throw new InputError(unknownName("example", example, exampleNames()));
  const { caseSchema } = await import("../case/schema.ts");
  if (schema) return printJson(caseSchema());
  const files = filesOf(example);
  withContext(out, () =>
    accessing(() => {
      for (const [name, content] of files) {
        if (!existsSync(join(out, name)) || content.equals(readFileSync(join(out, name)))) continue;
        throw new InputError(`it already has a different ${name}; move that, or choose a folder with --out`);
      }
      files.set(SCHEMA_FILE, Buffer.from(`${JSON.stringify(caseSchema(), null, 2)}\n`));
      mkdirSync(out, { recursive: true });
      for (const [name, content] of files) writeFileSync(join(out, name), content);
    }),
  );
  const paths = [...files.keys()].map((name) => join(out, name));
  if (json) printJson({ case: paths[0], files: paths });
  else printText([`Wrote ${paths.join(", ")}`, `Run it with: poise run ${paths[0]}`]);
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("start a case from an example, with its mesh and a JSON Schema for editors")
    .argument("[example]", "see --list", "star")
    .option("--out <dir>", "the folder to write to", ".")
    .option("--list", "list the examples")
    .option("--schema", "print only the JSON Schema of case files")
    .option("--json", "print what was written as JSON")
    .action(init);
}
