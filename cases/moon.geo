// The mesh of moon.yaml: gmsh -2 moon.geo && gzip -9nf moon.msh
SetFactory("OpenCASCADE");
Rectangle(1) = {-12, -12, 0, 32, 24};
Disk(2) = {0, 0, 0, 2};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

Physical Surface("plasma") = {3};
Physical Curve("moon") = Curve In BoundingBox{-3, -3, -1, 3, 3, 1};
Physical Curve("upstream") = Curve In BoundingBox{-13, -13, -1, -11, 13, 1};
Physical Curve("downstream") = Curve In BoundingBox{19, -13, -1, 21, 13, 1};
Physical Curve("flanks") = {Curve In BoundingBox{-13, -13, -1, 21, -11, 1}, Curve In BoundingBox{-13, 11, -1, 21, 13, 1}};

Field[1] = MathEval;
Field[1].F = "0.14 + 0.035*Sqrt(x*x + y*y)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.RecombineAll = 1;
Mesh.MshFileVersion = 4.1;
