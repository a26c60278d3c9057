// The unit ball in tetrahedra.  gmsh -3 star.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Surface("surface") = {1};
Physical Volume("star") = {1};
Mesh.MeshSizeMax = 0.137;
