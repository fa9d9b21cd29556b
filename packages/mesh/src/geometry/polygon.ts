/** What `measurePolygon` found. One is reused, so that measuring allocates nothing. */
export class PolygonMeasure {
  /** NaN for a quadrangle that crosses itself. */
  area = 0.5;
  /** The unit normal about which the nodes run anticlockwise. */
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
  /** The centre. */
  x = 0.5;
  y = 0.5;
  z = 0.5;
  /** How far the nodes are from lying in a plane, relative to the polygon's size, squared. */
  warpSquared = 0.5;
}

/**
 * Measures the polygon whose nodes are nodes[first] up to nodes[end], as a fan of triangles about the first of them.
 * With S_k the vector areas of the triangles, the area is |Σ S_k|, and their centres are weighted by |S_k|. A triangle
 * that faces the other way, as one of a concave polygon may, has a negative weight.
 */
export function measurePolygon(
  nodeX: Float64Array,
  nodes: Int32Array,
  first: number,
  end: number,
  out: PolygonMeasure,
): void {
  const size = end - first;
  if (size > 4) measureFan(nodeX, nodes, first, end, out);
  else
    measureQuadrangle(
      nodeX,
      3 * nodes[first],
      3 * nodes[first + 1],
      3 * nodes[first + 2],
      3 * nodes[size === 4 ? first + 3 : first],
      out,
    );
}

/** The common case, unrolled. The corners are places in `nodeX`; a triangle repeats its first. */
function measureQuadrangle(nodeX: Float64Array, p: number, a: number, b: number, c: number, out: PolygonMeasure): void {
  const px = nodeX[p];
  const py = nodeX[p + 1];
  const pz = nodeX[p + 2];
  const ax = nodeX[a] - px;
  const ay = nodeX[a + 1] - py;
  const az = nodeX[a + 2] - pz;
  const bx = nodeX[b] - px;
  const by = nodeX[b + 1] - py;
  const bz = nodeX[b + 2] - pz;
  const cx = nodeX[c] - px;
  const cy = nodeX[c + 1] - py;
  const cz = nodeX[c + 2] - pz;
  // Twice the vector areas: u = a × b and v = b × c.
  const ux = ay * bz - az * by;
  const uy = az * bx - ax * bz;
  const uz = ax * by - ay * bx;
  const vx = by * cz - bz * cy;
  const vy = bz * cx - bx * cz;
  const vz = bx * cy - by * cx;
  const sx = ux + vx;
  const sy = uy + vy;
  const sz = uz + vz;
  const twiceArea = Math.sqrt(sx * sx + sy * sy + sz * sz);
  const wu = (ux * sx + uy * sy + uz * sz < 0 ? -1 : 1) * Math.sqrt(ux * ux + uy * uy + uz * uz);
  const wv = (vx * sx + vy * sy + vz * sz < 0 ? -1 : 1) * Math.sqrt(vx * vx + vy * vy + vz * vz);
  const share = wu / (wu + wv);
  // A dart has one corner that turns the wrong way. A quadrangle with one on each diagonal crosses itself.
  const turn = wu * wv < 0 ? (ay * cz - az * cy) * sx + (az * cx - ax * cz) * sy + (ax * cy - ay * cx) * sz : 0;
  out.area = turn < 0 || turn > (1 + 1e-12) * twiceArea * twiceArea ? Number.NaN : 0.5 * twiceArea;
  out.nx = sx / twiceArea;
  out.ny = sy / twiceArea;
  out.nz = sz / twiceArea;
  out.x = px + (bx + cx + share * (ax - cx)) / 3;
  out.y = py + (by + cy + share * (ay - cy)) / 3;
  out.z = pz + (bz + cz + share * (az - cz)) / 3;
  const warp = ux * cx + uy * cy + uz * cz;
  out.warpSquared = (warp * warp) / (twiceArea * twiceArea * twiceArea);
}

function measureFan(nodeX: Float64Array, nodes: Int32Array, first: number, end: number, out: PolygonMeasure): void {
  const p = 3 * nodes[first];
  let sx = 0;
  let sy = 0;
  let sz = 0;
  for (let k = first + 1; k < end - 1; k++) {
    measureQuadrangle(nodeX, p, 3 * nodes[k], 3 * nodes[k + 1], p, out);
    if (out.area === 0) continue;
    sx += out.area * out.nx;
    sy += out.area * out.ny;
    sz += out.area * out.nz;
  }
  let total = 0;
  let x = 0;
  let y = 0;
  let z = 0;
  for (let k = first + 1; k < end - 1; k++) {
    measureQuadrangle(nodeX, p, 3 * nodes[k], 3 * nodes[k + 1], p, out);
    if (out.area === 0) continue;
    const weight = out.nx * sx + out.ny * sy + out.nz * sz < 0 ? -out.area : out.area;
    total += weight;
    x += weight * (out.x - nodeX[p]);
    y += weight * (out.y - nodeX[p + 1]);
    z += weight * (out.z - nodeX[p + 2]);
  }
  const area = Math.sqrt(sx * sx + sy * sy + sz * sz);
  out.area = area;
  out.nx = sx / area;
  out.ny = sy / area;
  out.nz = sz / area;
  out.x = nodeX[p] + x / total;
  out.y = nodeX[p + 1] + y / total;
  out.z = nodeX[p + 2] + z / total;
  out.warpSquared = 0;
  for (let k = first + 1; k < end; k++) {
    const q = 3 * nodes[k];
    const height =
      out.nx * (nodeX[q] - nodeX[p]) + out.ny * (nodeX[q + 1] - nodeX[p + 1]) + out.nz * (nodeX[q + 2] - nodeX[p + 2]);
    out.warpSquared = Math.max(out.warpSquared, (height * height) / area);
  }
}
