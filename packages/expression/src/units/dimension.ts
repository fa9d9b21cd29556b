const BASE_UNITS = ["kg", "m", "s", "K", "mol", "A", "cd"] as const;

/** Exponents closer than this are equal, so that (m^(1/3))^3 is a length. */
const EXPONENT_TOLERANCE = 1e-6;

/** A product of powers of the seven SI base units. */
export class Dimension {
  static readonly one = Dimension.of({});
  static readonly length = Dimension.of({ m: 1 });
  static readonly time = Dimension.of({ s: 1 });

  private constructor(private readonly exponents: readonly number[]) {}

  static of(exponents: Partial<Record<(typeof BASE_UNITS)[number], number>>): Dimension {
    return new Dimension(BASE_UNITS.map((unit) => exponents[unit] ?? 0));
  }

  times(other: Dimension): Dimension {
    return new Dimension(this.exponents.map((exponent, k) => exponent + other.exponents[k]));
  }

  over(other: Dimension): Dimension {
    return this.times(other.power(-1));
  }

  power(n: number): Dimension {
    return new Dimension(this.exponents.map((exponent) => exponent * n));
  }

  equals(other: Dimension): boolean {
    return this.over(other).exponents.every((exponent) => Math.abs(exponent) < EXPONENT_TOLERANCE);
  }

  /** In base units, as `parseUnits` reads them: `kg/(m.s^3)`. */
  toString(): string {
    const [above, below] = [1, -1].map((sign) =>
      BASE_UNITS.flatMap((unit, k) => {
        const exponent = Number((sign * this.exponents[k]).toFixed(7));
        return exponent > 0 ? [exponent === 1 ? unit : `${unit}^${exponent}`] : [];
      }),
    );
    const numerator = above.join(".") || "1";
    if (below.length === 0) return numerator;
    return below.length === 1 ? `${numerator}/${below[0]}` : `${numerator}/(${below.join(".")})`;
  }
}
