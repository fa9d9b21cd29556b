import { buildMesh, gridSource } from "@arbalest/mesh";
import { expect } from "vitest";

export const grid = (text, options?) => buildMesh([gridSource(text)], options);

/** Elements are [type, physical tag, ...nodes from 0], and names are [dimension, tag, name]. */
export function source(points, elements, names = [], name = "test.msh") {
  const nodeStart = [0];
  for (const element of elements) nodeStart.push(nodeStart.at(-1) + element.length - 2);
  const msh = {
    nodeTags: Int32Array.from(points, (_, k) => k + 1),
    coordinates: Float64Array.from(points.flatMap(([x, y = 0, z = 0]) => [x, y, z])),
    elements: {
      type: Uint8Array.from(elements, ([type]) => type),
      tag: Int32Array.from(elements, (_, k) => k + 1),
      group: Int32Array.from(elements, ([, group]) => group),
      nodeStart: Int32Array.from(nodeStart),
      nodes: Int32Array.from(elements.flatMap((element) => element.slice(2))),
    },
    physicalNames: names.map(([dimension, tag, groupName]) => ({ dimension, tag, name: groupName })),
  };
  return { name, msh };
}

/** Points from a string such as "0 0, 1 0". */
export const points = (text) => text.split(",").map((point) => point.trim().split(/\s+/).map(Number));
/** Elements from a string of the same form. */
export const elements = points;

export const vector = (values, k) => Array.from(values.subarray(3 * k, 3 * k + 3));
export const row = ({ rowStart, index }, k) => Array.from(index.subarray(rowStart[k], rowStart[k + 1]));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const group = (mesh, name) => mesh.groups.find((each) => each.name === name);

export function expectClose(actual, expected, digits = 12) {
  expect(Array.from(actual)).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error.diagnostics) return error.diagnostics[0];
    throw error;
  }
  throw new Error("nothing was refused");
}

/** Uniform on (0, 1), and the same on every run. */
export function seededRandom(seed = 1) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Moves each node that is inside the unit square or cube. */
export function jiggle(coordinates, dimension, amplitude) {
  const random = seededRandom(7);
  for (let at = 0; at < coordinates.length; at += 3) {
    const point = coordinates.subarray(at, at + dimension);
    if (point.every((x) => x > 0 && x < 1)) point.set(point.map((x) => x + amplitude * (random() - 0.5)));
  }
}
