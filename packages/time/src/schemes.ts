import type { TimeScheme } from "@arbalest/input";

/**
 * Every stage of every scheme has one form: ddt(e) = coefficient · (e − base), where
 *
 *     base = eₙ + Σ earlier[j] (eₙ₋₁₋ⱼ − eₙ) + carried · (the last step's rate) + Σ stages[i] · (stage i's rate)
 *
 * Written so, a constant has no derivative whatever the round-off in the weights.
 */
export interface StageRule {
  readonly coefficient: number;
  readonly earlier?: readonly number[];
  readonly carried?: number;
  readonly stages?: readonly number[];
}

export interface Stage extends StageRule {
  /** The stage's time, as a fraction of the step. */
  readonly fraction: number;
  /** For explicit schemes: the rule for the inner derivative of d2dt2, which is part of the state and is not lagged. */
  readonly inner?: StageRule;
}

export interface StepPlan {
  readonly stages: readonly Stage[];
  /** The stage whose rate the next step needs, if any. */
  readonly carry?: number;
}

export interface Scheme {
  readonly order: number;
  /** How many past values a step reads. */
  readonly levels: number;
  /** All terms but the time derivatives are taken from the stage before. */
  readonly explicit: boolean;
  /** The greatest ratio of a step to the one before that keeps the scheme stable. */
  readonly greatestGrowth: number;
  /** `past` holds the sizes of the steps already made, latest first. */
  plan(size: number, past: readonly number[]): StepPlan;
  /** A step that needs no history, and has more than one stage. */
  opening(size: number): StepPlan;
  /**
   * The local error as a multiple of (new value − its extrapolation), when the extrapolation is from the past values
   * at these distances before the new time.
   */
  errorFactor(distances: readonly number[]): number;
}

// Rows of the Butcher tables of L-stable, stiffly accurate, singly diagonally implicit Runge-Kutta methods:
// orders 2 and 3 of Alexander (1977), and order 4 of Hairer and Wanner (1996).
const gamma2 = 1 - Math.SQRT1_2;
const gamma3 = 0.435866521508459;
const rungeKuttaRows: Readonly<Record<number, readonly (readonly number[])[]>> = {
  2: [[gamma2], [1 - gamma2, gamma2]],
  3: [
    [gamma3],
    [(1 - gamma3) / 2, gamma3],
    [-(6 * gamma3 ** 2 - 16 * gamma3 + 1) / 4, (6 * gamma3 ** 2 - 20 * gamma3 + 5) / 4, gamma3],
  ],
  4: [
    [1 / 4],
    [1 / 2, 1 / 4],
    [17 / 50, -1 / 25, 1 / 4],
    [371 / 1360, -137 / 2720, 15 / 544, 1 / 4],
    [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
  ],
};

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function rungeKutta(order: number, size: number): Stage[] {
  return rungeKuttaRows[Math.max(order, 2)].map((row, stage, rows) => ({
    fraction: stage === rows.length - 1 ? 1 : sum(row),
    coefficient: 1 / (row[stage] * size),
    stages: row.slice(0, stage).map((weight) => weight * size),
  }));
}

/** How long before the end of a step of this size each of the last `count` values was. */
export function distancesBack(size: number, past: readonly number[], count: number): number[] {
  return Array.from({ length: count }, (_, level) => size + sum(past.slice(0, level)));
}

/** The weights with which the values at these distances back are extrapolated to distance 0. */
export function extrapolationWeights(distances: readonly number[]): number[] {
  return distances.map((own, j) =>
    distances.reduce((weight, d, k) => (k === j ? weight : (weight * d) / (d - own)), 1),
  );
}

/** The slope at the new time of the polynomial through the new value and the past ones. */
function backwardDifference(distances: readonly number[]): Stage {
  const coefficient = sum(distances.map((distance) => 1 / distance));
  const weights = extrapolationWeights(distances).map((weight, j) => weight / distances[j] / coefficient);
  return { fraction: 1, coefficient, earlier: weights.slice(1) };
}

function backwardErrorFactor(distances: readonly number[]): number {
  const coefficient = sum(distances.slice(0, -1).map((distance) => 1 / distance));
  return 1 / (coefficient * distances[distances.length - 1]);
}

/** The trapezoidal rule errs by h³ u‴ / 12, and the extrapolation by d₀ d₁ d₂ u‴ / 6. */
function trapezoidalErrorFactor(distances: readonly number[]): number {
  const [size, second, third] = distances;
  return distances.length < 3 ? backwardErrorFactor(distances) : (size * size) / (2 * second * third);
}

function backward(order: number, greatestGrowth: number): Scheme {
  const opening = (size: number): StepPlan => ({ stages: rungeKutta(order, size) });
  return {
    order,
    levels: order,
    explicit: false,
    greatestGrowth,
    opening,
    plan: (size, past) =>
      past.length + 1 < order ? opening(size) : { stages: [backwardDifference(distancesBack(size, past, order))] },
    errorFactor: backwardErrorFactor,
  };
}

const trapezoidal = (size: number): StageRule => ({ coefficient: 2 / size, carried: size / 2 });

/** Its first step also damps the stiff modes of rough initial data, which the trapezoidal rule never would. */
const crankNicolson: Scheme = {
  order: 2,
  levels: 1,
  explicit: false,
  greatestGrowth: 2,
  opening: (size) => ({ stages: rungeKutta(2, size), carry: 1 }),
  plan: (size, past) =>
    past.length === 0 ? crankNicolson.opening(size) : { stages: [{ fraction: 1, ...trapezoidal(size) }], carry: 0 },
  errorFactor: trapezoidalErrorFactor,
};

/** An Adams-Bashforth predictor and a trapezoidal corrector. With a `ratio` of 0 it is Heun's method. */
function predictorCorrector(size: number, ratio: number): StepPlan {
  const inner = trapezoidal(size);
  const predictor = { fraction: 1, coefficient: 1 / (size * (1 + ratio / 2)), carried: (-size * ratio) / 2, inner };
  return { stages: [predictor, { fraction: 1, coefficient: 2 / size, stages: [size / 2], inner }], carry: 0 };
}

const explicitBase = {
  levels: 1,
  explicit: true,
  greatestGrowth: 2,
  opening: (size: number) => predictorCorrector(size, 0),
};

/** Before an explicit scheme's first step: holds everything that has a time derivative, and solves for the rest. */
export function settlingStage(size: number): Stage {
  return { fraction: 0, coefficient: 1 / size, inner: { coefficient: 1 / size, carried: -size } };
}

export function schemeNamed(name: TimeScheme): Scheme {
  switch (name) {
    case "euler":
      return backward(1, 2);
    case "bdf2":
      return backward(2, 2);
    case "bdf3":
      return backward(3, 1.5);
    case "bdf4":
      return backward(4, 1.25);
    case "cranknicolson":
      return crankNicolson;
    case "explicit":
      return {
        ...explicitBase,
        order: 1,
        plan: (size) => ({ stages: [{ fraction: 1, coefficient: 1 / size }] }),
        errorFactor: backwardErrorFactor,
      };
    case "pc2":
      return {
        ...explicitBase,
        order: 2,
        plan: (size, past) => predictorCorrector(size, past.length > 0 ? size / past[0] : 0),
        errorFactor: trapezoidalErrorFactor,
      };
  }
}
