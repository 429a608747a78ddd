// Finds the witness of a proof from plans, and hands it to the checker.
import { type Claim, checkClaim, FAULTS, type Group, Unproven } from "@polylaw/checker/internal";
import type { LyapunovCertificate, PlanFunction } from "@polylaw/controller/internal";
import {
  addScaled,
  dot,
  filled,
  fittedRegion,
  type Inequalities,
  intersection,
  type Matrix,
  solveLinear,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { setOf } from "@polylaw/optimum/internal";
import type { Fault } from "../fault.js";
import { Recorder } from "../witness/recorder.js";
import { type OnlineLoop, raised } from "./loop.js";
import { PlanProver } from "./prover.js";

export type PlanCertificate = LyapunovCertificate & { readonly function: PlanFunction };

/** Half of the highest level of V at which the plan zero is feasible, and no input is clipped. */
function coreLevelOf(loop: OnlineLoop, P: Matrix): number {
  const bounds = loop.plant.constraints.flatMap(({ name, row }) =>
    name === "constraints.u" ? [loop.signal(row.mid)] : [],
  );
  const rows = [...loop.rows.map((row, i) => raised(row, loop.slacks[i])), ...bounds];
  const normals = rows.map((row) => row.slice(0, loop.states));
  const spreads = rows.length > 0 ? transpose(solveLinear(P, transpose(normals))) : [];
  const whole = dot(
    loop.sizes.slice(0, loop.states),
    P.map((row, j) => row[j] * loop.sizes[j]),
  );
  return rows.reduce(
    (least, row, i) => Math.min(least, row[row.length - 1] ** 2 / dot(normals[i], spreads[i]) / 2),
    whole,
  );
}

function headOf(loop: OnlineLoop, { claim, function: V }: PlanCertificate): Group {
  const { states, moved, variables, boxes, errors, plant } = loop;
  const inside = (set: Inequalities, size: number): Vector => (size > 0 ? fittedRegion(set, size).inside : []);
  const { A = [], b = [] } = V.region ?? {};
  const region = { A: A.map((row) => [...row, ...filled(states + variables)].slice(0, states + variables)), b };
  const plan = inside(intersection(setOf(loop.loosened(filled(loop.rows.length))), region), states + variables);
  const nextPlan = moved === states && V.interior ? plan.slice(states) : [];
  const others = [...inside(loop.disturbances, plant.disturbances), ...inside(loop.references, states - moved)];
  return {
    box: { min: boxes.flatMap(({ min }) => min), max: boxes.flatMap(({ max }) => max) },
    point: [...plan, ...others, ...filled(plant.inputs), ...nextPlan],
    errors,
    ...(claim === "converges" && V.P.length === states && { level: coreLevelOf(loop, V.P) }),
  };
}

/** The checker's word on a file's claim, or on that for its rounded loop. `write` gets the witness's lines as they are found. */
export async function witnessedPlans(
  file: Group,
  loop: OnlineLoop,
  { proof, isRounded }: { proof: PlanCertificate; isRounded: boolean },
  watch: Watch,
  write?: (line: string) => void,
): Promise<Claim | Fault> {
  const head = headOf(loop, proof);
  const prover = new PlanProver();
  const recorder = write && new Recorder(prover, write);
  write?.(`${JSON.stringify(head)}\n`);
  try {
    const steps = checkClaim(file, head, isRounded, recorder ?? prover);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) {
        recorder?.flush();
        return step.value;
      }
      prover.counterexample = undefined;
      await watch.pause(step.value);
    }
  } catch (error) {
    if (!(error instanceof Unproven)) throw error;
    // A point outside the witness's own box shows nothing of the certificate.
    const point = error.message === FAULTS.box ? undefined : prover.counterexample;
    const state = point && addScaled(loop.plant.origin, 1, point);
    return {
      condition: "stay",
      reason: state ? `under some feasible plan, ${error.message}` : error.message,
      state,
      isCertain: true,
    };
  }
}
