// A cylinder of radius 0.5 in a square of side 4, in triangles.  gmsh -2 cylinder-in-box.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-2, -2, 0, 4, 4};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
cylinder() = Curve In BoundingBox{-0.6, -0.6, -1, 0.6, 0.6, 1};
sides() = Curve{:};
sides() -= cylinder();
Physical Curve("cylinder") = {cylinder()};
Physical Curve("sides") = {sides()};
Physical Surface("air") = {3};
Mesh.MeshSizeMax = 0.1;
