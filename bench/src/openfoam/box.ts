import { FoamCase, type PeerCase } from "./foam-case.js";

/** −∇²T = 1 on the unit cube by laplacianFoam with GAMG. The value is the mean of T. */
export function prepareBox(side: number): PeerCase {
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
  let value: number | undefined;
  return {
    run() {
      const { seconds } = foam.run("laplacianFoam");
      value ??= meanTemperature(foam);
      return { seconds, value };
    },
    remove: () => foam.remove(),
  };
}

function meanTemperature(foam: FoamCase): number {
  foam.writeControl(1, "ascii");
  foam.run("foamFormatConvert", "-latestTime", "-noConstant");
  foam.writeControl(1, "binary");
  const temperatures = foam.list("1/T");
  return temperatures.reduce((sum, [value]) => sum + value, 0) / temperatures.length;
}
