// Random problems whose inputs have levels, and their optimum by enumeration. It shares no code with Polylaw's lowering.
import { referenceQp } from "./reference-qp.js";

const range = (count) => [...Array(count).keys()];
const sum = (list) => list.reduce((total, entry) => total + entry, 0);
const dot = (a, b) => sum(a.map((entry, j) => entry * b[j]));

/** A problem that has each key by chance, and the same as plain numbers. With `isDiscrete` false, no input has levels. */
export function randomCase(random, isDiscrete = true) {
  const chance = (share) => random() < share;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const near = (size) => Math.round(size * (2 * random() - 1) * 1000) / 1000;
  const matrix = (rows, columns, size) => range(rows).map(() => range(columns).map(() => near(size)));
  const [n, m] = [pick([1, 2]), pick([1, 1, 2])];
  const some = () =>
    pick([
      [0, 1],
      [-1, 0, 1],
      [-0.3, 0.1, 0.7],
    ]);
  const values = isDiscrete ? [some(), ...(m > 1 ? [pick([null, null, [0, 1]])] : [])] : range(m).map(() => null);
  const isMixed = values.includes(null);
  const norm = isMixed ? 2 : pick([2, 2, 1, "inf"]);
  const [tracking, hasModes] = [chance(0.4), !isMixed && m === 1 && chance(0.3)];
  const delay = chance(0.3) ? (m > 1 && chance(0.5) ? [0, 1] : range(m).map(() => 1)) : undefined;
  const N = delay ? 3 : pick([2, 3]);
  const shape = pick([{}, {}, { control: N - 1 }, { blocks: [1, N - 1] }]);
  const timeVarying = !shape.control && !shape.blocks && !delay && chance(0.2);
  const point = chance(0.5) ? { x: matrix(1, n, 5)[0], u: matrix(1, m, 0.5)[0], y: [near(3)] } : undefined;
  const rest = point ?? { x: range(n).map(() => 0), u: range(m).map(() => 0), y: [0] };
  const plant = () => ({
    A: matrix(n, n, 0.3).map((row, i) => row.with(i, row[i] + 0.6)),
    B: matrix(n, m, 0.4).map((row) => row.map((entry) => entry + 0.6)),
  });
  const modes = hasModes ? [plant(), plant()] : [plant()];
  const [C, D] = [
    [range(n).map((j) => (j === 0 ? 1 : near(1)))],
    !delay && chance(0.25) ? matrix(1, m, 0.5) : undefined,
  ];
  const weights = { u: pick([0.3, 0.05, 0]), du: pick([0, 0, 0.2]) };
  if (isMixed && weights.u === 0) weights.du = 0.1;
  const [rate, limit] = [chance(0.35) ? 1 : undefined, chance(0.5) ? 1.5 : undefined];
  const soft = limit && chance(0.4) ? 10 : undefined;
  const side = (sign) => ({ [sign]: range(n).map((j) => (j === 0 ? rest.x[0] : null)) });
  const around = (centre, size) => ({ min: centre.map((own) => own - size), max: centre.map((own) => own + size) });
  const P = pick([0, 2]);
  const problem = {
    model: {
      ...(hasModes
        ? { modes: modes.map((mode, k) => ({ ...mode, region: side(k === 0 ? "max" : "min") })) }
        : modes[0]),
      C,
      D,
      delay,
      operatingPoint: point,
    },
    tracking,
    timeVarying,
    cost: { norm, Q: 1, ...weights, P },
    horizon: { prediction: N, ...shape },
    constraints: {
      u: { min: -1, max: 1, values },
      ...(rate && { du: { min: -rate, max: rate } }),
      ...(limit && { x: { ...around(rest.x, limit), [norm === 2 ? "soft" : "softLinear"]: soft } }),
    },
    domain: { x: around(rest.x, 2), ...(tracking && { reference: around(rest.y, 2) }) },
  };
  const lags = delay ?? range(m).map(() => 0);
  const lead = hasModes ? 0 : Math.min(...lags);
  const hasPrevious = tracking || rate || weights.du > 0 || lags.some((lag) => lag > lead);
  const moves = range(N).map((k) => (shape.blocks ? Math.min(k, 1) : Math.min(k, (shape.control ?? N) - 1)));
  // Without levels or tracking, the input after the control horizon is the operating point's.
  const rests = (k) => !isDiscrete && !tracking && k >= (shape.control ?? N);
  const data = {
    n,
    m,
    N,
    values,
    norm,
    tracking,
    modes,
    C,
    D,
    weights,
    rate,
    limit,
    soft,
    P,
    rest,
    lags,
    lead,
    moves,
    rests,
  };

  /** A state of the loop, at which the previous input is a level unless `isBetween`. */
  const start = (isBetween) => ({
    x: rest.x.map((own) => own + 1.9 * (2 * random() - 1)),
    previous: values.map((own) => (!own ? near(1) : isBetween ? own[0] + random() * (own.at(-1) - own[0]) : pick(own))),
    reference: [rest.y[0] + near(2)],
  });
  const parameterOf = ({ x, previous, reference }) => [
    ...(lead > 0 ? nextOf(data, x, previous) : x),
    ...(hasPrevious ? previous : []),
    ...(tracking ? reference : []),
    ...(timeVarying ? [0] : []),
  ];
  const optionsOf = ({ x, previous, reference }) => ({
    from: x,
    ...((hasPrevious || delay) && { previous }),
    ...(tracking && { reference }),
  });
  const isInDomain = (from) => parameterOf(from).every((entry, j) => j >= n || Math.abs(entry - rest.x[j]) < 2);
  return { problem, data, start, parameterOf, optionsOf, isInDomain };
}

function nextOf({ modes, rest }, x, u) {
  const { A, B } = modes[x[0] <= rest.x[0] ? 0 : modes.length - 1];
  const [dx, du] = [x.map((own, j) => own - rest.x[j]), u.map((own, i) => own - rest.u[i])];
  return A.map((row, j) => rest.x[j] + dot(row, dx) + dot(B[j], du));
}

/** The run under some inputs: its cost without any slack's, and the excess of each hard row and each soft one. */
export function runOf(data, { x: first, previous, reference }, inputs) {
  const { N, norm, tracking, C, D, weights, rate, limit, soft, P, rest, lags } = data;
  const sized = (weight, signal) =>
    weight *
    (norm === 2 ? dot(signal, signal) : norm === 1 ? sum(signal.map(Math.abs)) : Math.max(...signal.map(Math.abs)));
  const minus = (a, b) => a.map((entry, j) => entry - b[j]);
  const both = (signal, bound) => signal.flatMap((entry) => [entry - bound, -entry - bound]);
  const [states, outputs, hard, loose] = [[first], [], [], []];
  let cost = 0;
  for (let k = 0; k <= N; k++) {
    const [x, u] = [states[k], inputs[Math.min(k, N - 1)]];
    outputs.push([rest.y[0] + dot(C[0], minus(x, rest.x)) + (D ? dot(D[0], minus(u, rest.u)) : 0)]);
    cost += sized(k < N ? 1 : P, tracking ? minus(outputs[k], reference) : minus(x, rest.x));
    if (limit && k > Math.min(...lags)) (soft ? loose : hard).push(...both(minus(x, rest.x), limit));
    if (k === N) break;
    const move = minus(u, inputs[k - 1] ?? previous);
    cost += sized(weights.u, minus(u, rest.u)) + sized(weights.du, move);
    hard.push(...both(u, 1), ...(rate ? both(move, rate) : []));
    states.push(
      nextOf(
        data,
        x,
        lags.map((lag, i) => (inputs[k - lag] ?? previous)[i]),
      ),
    );
  }
  const slack = Math.max(0, ...loose);
  return { states, outputs, cost, hard, loose, slack, total: cost + (soft ?? 0) * (norm === 2 ? slack ** 2 : slack) };
}

/** The best inputs for one sequence of levels. The cost is a quadratic in the rest, so differences give its matrices. */
function completed(data, from, sequence) {
  const { values, moves, soft, rests, rest } = data;
  const free = values.flatMap((own, i) => (own ? [] : i));
  const size = free.length * sequence.length;
  const inputsOf = (z) =>
    moves.map((move, k) =>
      rests(k) ? rest.u : sequence[move].map((level, i) => level ?? z[move * free.length + free.indexOf(i)]),
    );
  if (size === 0) return inputsOf([]);
  const at = (...axes) => runOf(data, from, inputsOf(range(size).map((j) => axes.filter((axis) => axis === j).length)));
  const [base, units] = [at(), range(size).map((j) => at(j))];
  const H = units.map((own, i) => units.map((other, j) => at(i, j).cost - own.cost - other.cost + base.cost));
  const rows = (name, slack) => base[name].map((value, r) => [...units.map((own) => own[name][r] - value), slack]);
  const answer = referenceQp({
    H: [...H.map((row) => [...row, 0]), [...range(size).map(() => 0), 2 * (soft ?? 1)]],
    f: [...units.map((own, i) => own.cost - base.cost - H[i][i] / 2), 0],
    G: [...rows("hard", 0), ...rows("loose", -1)],
    w: [...base.hard, ...base.loose].map((value) => 1e-12 - value),
  });
  return answer && inputsOf(answer.z);
}

/** Each feasible sequence of levels with its best inputs, from the cheapest. */
export function enumerated(data, from) {
  const product = (lists) =>
    lists.reduce((heads, list) => heads.flatMap((head) => list.map((own) => [...head, own])), [[]]);
  const choices = product(data.values.map((own) => own ?? [null]));
  return product(range(Math.max(...data.moves) + 1).map(() => choices))
    .flatMap((sequence) => {
      const inputs = completed(data, from, sequence);
      const run = inputs && runOf(data, from, inputs);
      return run && Math.max(...run.hard) <= 1e-9 ? { inputs, cost: run.total } : [];
    })
    .sort((first, second) => first.cost - second.cost);
}
