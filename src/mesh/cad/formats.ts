// The .geo scripts that load each kind of CAD file. They name only the copy `part.*`, never the user's file.

export interface CadFormat {
  /** What the file's copy is called. A .geo script has none: it runs where it is, to find the files it names. */
  readonly copy?: string;
  /** Scripts to try in turn, until one gives a solid or a flat region. */
  readonly loaders: readonly string[];
  /** Metres in the unit that Gmsh works in, if the format records units. */
  readonly unit?: number;
  /** Whether OpenCASCADE holds the shape, and so can tell its volume and curvature. */
  readonly isExact: boolean;
}

/** Parts that touch are made to share their faces, or there would be walls between them. */
const JOIN_PARTS = `
solids() = Volume{:}; sheets() = Surface{:};
If (#solids() > 1)
  BooleanFragments{ Volume{solids()}; Delete; }{}
ElseIf (#solids() == 0 && #sheets() > 1)
  BooleanFragments{ Surface{sheets()}; Delete; }{}
EndIf`;

function openCascade(copy: string, unit?: number): CadFormat {
  const loader = (options: string): string => `SetFactory("OpenCASCADE"); ${options} Merge "${copy}"; ${JOIN_PARTS}`;
  // Loose faces, as IGES files mostly have, are sewn into solids at the second try.
  return {
    copy,
    unit,
    isExact: true,
    loaders: [loader(""), loader("Geometry.OCCSewFaces = 1; Geometry.OCCMakeSolids = 1;")],
  };
}

// OpenCASCADE converts whatever unit a file declares to millimetres. Gmsh 4.8 can ask it for metres with STEP only.
const STEP = openCascade("part.step", 1e-3);
const IGES = openCascade("part.iges", 1e-3);

/** The facets are split into surfaces at edges sharper than 40°, and these are meshed anew. */
const STL_LOADER = `Merge "part.stl";
ClassifySurfaces{40 * Pi / 180, 1, 1, Pi};
CreateGeometry;
Surface Loop(1) = Surface{:};
Volume(1) = {1};`;

export const CAD_FORMATS: ReadonlyMap<string, CadFormat> = new Map([
  [".step", STEP],
  [".stp", STEP],
  [".iges", IGES],
  [".igs", IGES],
  [".brep", openCascade("part.brep")],
  [".stl", { copy: "part.stl", loaders: [STL_LOADER], isExact: false }],
  [".geo", { loaders: [""], isExact: false }],
]);
