// Imports run one way: a folder may import only from those that are listed before it. See docs/developing.md.
const LAYERS = {
  src: [
    "base",
    "formula",
    "kernel",
    "mpi",
    "mesh",
    "linear",
    "physics",
    "scheme",
    "simulation",
    "case",
    "results",
    "analysis",
    "run",
    "study",
    "picture",
    "viewer",
    "cli",
  ],
  "src/scheme": [
    "boundaries",
    "limiters",
    "balances",
    "grid",
    "system",
    "time",
    "fluid",
    "lagrange-projection",
    "method-of-lines",
    "gas",
    "water",
    "diffusion",
    "radiation",
    "tracers",
  ],
};

const rulesFor = (parent, folders) => [
  ...folders.map((folder, i) => ({
    name: `${folder}-imports-upward`,
    from: { path: `^${parent}/${folder}/` },
    to: { path: `^${parent}/`, pathNot: `^${parent}/(${folders.slice(0, i + 1).join("|")})/` },
  })),
  {
    name: "folder-is-not-listed",
    from: { path: `^${parent}/[^/]+/`, pathNot: `^${parent}/(${folders.join("|")})/` },
    to: {},
  },
];

export default {
  forbidden: Object.entries(LAYERS)
    .flatMap(([parent, folders]) => rulesFor(parent, folders))
    .map((rule) => ({ ...rule, severity: "error" })),
  options: { parser: "swc", includeOnly: "^src/" },
};
