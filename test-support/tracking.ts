// Small tracking problems, and a plant that is simulated with none of the product's code.

/** x+ = x + u, whose steps are slowed by its bounds. */
export const integrator = {
  model: { A: [[1]], B: [[1]] },
  tracking: true,
  cost: { Q: 1, R: 2 },
  horizon: 2,
  constraints: { u: { min: -0.5, max: 0.5 } },
  domain: { x: { min: -2, max: 2 }, reference: { min: -2, max: 2 } },
};

/** A lag with an unknown load at its input. */
export const lag = {
  model: { A: [[0.8]], B: [[0.4]] },
  tracking: true,
  offsetFree: true,
  cost: { Q: 1, R: 1 },
  horizon: { prediction: 5, control: 1 },
  constraints: { u: { min: -1, max: 1 } },
  domain: { x: { min: -3, max: 3 }, reference: { min: -1, max: 1 }, offset: { min: -1, max: 1 } },
};

export const cornersOf = ({ min, max }) =>
  min.reduce((all, low, j) => all.flatMap((corner) => [low, max[j]].map((end) => [...corner, end])), [[]]);

const times = (M, v) => M.map((row) => row.reduce((sum, entry, j) => sum + entry * v[j], 0));
const sum = (...terms) => terms.reduce((total, term) => total.map((entry, i) => entry + term[i]));
const scaled = (v, factor) => v.map((entry) => factor * entry);
const SUBSTEPS = 4;

/** A model with one input, which starts at its operating point. A continuous one is integrated by Runge and Kutta's method. */
export class SimulatedPlant {
  constructor(
    { A, B, C, D = C.map(() => [0]), delay = 0, time, sampleTime = 1, operatingPoint = {} },
    byMeasured = undefined,
  ) {
    const { x = A.map(() => 0), u = [0], y = C.map(() => 0) } = operatingPoint;
    Object.assign(this, {
      A,
      B,
      C,
      D,
      x0: x,
      u0: u,
      y0: y,
      byMeasured,
      sampleTime,
      isContinuous: time === "continuous",
    });
    this.lag = this.isContinuous ? delay / sampleTime : delay;
    this.x = x;
    this.inputs = [];
  }

  /** The deviation of the input that acts a share of the way through the last sample. */
  acting(share) {
    return [(this.inputs.at(-1 - Math.ceil(this.lag - share)) ?? this.u0[0]) - this.u0[0]];
  }

  /** It holds the input that last acted. */
  get y() {
    return sum(this.y0, times(this.C, sum(this.x, scaled(this.x0, -1))), times(this.D, this.acting(0.99)));
  }

  /** `load` is added to the input at the plant. */
  step([u], measured, [load = 0]) {
    this.inputs.push(u);
    const pushed = this.byMeasured ? times(this.byMeasured, measured) : scaled(this.x, 0);
    const map = (x, share) => sum(times(this.A, x), times(this.B, [this.acting(share)[0] + load]), pushed);
    let x = sum(this.x, scaled(this.x0, -1));
    if (!this.isContinuous) x = map(x, 0.5);
    for (let k = 0; k < 4 * SUBSTEPS && this.isContinuous; k++) {
      const [h, share] = [this.sampleTime / (4 * SUBSTEPS), (k + 0.5) / (4 * SUBSTEPS)];
      const k1 = map(x, share);
      const k2 = map(sum(x, scaled(k1, h / 2)), share);
      const k3 = map(sum(x, scaled(k2, h / 2)), share);
      const k4 = map(sum(x, scaled(k3, h)), share);
      x = sum(x, scaled(sum(k1, scaled(k2, 2), scaled(k3, 2), k4), h / 6));
    }
    this.x = sum(this.x0, x);
  }
}

/** A box of one entry. */
export const between = (low, high) => ({ min: [low], max: [high] });
