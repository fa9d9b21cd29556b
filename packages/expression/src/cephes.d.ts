// The package's `exports` hide its own declarations, so these are the members that we use.
declare module "cephes" {
  export const compiled: Promise<void>;
  export function erf(x: number): number;
  export function erfc(x: number): number;
  export function gamma(x: number): number;
  export function lgam(x: number): number;
  export function psi(x: number): number;
  export function zeta(x: number, q: number): number;
  export function j0(x: number): number;
  export function j1(x: number): number;
  export function jv(order: number, x: number): number;
  export function y0(x: number): number;
  export function y1(x: number): number;
  export function yv(order: number, x: number): number;
}
