/** Values for PETSc's options. Each is used only if the user has not set that option. */
export type Recipe = Readonly<Record<string, string>>;

/** What is known of a system before a method is chosen. */
export interface Traits {
  readonly size: number;
  readonly dimension: number;
  /** Fields act on one another from cell to cell, as velocity and pressure do. */
  readonly isCoupled: boolean;
  /** The matrix is that of an explicit time scheme, and so all but diagonal. */
  readonly isExplicit: boolean;
  readonly has: (externalPackage: "mumps" | "hypre") => boolean;
}

export const methodNames = ["default", "direct", "iterative", "lu", "cg", "gmres", "bicgstab", "amg", "ilu"];

/** Up to these sizes, by dimension, LU is the first choice: for one field, and for coupled fields. */
const luSizes = { single: [Infinity, Infinity, 20_000, 5000], coupled: [Infinity, Infinity, 3e6, 100_000] };

/** Preconditioned from the right, so that it measures the true residual. */
const gmres: Recipe = { "-ksp_type": "gmres", "-ksp_pc_side": "right" };
const krylovMethods: Readonly<Record<string, Recipe>> = {
  cg: { "-ksp_type": "cg", "-ksp_norm_type": "unpreconditioned" },
  bicgstab: { "-ksp_type": "bcgs", "-ksp_pc_side": "right" },
};

/** The methods to try, from the cheapest to the sturdiest. `method` is the name given to `linearsolver`. */
export function chooseRecipes(method: string, traits: Traits): Recipe[] {
  const { size, dimension, isCoupled, isExplicit } = traits;
  const direct = directRecipes(traits);
  const krylov = krylovMethods[method] ?? gmres;
  const multigrid = { ...krylov, ...multigridRecipe(traits) };
  const incomplete = { ...krylov, ...incompleteRecipe };
  const isLuCheaper = size <= luSizes[isCoupled ? "coupled" : "single"][dimension];
  if (method === "lu" || method === "direct" || (method === "default" && isLuCheaper && !isExplicit)) return direct;
  if (method === "ilu" || (isExplicit && method === "default")) return [incomplete, ...direct];
  if (isCoupled && method !== "amg") return [incomplete, ...direct];
  return [multigrid, { ...incomplete, ...gmres }, ...direct];
}

/** The defaults that go with a preconditioner that the user has named. */
export function recipeAround(preconditioner: string, traits: Traits): Recipe {
  const solverType: Recipe = traits.has("mumps") ? { "-pc_factor_mat_solver_type": "mumps" } : {};
  return {
    ...gmres,
    ...boomerSettings(traits),
    ...(preconditioner === "lu" ? { ...solverType, ...mumpsRoom(100) } : {}),
  };
}

/** ILU(1) on each process's rows and one layer around them. */
const incompleteRecipe: Recipe = {
  "-pc_type": "asm",
  "-sub_pc_type": "ilu",
  "-sub_pc_factor_levels": "1",
  "-sub_pc_factor_shift_type": "nonzero",
  "-ksp_gmres_restart": "100",
};

function multigridRecipe(traits: Traits): Recipe {
  return traits.has("hypre") ? { "-pc_type": "hypre", ...boomerSettings(traits) } : { "-pc_type": "gamg" };
}

/** BoomerAMG's own defaults suit two dimensions. In three they make coarse matrices far denser than the fine one. */
function boomerSettings({ dimension }: Traits): Recipe {
  return {
    "-pc_hypre_boomeramg_coarsen_type": "HMIS",
    "-pc_hypre_boomeramg_interp_type": "ext+i",
    "-pc_hypre_boomeramg_P_max": "4",
    "-pc_hypre_boomeramg_agg_nl": dimension === 3 ? "1" : "0",
    "-pc_hypre_boomeramg_relax_type_down": "SOR/Jacobi",
    "-pc_hypre_boomeramg_relax_type_up": "backward-SOR/Jacobi",
    "-pc_hypre_boomeramg_no_CF": "true",
  };
}

/** Pivoting can outgrow the room that MUMPS has set aside, and it is then tried again with much more. */
function directRecipes(traits: Traits): Recipe[] {
  const lu = { "-ksp_type": "preonly", "-pc_type": "lu" };
  // Every build of PETSc can gather the matrix and factorise it on each process.
  if (!traits.has("mumps"))
    return [{ ...lu, "-pc_type": "redundant", "-redundant_pc_factor_nonzeros_along_diagonal": "1e-10" }];
  const mumps = { ...lu, "-pc_factor_mat_solver_type": "mumps", ...nullPivots };
  return [100, 2000].map((percent) => ({ ...mumps, ...mumpsRoom(percent) }));
}

/** Counts the pivots that are zero but for round-off. */
const nullPivots: Recipe = { "-mat_mumps_icntl_24": "1", "-mat_mumps_cntl_3": "1e-15" };

function mumpsRoom(percent: number): Recipe {
  return { "-mat_mumps_icntl_14": `${percent}` };
}
