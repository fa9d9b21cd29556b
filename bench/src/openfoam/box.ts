import { fastestOf } from "../programs.js";
import { FoamCase, type PeerResult } from "./foam-case.js";

/** −∇²T = 1 on the unit cube by laplacianFoam with GAMG. The value is the mean of T. */
export function solveBox(side: number, repeats: number): PeerResult {
  const foam = new FoamCase(`box-${side}`);
  foam.writeControl(1, "binary");
  foam.write(
    "system/blockMeshDict",
    `vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
     blocks (hex (0 1 2 3 4 5 6 7) (${side} ${side} ${side}) simpleGrading (1 1 1));
     defaultPatch { name walls; type wall; } boundary ();`,
  );
  foam.write(
    "system/fvSchemes",
    `ddtSchemes { default steadyState; } gradSchemes { default Gauss linear; } divSchemes { default none; }
     laplacianSchemes { default Gauss linear orthogonal; } interpolationSchemes { default linear; }
     snGradSchemes { default orthogonal; }`,
  );
  foam.write(
    "system/fvSolution",
    `solvers { T { solver GAMG; smoother DICGaussSeidel; tolerance 1e-10; relTol 0; } }
     SIMPLE { nNonOrthogonalCorrectors 0; }`,
  );
  foam.write("constant/transportProperties", "DT 1;");
  foam.write(
    "constant/fvOptions",
    "heat { type scalarSemiImplicitSource; selectionMode all; volumeMode specific; injectionRateSuSp { T (1 0); } }",
  );
  foam.write(
    "0/T",
    `dimensions [0 0 0 1 0 0 0]; internalField uniform 0;
     boundaryField { walls { type fixedValue; value uniform 0; } }`,
    "volScalarField",
  );
  foam.run("blockMesh");
  const { seconds } = fastestOf(repeats, () => foam.run("laplacianFoam"));

  foam.writeControl(1, "ascii");
  foam.run("foamFormatConvert", "-latestTime", "-noConstant");
  const temperatures = foam.list("1/T");
  foam.remove();
  return { seconds, value: temperatures.reduce((sum, [value]) => sum + value, 0) / temperatures.length };
}
