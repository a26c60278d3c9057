// The page as one document, with or without its data.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { ViewOptions } from "../picture/request.ts";
import type { Source } from "../picture/source.ts";
import { packetsOf } from "./packets.ts";

/** Found from src/ and from dist/ alike. */
const built = (name: string): string => readFileSync(new URL(`../../dist/page/${name}`, import.meta.url), "utf8");

/** What goes before and after the data. Its policy lets the page run its own script only, and talk to its server only. */
export function pageAround(): [head: string, tail: string] {
  const script = built("page.js").replaceAll("</script", "<\\/script");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; font-src data:; img-src data:; connect-src 'self'`;
  const head = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Poise</title>
<style>${built("page.css")}</style>
<body>
`;
  const licences = `${built("licences.md")}\n## The font Inter\n\n${built("font-licence.md")}`.replaceAll("-->", "");
  return [head, `<script type="module">${script}</script>\n<!--\n${licences}-->\n`];
}

/** The self-contained page, in pieces, since it may be longer than a string can be. */
export async function* htmlOf(source: Source, options: ViewOptions = {}): AsyncGenerator<string> {
  const packets = packetsOf(source, options);
  const [head, tail] = pageAround();
  yield head;
  for (const [key, make] of packets) {
    yield `<script type="application/octet-stream" id="${key}">${deflateSync(await make(), { level: 3 }).toString("base64")}</script>\n`;
  }
  yield tail;
}
