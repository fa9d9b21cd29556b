import { inputError, type Warn } from "@arbalest/diagnostics";
import type { ThreadPool } from "@arbalest/threads";
import { describePoint, type MeshPart } from "../mesh.js";
import { shapeByType, shapes } from "../shapes.js";
import type { ElementSource, MeshOptions } from "../source.js";
import { connectListings, type Origin } from "./connect-listings.js";
import { dimensionWords, type FileGroup, nameGroups, settleCentrings } from "./file-groups.js";
import { type Listings, leftOut, sortListings } from "./listings.js";
import { type AddedPart, type Capacity, noCell, type PartGroup, type PartReader, type Topology } from "./topology.js";

/** Turns the elements of a Gmsh file into cells, faces and nodes. */
export class ElementPartReader implements PartReader {
  readonly capacity: Capacity;
  private readonly listings: Listings;

  constructor(
    private readonly source: ElementSource,
    options: MeshOptions,
    warn: Warn,
  ) {
    this.listings = sortListings(source);
    nameGroups(this.listings.groups, source);
    settleCentrings(this.listings.groups, source, options.centrings, warn);
    this.capacity = this.measure();
  }

  addTo(topology: Topology, pool: ThreadPool): AddedPart {
    const firstNode = topology.nodeCount;
    const firstCell = topology.cellNodes.count;
    const firstFace = topology.faceNodes.count;
    let origin = connectListings(this.source, this.listings, topology, pool);
    if (this.leaveOutLooseFaces(topology, origin)) {
      topology.nodeCount = firstNode;
      topology.cellNodes.count = topology.cellFaces.count = firstCell;
      topology.faceNodes.count = firstFace;
      origin = connectListings(this.source, this.listings, topology, pool);
    }
    const cellGroups = this.listings.groups.filter((group) => group.centring === "cell" && group.listingCount > 0);
    const part: MeshPart = {
      name: this.source.name,
      span: this.source.span,
      dimension: cellGroups.reduce((top, group) => Math.max(top, group.dimension), 0),
      firstNode,
      nodeCount: topology.nodeCount - firstNode,
      firstCell,
      domainCellCount: topology.cellNodes.count - firstCell,
      firstFace,
      faceCount: topology.faceNodes.count - firstFace,
      origin,
    };
    return { part, groups: this.collectGroups(origin) };
  }

  private measure(): Capacity {
    const { type, group, groups } = this.listings;
    const cellsOfType = new Int32Array(shapeByType.length);
    const facesOfType = new Int32Array(shapeByType.length);
    for (let listing = 0; listing < type.length; listing++) {
      const { centring } = groups[group[listing]];
      if (centring === "cell") cellsOfType[type[listing]]++;
      else if (centring === "face") facesOfType[type[listing]]++;
      else if (centring === undefined) type[listing] = leftOut;
    }
    const nodes = this.source.msh.coordinates.length / 3;
    const capacity = { nodes, cells: 0, cellNodes: 0, cellFaces: 0, faces: 0, faceNodes: 0 };
    for (const shape of shapes) {
      const cells = cellsOfType[shape.type];
      const faces = facesOfType[shape.type];
      capacity.cells += cells;
      capacity.cellNodes += cells * shape.cornerCount;
      capacity.cellFaces += cells * shape.faces.length;
      capacity.faces += cells * shape.faces.length + faces;
      capacity.faceNodes += cells * shape.faces.reduce((sum, face) => sum + face.length, 0) + faces * shape.cornerCount;
    }
    return capacity;
  }

  /** Deals with listed faces that border no cell. True if any were left out, which changes the numbering. */
  private leaveOutLooseFaces(topology: Topology, { elementFace }: Origin): boolean {
    const { type, group, groups } = this.listings;
    let leftOutCount = 0;
    let culprit = -1;
    for (let listing = 0; listing < type.length; listing++) {
      if (elementFace[listing] < 0 || topology.faceDown[elementFace[listing]] !== noCell) continue;
      const { optional, override } = groups[group[listing]];
      // Cells that were misread as faces leave their boundaries loose too, but they are the cause.
      if (!optional && (culprit < 0 || (override && !groups[group[culprit]].override))) culprit = listing;
      if (!optional) continue;
      type[listing] = leftOut;
      leftOutCount++;
    }
    if (culprit >= 0) throw this.looseFace(culprit, topology.meanOf(topology.faceNodes.row(elementFace[culprit])));
    return leftOutCount > 0;
  }

  private collectGroups(origin: Origin): PartGroup[] {
    const { type, group, groups } = this.listings;
    const { nodeStart, nodes } = this.source.msh.elements;
    const room = ({ names, centring, listingCount }: FileGroup): number =>
      names.length === 0 ? 0 : listingCount * (centring === "node" ? 8 : 1);
    const members = groups.map((fileGroup) => new Int32Array(room(fileGroup)));
    const counts = new Int32Array(groups.length);
    for (let listing = 0; listing < type.length; listing++) {
      const place = group[listing];
      const list = members[place];
      if (type[listing] === leftOut || list.length === 0) continue;
      const { centring } = groups[place];
      if (centring === "cell") list[counts[place]++] = origin.elementCell[listing];
      else if (centring === "face") list[counts[place]++] = origin.elementFace[listing];
      else {
        for (let k = 0; k < shapeByType[type[listing]].cornerCount; k++) {
          const node = origin.node[nodes[nodeStart[listing] + k]];
          if (node >= 0) list[counts[place]++] = node;
        }
      }
    }
    const { source } = this;
    return groups.flatMap(({ names, centring, dimension }, place) => {
      if (!centring) return [];
      return names.map((name) => ({
        name,
        centring,
        dimension,
        members: members[place].subarray(0, counts[place]),
        source,
      }));
    });
  }

  private looseFace(listing: number, position: number[]): Error {
    const { name, span, msh } = this.source;
    const { names, dimension, override } = this.listings.groups[this.listings.group[listing]];
    const element = `element ${msh.elements.tag[listing]} of ${name}, at ${describePoint(position)}`;
    const hasHigher = this.listings.groups.some((other) => other.dimension > dimension && other.listingCount > 0);
    const unsaved = `the file has no ${dimension + 1}D elements: Gmsh saves only those that are in physical groups`;
    return inputError({
      code: "mesh/loose-face",
      span: override?.span ?? span,
      message: override
        ? `this statement makes ${names[0]} a region of faces, but they border no cell`
        : `${names[0]} is read as faces, but they border no cell`,
      help: override
        ? `by its dimension ${names[0]} is not a face region; "associatedwith(${names[0]})" gives the faces of cells`
        : `put the ${dimensionWords[dimension + 1]} next to it in a physical group, ` +
          `or declare CELL_REGION ${names[0]} if it is a domain of its own`,
      notes: [`the first is ${element}`, ...(hasHigher ? [] : [unsaved])],
    });
  }
}
