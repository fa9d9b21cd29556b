import { inputError } from "@arbalest/diagnostics";
import type { Centring, Stencil } from "../mesh.js";
import { flatType, generalType, line } from "../shapes.js";
import type { Polyhedra, PolyhedralSource } from "../source.js";
import { regionName, regionNames } from "./file-groups.js";
import { orderSolidCorners } from "./solid-corners.js";
import { type AddedPart, type Capacity, noCell, type PartGroup, type PartReader, type Topology } from "./topology.js";

/** Turns faces, each with its owner and neighbour, into cells. Numbering is kept, and owners are down cells. */
export class PolyhedralPartReader implements PartReader {
  readonly capacity: Capacity;
  private readonly cellFaces: Stencil;

  constructor(private readonly source: PolyhedralSource) {
    const { coordinates, faceNodes, owner } = source.polyhedra;
    this.checkIndices();
    this.cellFaces = facesOfCells(source.polyhedra);
    this.capacity = {
      nodes: coordinates.length / 3,
      cells: this.cellFaces.rowStart.length - 1,
      cellNodes: 2 * faceNodes.index.length,
      cellFaces: this.cellFaces.index.length,
      faces: owner.length,
      faceNodes: faceNodes.index.length,
    };
  }

  addTo(topology: Topology): AddedPart {
    const { source, capacity } = this;
    const { dimension, coordinates, faceNodes } = source.polyhedra;
    const first = { node: topology.nodeCount, cell: topology.cellNodes.count, face: topology.faceNodes.count };
    const used = new Uint8Array(capacity.nodes);
    for (let k = 0; k < faceNodes.index.length; k++) used[faceNodes.index[k]] = 1;
    const nodeNumbers = new Int32Array(capacity.nodes);
    topology.addNodes(source, coordinates, used, nodeNumbers);
    this.addFaces(topology, nodeNumbers, first.cell);
    this.addCells(topology, first.face);

    const dimensionOf = { cell: dimension, face: dimension - 1, node: 0 };
    const listed = source.polyhedra.groups.map((group) => ({
      ...group,
      name: regionName(group.name),
      dimension: dimensionOf[group.centring],
    }));
    const groups = listed.flatMap((group): PartGroup[] => {
      const { centring } = group;
      const numbered = group.members.map((member) =>
        centring === "node" ? nodeNumbers[member] : first[centring] + member,
      );
      const members = numbered.filter((member) => member >= 0);
      const sharers = listed.filter(({ name }) => name === group.name);
      return regionNames(group.name, group, sharers).map((name) => ({ ...group, name, members, source }));
    });
    const part = {
      name: source.name,
      span: source.span,
      dimension,
      firstNode: first.node,
      nodeCount: topology.nodeCount - first.node,
      firstCell: first.cell,
      domainCellCount: capacity.cells,
      firstFace: first.face,
      faceCount: capacity.faces,
    };
    return { part, groups };
  }

  private addFaces(topology: Topology, nodeNumbers: Int32Array, firstCell: number): void {
    const { faceNodes, owner, neighbour } = this.source.polyhedra;
    const { rowStart, index } = topology.faceNodes;
    for (let listed = 0; listed < owner.length; listed++) {
      const face = topology.faceNodes.append(
        faceNodes.index,
        faceNodes.rowStart[listed],
        faceNodes.rowStart[listed + 1],
      );
      for (let k = rowStart[face]; k < rowStart[face + 1]; k++) index[k] = nodeNumbers[index[k]];
      topology.faceDown[face] = firstCell + owner[listed];
      topology.faceUp[face] = neighbour[listed] < 0 ? noCell : firstCell + neighbour[listed];
    }
  }

  private addCells(topology: Topology, firstFace: number): void {
    const { dimension } = this.source.polyhedra;
    const { rowStart, index } = this.cellFaces;
    const sense = isMirroring(this.source) ? -1 : 1;
    const lastCell = new Int32Array(topology.nodeCount).fill(-1);
    for (let k = 0; k < index.length; k++) index[k] += firstFace;
    for (let listed = 0; listed < this.capacity.cells; listed++) {
      if (rowStart[listed + 1] - rowStart[listed] <= dimension)
        throw this.malformed(`cell ${listed} has too few faces`);
      const cell = topology.cellFaces.append(index, rowStart[listed], rowStart[listed + 1]);
      topology.cellDimension[cell] = dimension;
      if (dimension === 3) {
        gatherNodes(topology, cell, lastCell);
        topology.cellType[cell] = orderSolidCorners(topology, cell)?.type ?? generalType;
        topology.cellSense[cell] = sense;
      } else if (dimension === 1) {
        if (rowStart[listed + 1] - rowStart[listed] > 2) throw this.malformed(`cell ${listed} has more than two ends`);
        gatherNodes(topology, cell, lastCell);
        topology.cellType[cell] = line.type;
      } else {
        if (!chainEdges(topology, cell)) throw this.malformed(`the edges of cell ${listed} do not form one loop`);
        topology.cellType[cell] = flatType(rowStart[listed + 1] - rowStart[listed]);
      }
    }
  }

  private checkIndices(): void {
    const { dimension, coordinates, faceNodes, owner, neighbour, groups } = this.source.polyhedra;
    const faceCount = faceNodes.rowStart.length - 1;
    if (owner.length !== faceCount || neighbour.length !== faceCount) {
      throw this.malformed(`it has ${faceCount} faces, ${owner.length} owners and ${neighbour.length} neighbours`);
    }
    let cellCount = 0;
    for (let face = 0; face < faceCount; face++) {
      const size = faceNodes.rowStart[face + 1] - faceNodes.rowStart[face];
      if (dimension === 3 ? size < 3 : size !== dimension) throw this.malformed(`face ${face} has ${size} nodes`);
      const last = Math.max(owner[face], neighbour[face]);
      if (owner[face] < 0 || owner[face] === neighbour[face] || last >= faceCount) {
        throw this.malformed(`face ${face} has the owner ${owner[face]} and the neighbour ${neighbour[face]}`);
      }
      cellCount = Math.max(cellCount, last + 1);
    }
    const counts = { cell: cellCount, face: faceCount, node: coordinates.length / 3 };
    const check = (holder: string, centring: Centring, members: Int32Array): void => {
      const stray = members.find((member) => member < 0 || member >= counts[centring]);
      if (stray !== undefined) throw this.malformed(`${holder} has ${centring} ${stray}, of only ${counts[centring]}`);
    };
    check("a face", "node", faceNodes.index);
    for (const { name, centring, members } of groups) check(name, centring, members);
  }

  private malformed(fault: string): Error {
    return inputError({
      code: "mesh/malformed-polyhedra",
      span: this.source.span,
      message: `${this.source.name} is not a valid mesh: ${fault}`,
      help: "check the mesh with the program that made it; these numbers count from 0",
    });
  }
}

function facesOfCells({ owner, neighbour }: Polyhedra): Stencil {
  let cellCount = 0;
  for (let face = 0; face < owner.length; face++) cellCount = Math.max(cellCount, owner[face] + 1, neighbour[face] + 1);
  const rowStart = new Int32Array(cellCount + 1);
  for (let face = 0; face < owner.length; face++) {
    rowStart[owner[face] + 1]++;
    if (neighbour[face] >= 0) rowStart[neighbour[face] + 1]++;
  }
  for (let cell = 0; cell < cellCount; cell++) rowStart[cell + 1] += rowStart[cell];
  const next = rowStart.slice();
  const index = new Int32Array(rowStart[cellCount]);
  for (let face = 0; face < owner.length; face++) {
    index[next[owner[face]]++] = face;
    if (neighbour[face] >= 0) index[next[neighbour[face]]++] = face;
  }
  return { rowStart, index };
}

/** Adds the cell's row of nodes: those of its faces, once each. */
function gatherNodes({ cellFaces, cellNodes, faceNodes }: Topology, cell: number, lastCell: Int32Array): void {
  let at = cellNodes.rowStart[cell];
  for (let j = cellFaces.rowStart[cell]; j < cellFaces.rowStart[cell + 1]; j++) {
    const face = cellFaces.index[j];
    for (let k = faceNodes.rowStart[face]; k < faceNodes.rowStart[face + 1]; k++) {
      const node = faceNodes.index[k];
      if (lastCell[node] !== cell) cellNodes.index[at++] = node;
      lastCell[node] = cell;
    }
  }
  cellNodes.rowStart[++cellNodes.count] = at;
}

/** Adds a polygon's row of nodes, and puts its edges in the same order. False if they do not form one loop. */
function chainEdges({ cellFaces, cellNodes, faceNodes, faceDown }: Topology, cell: number): boolean {
  const edges = cellFaces.index;
  const ends = faceNodes.index;
  const end = cellFaces.rowStart[cell + 1];
  const firstEdge = edges[cellFaces.rowStart[cell]];
  const start = ends[faceNodes.rowStart[firstEdge] + (faceDown[firstEdge] === cell ? 0 : 1)];
  let at = cellNodes.rowStart[cell];
  let node = start;
  for (let j = cellFaces.rowStart[cell]; j < end; j++) {
    let k = j;
    while (k < end && ends[faceNodes.rowStart[edges[k]]] !== node && ends[faceNodes.rowStart[edges[k]] + 1] !== node)
      k++;
    if (k === end) return false;
    const edge = edges[k];
    edges[k] = edges[j];
    edges[j] = edge;
    const first = faceNodes.rowStart[edge];
    const next = ends[first] + ends[first + 1] - node;
    if (faceDown[edge] === cell) {
      ends[first] = node;
      ends[first + 1] = next;
    }
    cellNodes.index[at++] = node;
    node = next;
  }
  cellNodes.rowStart[++cellNodes.count] = at;
  return node === start;
}

function isMirroring({ transform }: PolyhedralSource): boolean {
  if (!transform) return false;
  const [a, b, c, d, e, f, g, h, i] = transform.matrix;
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0;
}
