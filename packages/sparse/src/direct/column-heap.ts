/** A binary heap of columns, nearest first. A column may be in it more than once. */
export class ColumnHeap {
  size = 0;
  private readonly distances: number[] = [];
  private readonly columns: number[] = [];

  get nearestDistance(): number {
    return this.distances[0];
  }

  push(distance: number, column: number): void {
    const { distances, columns } = this;
    let at = this.size++;
    distances[at] = distance;
    columns[at] = column;
    while (at > 0 && distances[(at - 1) >> 1] > distance) {
      const parent = (at - 1) >> 1;
      distances[at] = distances[parent];
      columns[at] = columns[parent];
      at = parent;
    }
    distances[at] = distance;
    columns[at] = column;
  }

  pop(): number {
    const { distances, columns } = this;
    const nearest = columns[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && distances[child + 1] < distances[child]) child++;
      if (distances[child] >= distances[last]) break;
      distances[at] = distances[child];
      columns[at] = columns[child];
      at = child;
    }
    distances[at] = distances[last];
    columns[at] = columns[last];
    return nearest;
  }
}
