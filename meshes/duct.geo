// A round duct along x, 0.4 m long and 0.1 m wide, with a smooth throat 0.06 m wide at x = 0.16 m.
// In duct.step the inlet (x = 0) is surface_3, the outlet (x = 0.4 m) is surface_2 and the wall is surface_1.
// Lengths here are in millimetres, the unit that the STEP file declares.  gmsh -0 duct.geo -o duct.step
SetFactory("OpenCASCADE");
length = 400; radius = 50; throat = 30;
start = 60; narrowest = 160; end = 340;
n = 40;
For i In {0 : n}
  x = length * i / n;
  phase = (x < narrowest) ? (narrowest - x) / (narrowest - start) : (x - narrowest) / (end - narrowest);
  Point(i + 1) = {x, (phase < 1) ? radius - (radius - throat) * Cos(Pi * phase / 2)^2 : radius, 0};
EndFor
Point(n + 2) = {length, 0, 0};
Point(n + 3) = {0, 0, 0};
Spline(1) = {1 : n + 1};
Line(2) = {n + 1, n + 2};
Line(3) = {n + 2, n + 3};
Line(4) = {n + 3, 1};
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};
Extrude {{1, 0, 0}, {0, 0, 0}, 2 * Pi} { Surface{1}; }
Recursive Delete { Surface{1}; }
Delete { Point{2 : n}; }
