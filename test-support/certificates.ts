// Files whose laws and certificates are written out, so that no search has a say.

export const interval = (low, high) => ({ A: [[1], [-1]], b: [high, -low] });

/** Of a law on one state, whose cost is the state's square. */
export const region = (low, high, gain, offset = 0) => ({
  ...interval(low, high),
  F: [[gain]],
  g: [offset],
  value: { P: [[1]], q: [0], r: 0 },
});

export const converges = (V, rate = 0.9) => ({ claim: "converges", method: "given", rate, function: V });

/** Of the plant x+ = x + u. */
export const loopOf = (regions, certificate, { kind = "regions", constraints = {} } = {}) => ({
  format: "polylaw/controller",
  version: 1,
  problem: {
    model: { A: [[1]], B: [[1]] },
    cost: { Q: 1, R: 1, P: 1 },
    horizon: 1,
    constraints,
    domain: { min: -1e12, max: 1e12 },
  },
  law: { kind, regions },
  certificate,
});

export const systemOf = (system, certificate, domain?) => ({
  format: "polylaw/certificate",
  version: 1,
  system,
  ...(domain && { domain }),
  certificate,
});
