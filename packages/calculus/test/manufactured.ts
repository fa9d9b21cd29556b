/** A function f of one variable, as text in `p`, with its first two derivatives. */
const sine = ["sin(p)", "cos(p)", "-sin(p)"];

export function power(degree: number) {
  return [`(p/3)^${degree}`, `${degree}/3*(p/3)^${degree - 1}`, `${degree * (degree - 1)}/9*(p/3)^${degree - 2}`];
}

/**
 * u = f(k·x + 0.3) and its derivatives in closed form: `<u0>`, `<du>` and `<ddu>`, and
 * at faces `<fu0>` and `<fdu>`.
 */
export function wave(solid: boolean, profile = sine) {
  const k = `vector(2,-1.5,${solid ? 1 : 0})`;
  const derivative = (order, prefix) => `(${profile[order].replace("p", `<${prefix}p>`)})`;
  const at = (centring, prefix) => `
    ${centring}_LOCAL <${prefix}p> "0.3+dot(${k},<${centring.toLowerCase()}x[l=:]>)"
    ${centring}_LOCAL <${prefix}u0> "${derivative(0, prefix)}"
    ${centring}_LOCAL <${prefix}du[l=:]> "${k}*${derivative(1, prefix)}"`;
  return `${at("CELL", "")}${at("FACE", "f")}
    CELL_LOCAL <ddu[l=:,:]> "sqr(${k})*${derivative(2, "")}"`;
}

/** Each is a residual at the boundary that the wave satisfies. */
export const conditions = {
  Dirichlet: "<u>-<fu0>",
  Neumann: "sngrad(<u>)-flux(<fdu[l=:]>)",
  Robin: "(2+<u>)*sngrad(<u>)+3*<u>-(2+<fu0>)*flux(<fdu[l=:]>)-3*<fu0>",
};

/** Reaction, convection and nonlinear diffusion, forced so that the wave solves it. */
export function transportProblem(solid: boolean, condition: string) {
  return `${wave(solid)}
    CELL_CONSTANT <a[l=:]> "vector(1+<y>,<x>*<y>,0)" ON <allcells>
    CELL_CONSTANT <forcing> "(5+<x>)*<u0>+dot(<a[l=:]>,<du[l=:]>)-(2+<u0>)*tr(<ddu[l=:,:]>)-magsqr(<du[l=:]>)"
    CELL_UNKNOWN <u> "0.99*<u0>"
    CELL_EQUATION <inside> "5*<u>+div(flux(<a[l=:]>),<u>)-laplacian(2+<u>,<u>)-<forcing>" ON <domain>
    FACE_EQUATION <edge> "${condition}" ON <boundaries>`;
}
