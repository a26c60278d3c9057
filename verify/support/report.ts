import { existsSync, readFileSync, writeFileSync } from "node:fs";

const PAGE = new URL("../../docs/verification.md", import.meta.url);

const INTRODUCTION = `# Verification

\`npm run verify\` reruns the published cases and writes this page; \`npm run verify -- maloney\` does so for the files
of \`verify/\` whose names match. Those files hold each case in full. The cheap rows also run in \`npm test\`.
Errors are volume-weighted means unless a row says otherwise, and an order is measured between the meshes named.
A row that says "short" is known to miss what is needed.
`;

function section(suite): string {
  const rows = [...suite.children.allTests()].map((test) => {
    const { what, mesh, ours = "no result", paper, needs, isShort } = test.meta().row;
    const verdict = test.result().state !== "passed" ? "**fail**" : isShort ? "**short**" : "pass";
    const cells = [what, mesh, ours, paper, needs, verdict];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  });
  return `## ${suite.name}\n\n| Case | Mesh | Poise | Source | Needed | |\n|---|---|---|---|---|---|\n${rows.join("\n")}\n`;
}

/** A Vitest reporter. It renews the page's sections that ran whole, and keeps the others if only some files ran. */
export default class VerificationPage {
  onInit(vitest) {
    this.vitest = vitest;
  }

  async onTestRunEnd(modules) {
    const suites = modules.flatMap((module) => [...module.children.suites()]);
    const whole = suites.filter((suite) => [...suite.children.allTests()].every((test) => test.meta().row));
    const files = await this.vitest.globTestSpecifications();
    const ranAll = whole.length === suites.length && modules.length === files.length;
    const earlier =
      !ranAll && existsSync(PAGE)
        ? readFileSync(PAGE, "utf8")
            .split(/\n(?=## )/)
            .slice(1)
        : [];
    const sections = new Map([...earlier, ...whole.map(section)].map((text) => [text.split("\n")[0], text]));
    writeFileSync(PAGE, [INTRODUCTION, ...[...sections.values()].sort()].join("\n"));
  }
}
