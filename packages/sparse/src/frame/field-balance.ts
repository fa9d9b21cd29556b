import type { LooseMatrix } from "../loops/rows.js";
import type { Fields } from "../sparsify.js";

/** About this many rows are looked at. */
const sampleSize = 4000;

/**
 * A size for each field's unknowns in whose terms the fields act on one another about equally strongly both ways
 * (Osborne's balancing). It takes the users' units out of norms and thresholds. The matrix has a unit diagonal.
 */
export function balanceFields(matrix: LooseMatrix, interiorSize: number, fields: Fields): Float64Array {
  const { count } = fields;
  const influence = meanInfluence(matrix, interiorSize, fields);
  const scale = new Float64Array(count).fill(1);
  for (let sweep = 0; sweep < 20; sweep++) {
    for (let f = 0; f < count; f++) {
      let received = 0;
      let exerted = 0;
      for (let g = 0; g < count; g++) {
        if (g === f) continue;
        received += (influence[count * f + g] * scale[g]) / scale[f];
        exerted += (influence[count * g + f] * scale[f]) / scale[g];
      }
      // A one-way influence has no point of balance; it only should not swamp the diagonal.
      if (received > 0 && exerted > 0) scale[f] *= Math.sqrt(received / exerted);
      else if (received > 1) scale[f] *= received;
      else if (exerted > 1) scale[f] /= exerted;
    }
  }
  return scale;
}

/** Entry (f, g): the mean over rows of field f of Σ |a| over the columns of field g. */
function meanInfluence({ rowStart, column, value }: LooseMatrix, interiorSize: number, { count, of }: Fields) {
  const influence = new Float64Array(count * count);
  const rowCount = new Float64Array(count);
  for (let sample = 0; sample < sampleSize; sample++) {
    // Steps of the golden ratio cannot fall in with the period of the fields.
    const row = Math.floor(((sample * 0.6180339887498949) % 1) * interiorSize);
    rowCount[of[row]]++;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (column[k] < interiorSize) influence[count * of[row] + of[column[k]]] += Math.abs(value[k]);
    }
  }
  return influence.map((sum, entry) => sum / Math.max(1, rowCount[Math.floor(entry / count)]));
}
