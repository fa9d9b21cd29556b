// The channel of Schaefer and Turek, 2.2 by 0.41, with a cylinder of diameter 0.1 at (0.2, 0.2).
// Quadrangles: two rings of four blocks round the cylinder, and one block for the wake.
//
//   gmsh -2 -format msh41 -setnumber n 32 channel.geo -o channel.msh
//   gmsh -2 -format msh41 -setnumber n 12 channel.geo -o channel-coarse.msh
DefineConstant[n = 32, wake = 1]; // cells along a quarter of the cylinder; how much finer the wake is than usual

Point(1) = {0.2, 0.2, 0};
For k In {0:3}
  angle = Pi / 4 + k * Pi / 2;
  Point(10 + k) = {0.2 + 0.05 * Cos(angle), 0.2 + 0.05 * Sin(angle), 0};
  Point(20 + k) = {0.2 + 0.11 * Cos(angle), 0.2 + 0.11 * Sin(angle), 0};
EndFor
Point(30) = {0.4, 0.41, 0}; Point(31) = {0, 0.41, 0}; Point(32) = {0, 0, 0}; Point(33) = {0.4, 0, 0};
Point(40) = {2.2, 0.41, 0}; Point(41) = {2.2, 0, 0};

For k In {0:3}
  next = (k + 1) % 4;
  Circle(10 + k) = {10 + k, 1, 10 + next};
  Circle(20 + k) = {20 + k, 1, 20 + next};
  Line(30 + k) = {30 + k, 30 + next};
  Line(40 + k) = {10 + k, 20 + k};
  Line(50 + k) = {20 + k, 30 + k};
EndFor
Line(60) = {30, 40}; Line(61) = {33, 41}; Line(62) = {41, 40};
For k In {0:3}
  next = (k + 1) % 4;
  Curve Loop(10 + k) = {40 + k, 20 + k, -(40 + next), -(10 + k)}; Plane Surface(10 + k) = {10 + k};
  Curve Loop(20 + k) = {50 + k, 30 + k, -(50 + next), -(20 + k)}; Plane Surface(20 + k) = {20 + k};
EndFor
Curve Loop(30) = {61, 62, -60, -33}; Plane Surface(30) = {30};

Transfinite Curve{10:12, 20:22, 30:32} = n + 1;
Transfinite Curve{13, 23, 33, 62} = wake * n + 1;
Transfinite Curve{40:43} = 3 * n / 4 + 1 Using Progression 5^(4 / (3 * n));
Transfinite Curve{50:53} = wake * n / 2 + 1;
Transfinite Curve{60, 61} = wake * n + 1 Using Progression 16^(1 / (wake * n));
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet") = {31};
Physical Curve("outlet") = {62};
Physical Curve("sides") = {30, 32, 60, 61};
Physical Curve("cylinder") = {10:13};
Physical Surface("fluid") = {10:13, 20:23, 30};
