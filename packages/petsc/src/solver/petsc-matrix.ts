import type { Handle } from "../native/library.js";
import type { PetscApi } from "../native/petsc-api.js";
import type { Team } from "../team.js";

/** This process's rows, with rising columns in each. */
export interface RowBlock {
  readonly rowStart: Int32Array;
  readonly places: Int32Array;
  readonly values: Float64Array;
}

const finalAssembly = 0;

/** A matrix that PETSc holds, with a right-hand side and a solution to match. */
export class PetscMatrix {
  readonly handle: Handle;
  readonly rightHandSide: Handle;
  readonly solution: Handle;

  constructor(
    private readonly api: PetscApi,
    private readonly team: Team,
    size: number,
    { rowStart, places, values }: RowBlock,
  ) {
    const ownSize = rowStart.length - 1;
    team.meet();
    this.handle = api.handle("MatCreate", team.communicator.handle);
    api.call("MatSetSizes", this.handle, ownSize, ownSize, size, size);
    api.call("MatSetType", this.handle, "aij");
    const fill = team.size === 1 ? "MatSeqAIJSetPreallocationCSR" : "MatMPIAIJSetPreallocationCSR";
    api.call(fill, this.handle, rowStart, places, values);
    this.rightHandSide = api.handle("MatCreateVecs", this.handle, null);
    this.solution = api.handle("MatCreateVecs", this.handle, null);
  }

  /** New values in the same pattern. A solver that uses the matrix notices, and sets itself up again. */
  update(values: Float64Array): void {
    const { api, handle } = this;
    this.team.meet();
    if (this.team.size > 1) {
      api.call("MatUpdateMPIAIJWithArray", handle, values);
      return;
    }
    const array = api.handle("MatSeqAIJGetArray", handle);
    api.copy(array, values, values.length);
    api.release("MatSeqAIJRestoreArray", handle, array);
    api.call("MatAssemblyBegin", handle, finalAssembly);
    api.call("MatAssemblyEnd", handle, finalAssembly);
  }

  writeRightHandSide(values: Float64Array): void {
    const array = this.api.handle("VecGetArray", this.rightHandSide);
    this.api.copy(array, values, values.length);
    this.api.release("VecRestoreArray", this.rightHandSide, array);
  }

  readSolution(values: Float64Array): void {
    const array = this.api.handle("VecGetArray", this.solution);
    this.api.copy(values, array, values.length);
    this.api.release("VecRestoreArray", this.solution, array);
  }

  destroy(): void {
    this.api.release("VecDestroy", this.rightHandSide);
    this.api.release("VecDestroy", this.solution);
    this.api.release("MatDestroy", this.handle);
  }
}
