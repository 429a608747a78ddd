// The steps that a report tries on the whole controller, as its module would run them.
import { type AnyController, evaluate, hasDrift } from "@polylaw/controller/internal";
import { controlledOf, type Device, type StepSimulation, simulateDevice } from "@polylaw/device/internal";
import { worstOperations } from "@polylaw/laws/internal";
import {
  addScaled,
  endsOneSearch,
  type Frame,
  filled,
  InfeasibleError,
  largest,
  type Matrix,
  range,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import {
  constantsOf,
  delaysOf,
  earlierInputsOf,
  inputBoundsOf,
  normalFormOf,
  originOf,
  type ResolvedMpc,
} from "@polylaw/problem/internal";
import { type Range, rangeOf } from "../drawing/plot.js";
import type { ProvenBoxes } from "../pictures/boxes.js";
import { MOST_SUBSTEPS } from "../subjects/runs.js";
import { isHeldByConstraint } from "./constrained.js";
import { isAtRest, type Stretch, stretchOf } from "./stretch.js";

/** The samples given to each change. The second is for a loop that is not at rest after the first. */
const LENGTHS = [200, 1000];
const LEAST_LENGTH = 50;
/** Over the samples of one change, in worst-case operations, which few samples take. */
const MOST_OPERATIONS = 1e10;
const MOST_REFERENCES = 3;
/** A step whose end a constraint rules out is tried again at these shares of its size. */
const SHARES = [1, 1 / 4, 1 / 16];
/** As a share of each input's range. */
const LOAD = 0.1;

export interface Bench {
  readonly controller: AnyController;
  readonly problem: ResolvedMpc;
  readonly device: Device;
  /** The box around the law's domain. */
  readonly frame: Frame;
  /** The state that a regulator is started away from rest in. */
  readonly displaced: number;
  readonly proof?: ProvenBoxes;
  readonly watch: Watch;
}

/** A step in one reference; or for a regulator, a start with one state away from rest. */
export interface Step extends Stretch {
  /** Among the references, or the states. */
  readonly entry: number;
  readonly from: number;
  readonly to: number;
  /** The ends of larger steps, which a constraint kept the loop from. */
  readonly unreached: Vector;
}

export interface Experiments {
  readonly steps: readonly Step[];
  readonly load?: Stretch & { readonly size: Vector };
  /** Whether a plant of formulas was run as its linearisation. */
  readonly isLinearised: boolean;
}

interface Change {
  readonly state?: Vector;
  /** The references. */
  readonly before: Vector;
  readonly after: Vector;
  readonly load?: Vector;
}

/** To two digits of a size. */
function rounded(value: number, size: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.abs(size) / 5));
  return unit > 0 ? Number((unit * Math.round(value / unit)).toPrecision(12)) : value;
}

/** Half of the way to the farther end. */
const strideIn = ({ min, max }: Range, from: number): number =>
  (from - min > 1.01 * (max - from) ? min - from : max - from) / 2;

const sideOf = ({ centre, halfWidth }: Frame, j: number): Range => ({
  min: centre[j] - halfWidth[j],
  max: centre[j] + halfWidth[j],
});

/** The law's parameter at rest, with any variable bounds loose. */
export function parameterAt({ problem, frame }: Bench, rest: { x: Vector; u: Vector; reference: Vector }): Vector {
  const { layout, origin } = normalFormOf(problem);
  const constants = constantsOf(problem.domain);
  const moved = addScaled(rest.u, -1, origin.u);
  const past = earlierInputsOf(delaysOf(problem));
  return origin.parameter.map((own, j) => {
    if (j < layout.states) return rest.x[j];
    if (j < layout.delayed.start) return rest.u[j - layout.u.start];
    if (j < layout.reference.start) return own + moved[past[j - layout.delayed.start].input];
    if (j < layout.measured.start) return rest.reference[(j - layout.reference.start) % layout.reference.size];
    const bound = layout.variableBounds[j - layout.bounds.start];
    return constants[j] ?? (bound ? frame.centre[j] + 0.8 * bound.sign * frame.halfWidth[j] : own);
  });
}

export function restingReferenceOf(problem: ResolvedMpc): Vector {
  const { layout, origin } = normalFormOf(problem);
  return origin.parameter.slice(layout.reference.start, layout.reference.start + layout.reference.size);
}

/** Each load is toward the side on which its input has the more room to answer. */
function loadFor(problem: ResolvedMpc, inputs: Matrix): Vector {
  const { min, max } = inputBoundsOf(problem);
  return transpose(inputs).map((values, i) => {
    const [last, used] = [values[values.length - 1], rangeOf(values, 0)];
    const width = Number.isFinite(max[i] - min[i]) ? max[i] - min[i] : largest(values) && used.max - used.min;
    return Number((LOAD * width).toPrecision(2)) * (last - min[i] < 0.99 * (max[i] - last) ? -1 : 1);
  });
}

class Experimenter {
  private readonly lengths: Vector;

  constructor(
    private readonly bench: Bench,
    private readonly isLinearised: boolean,
  ) {
    const most = Math.max(LEAST_LENGTH, Math.floor(MOST_OPERATIONS / worstOperations(bench.device.whole.entries.step)));
    const isIntegrated = bench.problem.model.states && !isLinearised;
    this.lengths = [...new Set(LENGTHS.slice(0, isIntegrated ? 1 : 2).map((length) => Math.min(length, most)))];
  }

  /** The loop first comes to rest, if it does not start there. Its last stretch is that of the load, if there is one. */
  private async run({ state, before, after, load }: Change, length: number): Promise<Stretch> {
    const { problem, device, watch } = this.bench;
    const { layout, origin } = normalFormOf(problem);
    const startsAtRest =
      `${before} ${inputBoundsOf(problem).fallback}` === `${restingReferenceOf(problem)} ${origin.u}` &&
      !hasDrift(problem);
    const announced = state ? 0 : startsAtRest ? Math.ceil(length / 20) : length;
    const stepped = announced + (problem.tracking?.preview ?? 1) - 1;
    const loaded = stepped + length;
    const steps = load ? loaded + length : loaded;
    const reference = range(steps).map((k) => (k < stepped ? before : after));
    const bounds = parameterAt(this.bench, { ...origin, reference: before }).slice(layout.bounds.start);
    const options = {
      watch,
      steps,
      from: state,
      ...(layout.reference.size > 0 && { reference }),
      ...(bounds.length > 0 && { bounds }),
      ...(load && { load: range(loaded + 1).map((k) => (k < loaded ? filled(load.length) : load)) }),
    };
    const integration = { isLinearised: this.isLinearised, mostSubsteps: MOST_SUBSTEPS };
    const run: StepSimulation = await simulateDevice(problem, device, options, integration);
    return stretchOf(problem, run, { reference, bounds, start: load ? loaded : announced, end: steps });
  }

  private async toRest(change: Change, least = 0): Promise<Stretch> {
    for (const length of this.lengths.slice(0, -1).filter((own) => own >= least)) {
      const stretch = await this.run(change, length);
      if (stretch.hasDiverged || (stretch.wasAtRest && isAtRest(this.bench.problem, stretch))) return stretch;
    }
    return this.run(change, this.lengths[this.lengths.length - 1]);
  }

  private async referenceStep(before: Vector, entry: number, side: Range): Promise<[Step, Change]> {
    const unreached: number[] = [];
    for (;;) {
      const stride = SHARES[unreached.length] * strideIn(side, before[entry]);
      const to = rounded(before[entry] + stride, stride);
      const change = { before, after: before.with(entry, to) };
      const stretch = await this.toRest(change);
      const miss = Math.abs((stretch.y.at(-1)?.[controlledOf(this.bench.problem).entries[entry]] ?? to) - to);
      const isBlocked = miss > 0.02 * Math.abs(stride) && isHeldByConstraint(this.bench.problem, stretch);
      if (!isBlocked || unreached.length === SHARES.length - 1)
        return [{ ...stretch, entry, from: before[entry], to, unreached }, change];
      unreached.push(to);
    }
  }

  /** A reference that the domain pins, or the cost does not weigh, is left as it is. */
  private async referenceSteps(): Promise<[Step, Change][]> {
    const { problem, frame, proof } = this.bench;
    const setpoints = proof?.setpoints;
    const { start, size } = normalFormOf(problem).layout.reference;
    const constants = constantsOf(problem.domain).slice(start);
    const sides = range(size).map((k) =>
      setpoints ? { min: setpoints.min[k], max: setpoints.max[k] } : sideOf(frame, start + k),
    );
    const before = restingReferenceOf(problem).map((rest, k) => {
      const { min, max } = sides[k];
      const room = 1e-6 * (max - min);
      return (
        constants[k] ?? (rest >= min - room && rest <= max + room ? rest : rounded((3 * min + max) / 4, max - min))
      );
    });
    const stepped = range(size).filter(
      (k) => constants[k] === undefined && sides[k].max > sides[k].min && problem.cost.Q.some((row) => row[k] !== 0),
    );
    const found: [Step, Change][] = [];
    for (const k of stepped.slice(0, MOST_REFERENCES)) found.push(await this.referenceStep(before, k, sides[k]));
    return found;
  }

  /** The start is halved until it is in the law's domain. */
  private async release(): Promise<[Step, Change][]> {
    const { controller, problem, frame, displaced: entry } = this.bench;
    const [{ x }, { fallback: u }] = [originOf(problem), inputBoundsOf(problem)];
    const stride = strideIn(sideOf(frame, entry), x[entry]);
    const state = range(10)
      .map((k) => x.with(entry, rounded(x[entry] + stride / 2 ** k, stride / 2 ** k)))
      .find((own) => evaluate(controller, [parameterAt(this.bench, { x: own, u, reference: [] })])[0]);
    if (!state) return [];
    const change = { state, before: [], after: [] };
    return [[{ ...(await this.toRest(change)), entry, from: state[entry], to: x[entry], unreached: [] }, change]];
  }

  async all(): Promise<Experiments> {
    const { problem } = this.bench;
    const tried = await (problem.tracking ? this.referenceSteps() : this.release());
    const found = { steps: tried.map(([step]) => step), isLinearised: this.isLinearised };
    const [step, change] = tried[0] ?? [];
    const size = step && !step.hasDiverged ? loadFor(problem, step.u) : [];
    if (!size.some(Boolean)) return found;
    const least = step.u.length - step.event - (problem.tracking?.preview ?? 1) + 1;
    return { ...found, load: { ...(await this.toRest({ ...change, load: size }, least)), size } };
  }
}

/** Formulas can be stiff, escape, or have no value. Their linearisation is run then, and the result says so. */
export async function experimentsOn(bench: Bench): Promise<Experiments> {
  if (!bench.problem.model.states) return new Experimenter(bench, false).all();
  try {
    const found = await new Experimenter(bench, false).all();
    const stretches = [...found.steps, ...(found.load ? [found.load] : [])];
    if (stretches.every(({ y }) => y.flat().every(Number.isFinite))) return found;
  } catch (error) {
    if (!(error instanceof InfeasibleError || endsOneSearch(error))) throw error;
  }
  return new Experimenter(bench, true).all();
}
