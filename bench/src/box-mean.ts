/**
 * The mean of the two-point finite-volume solution of −∇²T = 1 on the unit square or cube, with n cells a side and T =
 * 0 on the walls. Along each axis the operator has the eigenvectors sin(kπx) and eigenvalues λ = (2n sin(kπ/2n))², and
 * mode k carries the share 8/λ of a constant if k is odd (half that if k = n).
 */
export function boxMean(n: number, dimension: number): number {
  const modes: { eigenvalue: number; share: number }[] = [];
  for (let k = 1; k <= n; k += 2) {
    const eigenvalue = (2 * n * Math.sin((k * Math.PI) / (2 * n))) ** 2;
    modes.push({ eigenvalue, share: (k === n ? 4 : 8) / eigenvalue });
  }
  const sumOver = (axes: number, eigenvalue: number): number =>
    axes === 0
      ? 1 / eigenvalue
      : modes.reduce((sum, mode) => sum + mode.share * sumOver(axes - 1, eigenvalue + mode.eigenvalue), 0);
  return sumOver(dimension, 0);
}
