import type { MatrixLayout } from "@arbalest/sparse";

/** Where the rows and columns stand in PETSc's matrix. Every process works out the same places for itself. */
export interface Distribution {
  /** The place of each column. A process's places are consecutive, and as many as its rows. */
  readonly placeOfColumn: Int32Array;
  /** Where each rank's places start, and where the last one's end. */
  readonly placeStart: Int32Array;
  readonly firstPlace: number;
  /** The row and the column at each of this process's places. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/**
 * Pairs each row with a column by the layout alone: the k-th of a cell with the k-th of the same cell, then those left
 * on one process with each other, and then any that are still left. Global rows belong to rank 0.
 */
export function distribute(
  size: number,
  layout: MatrixLayout | undefined,
  cellOwner: Int32Array | undefined,
  { rank, size: rankCount }: { readonly rank: number; readonly size: number },
): Distribution {
  if (!layout) {
    const all = new Int32Array(size).map((_, index) => index);
    return { placeOfColumn: all, placeStart: Int32Array.of(0, size), firstPlace: 0, rows: all, columns: all };
  }
  const { slotOf, firstSlot } = orderCells(cellOwner ?? new Int32Array(layout.elementCount), rankCount);
  const rows = groupBySlot(layout.rowElement, slotOf);
  const columnAt = areEqual(layout.rowElement, layout.columnElement)
    ? rows.items
    : pairAll(rows, groupBySlot(layout.columnElement, slotOf), firstSlot);
  const placeOfColumn = new Int32Array(size);
  for (let place = 0; place < size; place++) placeOfColumn[columnAt[place]] = place;
  const placeStart = firstSlot.map((slot) => rows.start[slot]);
  const [from, to] = placeStart.subarray(rank);
  const own = { rows: rows.items.slice(from, to), columns: columnAt.slice(from, to) };
  return { placeOfColumn, placeStart, firstPlace: from, ...own };
}

/** The items of slot s are those from start[s] up to start[s + 1]. A row's position among the items is its place. */
interface Groups {
  readonly items: Int32Array;
  readonly start: Int32Array;
}

interface Unpaired {
  readonly places: number[];
  readonly columns: number[];
}

/** Gives the cells slots in order of rank. Cell c has slotOf[c + 1], so that the global "cell" −1 has slot 0. */
function orderCells(cellOwner: Int32Array, rankCount: number): { slotOf: Int32Array; firstSlot: Int32Array } {
  const firstSlot = new Int32Array(rankCount + 1);
  firstSlot[1] = 1;
  for (let cell = 0; cell < cellOwner.length; cell++) firstSlot[cellOwner[cell] + 1]++;
  for (let rank = 0; rank < rankCount; rank++) firstSlot[rank + 1] += firstSlot[rank];
  const next = firstSlot.slice();
  next[0] = 1;
  const slotOf = new Int32Array(cellOwner.length + 1);
  for (let cell = 0; cell < cellOwner.length; cell++) slotOf[cell + 1] = next[cellOwner[cell]]++;
  return { slotOf, firstSlot };
}

/** A stable counting sort of rows or columns, by the slots of their cells. */
function groupBySlot(cellOf: Int32Array, slotOf: Int32Array): Groups {
  const start = new Int32Array(slotOf.length + 2);
  for (let item = 0; item < cellOf.length; item++) start[slotOf[cellOf[item] + 1] + 2]++;
  for (let slot = 2; slot < start.length; slot++) start[slot] += start[slot - 1];
  const items = new Int32Array(cellOf.length);
  for (let item = 0; item < cellOf.length; item++) items[start[slotOf[cellOf[item] + 1] + 1]++] = item;
  return { items, start };
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** The column at each place. */
function pairAll(rows: Groups, columns: Groups, firstSlot: Int32Array): Int32Array {
  const columnAt = new Int32Array(rows.items.length);
  const left: Unpaired = { places: [], columns: [] };
  for (let rank = 0; rank + 1 < firstSlot.length; rank++) {
    const rest = pairOff(pairWithinSlots(rows, columns, firstSlot[rank], firstSlot[rank + 1], columnAt), columnAt);
    for (const place of rest.places) left.places.push(place);
    for (const column of rest.columns) left.columns.push(column);
  }
  pairOff(left, columnAt);
  return columnAt;
}

function pairWithinSlots(rows: Groups, columns: Groups, from: number, to: number, columnAt: Int32Array): Unpaired {
  const left: Unpaired = { places: [], columns: [] };
  for (let slot = from, place = rows.start[from], k = columns.start[from]; slot < to; slot++) {
    while (place < rows.start[slot + 1] && k < columns.start[slot + 1]) columnAt[place++] = columns.items[k++];
    while (place < rows.start[slot + 1]) left.places.push(place++);
    while (k < columns.start[slot + 1]) left.columns.push(columns.items[k++]);
  }
  return left;
}

/** Pairs them in order, and returns the surplus. */
function pairOff({ places, columns }: Unpaired, columnAt: Int32Array): Unpaired {
  const count = Math.min(places.length, columns.length);
  for (let k = 0; k < count; k++) columnAt[places[k]] = columns[k];
  return { places: places.slice(count), columns: columns.slice(count) };
}
