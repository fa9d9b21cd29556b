import type { Shape } from "../common/shape-cache.js";

/** What a kernel is centred on. For `ownElements` the entries are a cell's own faces or nodes. */
export const Centre = { face: 0, boundaryFace: 1, cell: 2, boundaryCell: 3, node: 4, ownElements: 5 } as const;
export type Centre = (typeof Centre)[keyof typeof Centre];

const touchingTag = 2 * 2 + 1;

/** The entries of a mask in local coordinates: all that their weights depend on, besides the options. */
export class Neighbourhood implements Shape {
  centre: Centre = Centre.face;
  dimension = 0;
  count = 0;
  layers = 0;
  layerEnd: readonly number[] = [];
  x = new Float64Array(0);
  /** Twice the entry's layer, plus its mark. See `mark`. */
  tag = new Int32Array(0);
  /** At a boundary face or boundary cell, the entry of the domain cell behind it. */
  owner = 0;
  /** Bit 0 asks for the average, and bit c for the derivative along local axis c. */
  wanted = 0;
  /** Whether the axes are arbitrary, so that no direction may be stretched. */
  isotropic = false;

  get kind(): number {
    return this.wanted | (this.centre << 4) | (this.dimension << 7) | (this.isotropic ? 512 : 0);
  }

  setLayers(layerEnd: readonly number[], layers: number): void {
    this.layerEnd = layerEnd;
    this.layers = layers;
    this.count = layerEnd[layers];
    if (this.count > this.tag.length) {
      this.tag = new Int32Array(2 * this.count);
      this.x = new Float64Array(6 * this.count);
    }
    for (let layer = 1; layer <= layers; layer++) {
      for (let i = layerEnd[layer - 1]; i < layerEnd[layer]; i++) this.tag[i] = 2 * layer;
    }
  }

  /** Marked are the cells of layer 2 that touch a face, and the owner of a boundary face or boundary cell. */
  mark(entry: number): void {
    this.tag[entry] |= 1;
  }

  /** The rank κ of an entry in the kernel `c`: the higher it is, the less the entry counts. */
  rank(entry: number, c: number): number {
    const layer = this.tag[entry] >> 1;
    if (layer > 2) return layer - 1;
    if (this.centre <= Centre.boundaryFace) return c < 2 ? layer - 1 : this.tag[entry] === touchingTag ? 0 : 1;
    if (this.centre === Centre.cell) return 2 - layer;
    return this.centre === Centre.boundaryCell ? 0 : layer - 1;
  }
}
