// A quarter of a square plate of side 8, with a hole of radius 1, in triangles.
//
//   gmsh -2 -format msh41 plate.geo -o plate.msh
near = 0.015; far = 0.25;
Point(1) = {0, 0, 0, near}; Point(2) = {1, 0, 0, near}; Point(3) = {4, 0, 0, far};
Point(4) = {4, 4, 0, far}; Point(5) = {0, 4, 0, far}; Point(6) = {0, 1, 0, near};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1};
Physical Curve("mirrors") = {1, 4};
Physical Curve("edges") = {2, 3};
Physical Curve("hole") = {5};
Physical Surface("plate") = {1};
