import { clipLimit, type Scene } from "./build-surface.js";
import type { Surface } from "./surface.js";
import type { ViewField } from "./view-data.js";
import { cross, plus, pointAt, type Vector, withLength } from "./viewpoint.js";

const ARROWS_ACROSS = 44;
/**
 * Arrows are drawn this share of the diagonal nearer to the eye, so that one that dips into a surface is seen
 * whole.
 */
export const ARROW_LIFT = 0.5 / ARROWS_ACROSS;
const HEAD_LENGTH = 0.32;
const HEAD_WIDTH = 0.14;

/** Arrows are drawn for vectors at cells. */
export function hasArrows(field: ViewField): boolean {
  return field.centring === "cell" && field.components.length === 3;
}

/** Both ends of the three lines of each arrow. However fine the mesh, arrows are evenly spread and the longest fits. */
export function arrowLines(scene: Scene, surface: Surface, { components }: ViewField): Float32Array {
  const { viewpoint } = scene;
  const spacing = viewpoint.diagonal / Math.min(ARROWS_ACROSS, 1.5 * Math.sqrt(surface.cells.length));
  const arrows = evenlySpread(scene, surface, spacing)
    .map((triangle) => ({
      triangle,
      vector: components.map((values) => values[surface.cells[triangle]] ?? 0) as Vector,
    }))
    .filter(({ vector }) => vector.every(Number.isFinite));
  const longest = arrows.reduce((length, { vector }) => Math.max(length, Math.hypot(...vector)), 0);
  const points = arrows.flatMap(({ triangle, vector }) => {
    const shaft = plus([0, 0, 0], vector, spacing / (longest || 1));
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(surface.positions, 3 * triangle + k));
    const side = withLength(cross(shaft, cross(plus(b, a, -1), plus(c, a, -1))), HEAD_WIDTH * Math.hypot(...shaft));
    const tip = plus(centreOf(surface, triangle), shaft, 0.5);
    const neck = plus(tip, shaft, -HEAD_LENGTH);
    return [plus(tip, shaft, -1), tip, plus(neck, side), tip, plus(neck, side, -1), tip];
  });
  return Float32Array.from(points.flat());
}

function centreOf({ positions }: Surface, triangle: number): Vector {
  const mean = (k: number) => (positions[k] + positions[k + 3] + positions[k + 6]) / 3;
  return [mean(9 * triangle), mean(9 * triangle + 1), mean(9 * triangle + 2)];
}

/** In each box of a lattice, the triangle nearest to its middle. */
function evenlySpread({ viewpoint, slice }: Scene, surface: Surface, spacing: number): number[] {
  const nearest = new Map<number, { triangle: number; distance: number }>();
  for (let triangle = 0; triangle < surface.cells.length; triangle++) {
    const centre = centreOf(surface, triangle);
    if (slice && centre[slice.axis] > clipLimit(slice, viewpoint)) continue;
    let box = 0;
    let distance = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = (centre[axis] - viewpoint.centre[axis]) / spacing;
      box = 2 * ARROWS_ACROSS * box + Math.round(place);
      distance += (place - Math.round(place)) ** 2;
    }
    if (distance < (nearest.get(box)?.distance ?? Infinity)) nearest.set(box, { triangle, distance });
  }
  return Array.from(nearest.values(), ({ triangle }) => triangle);
}
