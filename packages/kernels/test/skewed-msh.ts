const kuhnPaths = [
  [1, 2, 4],
  [1, 4, 2],
  [2, 1, 4],
  [2, 4, 1],
  [4, 1, 2],
  [4, 2, 1],
];

/**
 * The unit square or cube as Gmsh text, n cells to a side. The nodes are shaken at random by a fixed share of the
 * spacing, so the cells stay equally skewed however fine the mesh.
 */
export function skewedMsh(shape: "triangles" | "quadrangles" | "tetrahedra", n: number, shake = 0.2) {
  let seed = 12345;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
  const solid = shape === "tetrahedra";
  const nodes = [];
  const shaken = (i) => (i + (i > 0 && i < n ? shake * (2 * random() - 1) : 0)) / n;
  for (let k = 0; k <= (solid ? n : 0); k++) {
    for (let j = 0; j <= n; j++) for (let i = 0; i <= n; i++) nodes.push(`${shaken(i)} ${shaken(j)} ${shaken(k)}`);
  }
  const elements = [];
  for (let k = 0; k < (solid ? n : 1); k++) {
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        const corner = (bits) => 1 + i + (bits & 1) + (n + 1) * (j + ((bits >> 1) & 1) + (n + 1) * (k + (bits >> 2)));
        const add = (type, ...corners) => elements.push(`${type} 2 0 1 ${corners.map(corner).join(" ")}`);
        if (solid) for (const [a, b] of kuhnPaths) add(4, 0, a, a + b, 7);
        else if (shape === "quadrangles") add(3, 0, 1, 3, 2);
        else if (random() < 0.5) add(2, 0, 1, 3) && add(2, 0, 3, 2);
        else add(2, 0, 1, 2) && add(2, 1, 3, 2);
      }
    }
  }
  const section = (name, rows) =>
    `$${name}\n${rows.length}\n${rows.map((row, i) => `${i + 1} ${row}`).join("\n")}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}`;
}
