import { AMBIENT_LIGHT, COLOUR_COUNT, NO_VALUE_COLOUR } from "../scene/colours.js";
import type { Range } from "../scene/scalars.js";
import { NO_VALUE } from "../scene/surface.js";

/** Points on the screen, each as column, row, nearness to the eye (all in pixels), and distance beyond the slice. */
export type ScreenPoints = Float32Array;

/** An image with a depth for each pixel, so that nearer things hide farther ones whatever the order of drawing. */
export class Raster {
  /** Red, green and blue of each pixel, row by row. */
  readonly pixels: Uint8ClampedArray;
  private readonly nearness: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8ClampedArray(3 * width * height).fill(255);
    this.nearness = new Float32Array(width * height).fill(-Infinity);
  }

  /** @param values one for each point, three points to a triangle */
  fillTriangles(
    points: ScreenPoints,
    values: Float32Array,
    [low, high]: Range,
    colours: Uint8Array,
    shaded: boolean,
  ): void {
    const levels = values.map((value) =>
      value < NO_VALUE / 2 ? Number.NaN : (COLOUR_COUNT * (value - low)) / (high - low),
    );
    for (let first = 0; first < values.length; first += 3) this.fillTriangle(points, levels, first, colours, shaded);
  }

  /** @param lift in pixels: how far behind a surface a line may be and still show */
  drawLines(points: ScreenPoints, colour: readonly number[], opacity: number, thickness: number, lift: number): void {
    const drawn = new Uint8Array(this.nearness.length);
    for (let a = 0; a < points.length; a += 8) {
      const steps = Math.ceil(Math.hypot(points[a + 4] - points[a], points[a + 5] - points[a + 1])) || 1;
      for (let step = 0; step <= steps; step++) {
        const along = (k: number) => points[a + k] + (step / steps) * (points[a + 4 + k] - points[a + k]);
        if (along(3) > 0) continue;
        for (let n = 0; n < thickness * thickness; n++) {
          const column = Math.round(along(0) - thickness / 2) + (n % thickness);
          const pixel = (Math.round(along(1) - thickness / 2) + Math.floor(n / thickness)) * this.width + column;
          if (column >= 0 && column < this.width && along(2) + lift >= this.nearness[pixel]) drawn[pixel] = 1;
        }
      }
    }
    const { pixels } = this;
    for (let k = 0; k < pixels.length; k++)
      if (drawn[Math.floor(k / 3)]) pixels[k] += opacity * (colour[k % 3] - pixels[k]);
  }

  private fillTriangle(
    p: ScreenPoints,
    levels: Float32Array,
    first: number,
    colours: Uint8Array,
    shaded: boolean,
  ): void {
    const [a, b, c] = [4 * first, 4 * first + 4, 4 * first + 8];
    const [ux, uy, uz] = [p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]];
    const [vx, vy, vz] = [p[c] - p[a], p[c + 1] - p[a + 1], p[c + 2] - p[a + 2]];
    const area = ux * vy - uy * vx;
    if (area === 0) return;
    const facing = shaded ? Math.abs(area) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area) : 1;
    const light = AMBIENT_LIGHT + (1 - AMBIENT_LIGHT) * facing;
    const span = (k: number, size: number) => [
      Math.max(0, Math.floor(Math.min(p[a + k], p[b + k], p[c + k]))),
      Math.min(size, Math.ceil(Math.max(p[a + k], p[b + k], p[c + k]))),
    ];
    const [[left, right], [top, bottom]] = [span(0, this.width), span(1, this.height)];
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        // The pixel's centre is a + s u + t v. The margin closes the cracks that rounding would leave between
        // triangles.
        const s = ((column + 0.5 - p[a]) * vy - (row + 0.5 - p[a + 1]) * vx) / area;
        const t = ((row + 0.5 - p[a + 1]) * ux - (column + 0.5 - p[a]) * uy) / area;
        if (Math.min(s, t, 1 - s - t) < -1e-4) continue;
        if (p[a + 3] + s * (p[b + 3] - p[a + 3]) + t * (p[c + 3] - p[a + 3]) > 0) continue;
        const level = levels[first] + s * (levels[first + 1] - levels[first]) + t * (levels[first + 2] - levels[first]);
        this.paint(row * this.width + column, p[a + 2] + s * uz + t * vz, level, colours, light);
      }
    }
  }

  private paint(pixel: number, nearness: number, level: number, colours: Uint8Array, light: number): void {
    if (nearness < this.nearness[pixel] - 1e-3) return;
    this.nearness[pixel] = nearness;
    const entry = 4 * Math.min(COLOUR_COUNT - 1, Math.max(0, Math.floor(level)));
    for (let k = 0; k < 3; k++) {
      this.pixels[3 * pixel + k] = light * (Number.isNaN(level) ? NO_VALUE_COLOUR[k] : colours[entry + k]);
    }
  }
}
