/** Distinct elements, in the order in which they were added. */
export class Selection {
  readonly mask: Uint8Array;
  private readonly list: Int32Array;
  count = 0;

  /** @param allowed nonzero for the elements that may be added; others are passed over */
  constructor(
    elementCount: number,
    private readonly allowed?: Uint8Array,
  ) {
    this.mask = new Uint8Array(elementCount);
    this.list = new Int32Array(elementCount);
  }

  /** The members so far. Later additions do not show in it. */
  get members(): Int32Array {
    return this.list.subarray(0, this.count);
  }

  add(element: number): void {
    if (this.mask[element] || this.allowed?.[element] === 0) return;
    this.mask[element] = 1;
    this.list[this.count++] = element;
  }

  addAll(elements: Int32Array, test?: (element: number) => boolean): void {
    for (let k = 0; k < elements.length; k++) if (!test || test(elements[k])) this.add(elements[k]);
  }

  keep(test: (element: number) => boolean): void {
    const { list, mask } = this;
    let kept = 0;
    for (let k = 0; k < this.count; k++) {
      if (test(list[k])) list[kept++] = list[k];
      else mask[list[k]] = 0;
    }
    this.count = kept;
  }
}
