import type { Mesh, Stencil } from "../mesh.js";
import { Image, ImageList, squaredSlack } from "./image-list.js";
import { nodeCells } from "./node-cells.js";

/** Lists the cells near one element at a time, with their images through glue. Each call overwrites `images`. */
export class Neighbourhood {
  readonly images: ImageList;
  private readonly image = new Image();
  /** The nodes of the central element, as a list and as marks. */
  private centralNodes: Int32Array = new Int32Array(8);
  private centralCount = 0;
  private readonly isCentral: Uint8Array;
  private cellsOfNodes: Stencil | undefined;

  constructor(private readonly mesh: Mesh) {
    this.images = new ImageList(mesh);
    this.isCentral = new Uint8Array(mesh.nodeCount);
  }

  /** The cell across each face, after the cell itself if that is wanted. */
  acrossFaces(cell: number, withSelf: boolean): void {
    const { images, image, mesh } = this;
    const { rowStart, index } = mesh.cellFaces;
    images.count = 0;
    if (withSelf) images.push(image.reset(cell));
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      image.reset(cell).cross(mesh, index[k]);
      images.push(image);
    }
  }

  /** The down cell, then the up cell. */
  besideFace(face: number): void {
    const { images, image, mesh } = this;
    images.count = 0;
    images.push(image.reset(mesh.faceDown[face]));
    image.cross(mesh, face);
    images.push(image);
  }

  aroundCell(cell: number): void {
    this.images.count = 0;
    this.images.push(this.image.reset(cell));
    this.markRow(this.mesh.cellNodes, cell);
    this.spread();
  }

  aroundFace(face: number): void {
    this.besideFace(face);
    this.markRow(this.mesh.faceNodes, face);
    this.spread();
  }

  /** Cells of every domain count here, so the search starts from all that have the node. */
  atNode(node: number): void {
    this.cellsOfNodes ??= nodeCells(this.mesh);
    const { rowStart, index } = this.cellsOfNodes;
    this.images.count = 0;
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) this.images.push(this.image.reset(index[k]));
    if (!this.mesh.glue) return;
    this.centralNodes[0] = node;
    this.centralCount = 1;
    this.spread();
  }

  private markRow({ rowStart, index }: Stencil, row: number): void {
    this.centralCount = rowStart[row + 1] - rowStart[row];
    if (this.centralCount > this.centralNodes.length) this.centralNodes = new Int32Array(this.centralCount);
    for (let k = 0; k < this.centralCount; k++) this.centralNodes[k] = index[rowStart[row] + k];
  }

  /** Adds, breadth first, the cells that touch a central node and are reached through the faces of such cells. */
  private spread(): void {
    const { images, image, mesh, isCentral, centralNodes } = this;
    const { rowStart, index } = mesh.cellFaces;
    for (let k = 0; k < this.centralCount; k++) isCentral[centralNodes[k]] = 1;
    for (let entry = 0; entry < images.count; entry++) {
      const cell = images.cell[entry];
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        images.read(entry, image).cross(mesh, index[k]);
        if (!images.has(image) && this.touchesCentre(image)) images.push(image);
      }
    }
    for (let k = 0; k < this.centralCount; k++) isCentral[centralNodes[k]] = 0;
  }

  private touchesCentre(image: Image): boolean {
    const { rowStart, index } = this.mesh.cellNodes;
    const slack = image.flags === 0 ? 0 : squaredSlack(this.mesh, image.cell);
    for (let k = rowStart[image.cell]; k < rowStart[image.cell + 1]; k++) {
      if (image.flags === 0 ? this.isCentral[index[k]] : this.standsOnCentralNode(image, index[k], slack)) return true;
    }
    return false;
  }

  private standsOnCentralNode(image: Image, node: number, slack: number): boolean {
    const { nodeX } = this.mesh;
    for (let k = 0; k < this.centralCount; k++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += (image.place(nodeX[3 * node + axis], axis) - nodeX[3 * this.centralNodes[k] + axis]) ** 2;
      }
      if (squared <= slack) return true;
    }
    return false;
  }
}
