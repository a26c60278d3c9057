// A vertical slice of air, 2000 m by 1500 m, over a smooth hill 250 m high.  gmsh -2 hill.geo
length = 2000; top = 1500; height = 250; width = 300; size = 36.5;
n = 80;
For i In {0 : n}
  x = length * i / n;
  Point(i + 1) = {x, height * Exp(-((x - length / 2) / width)^2) * (i > 0 && i < n), 0, size};
EndFor
Point(n + 2) = {length, top, 0, size};
Point(n + 3) = {0, top, 0, size};
Spline(1) = {1 : n + 1};
Line(2) = {n + 1, n + 2};
Line(3) = {n + 2, n + 3};
Line(4) = {n + 3, 1};
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};
Physical Curve("ground") = {1};
Physical Curve("left") = {4};
Physical Curve("right") = {2};
Physical Curve("top") = {3};
Physical Surface("air") = {1};
