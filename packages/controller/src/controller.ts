import {
  checkGroup,
  checkInequalities,
  checkLaw,
  checkPrecision,
  checkValued,
  type Precision,
  type ReducedLaw,
  type RegionLaw,
  type Shape,
} from "@polylaw/laws/internal";
import { checkMatrix, type Inequalities, InputError, type Matrix, type Size, within } from "@polylaw/numerics";
import { layoutOf, type ResolvedProblem, resolveProblem, show, sizesOf } from "@polylaw/problem/internal";
import type { Certificate, TrackingCertificate } from "./certificate.js";
import { checkOnLevels } from "./on-levels.js";

export const CONTROLLER_FORMAT = "polylaw/controller";
export const CONTROLLER_VERSION = 1;

/**
 * e+ = A e + B [u; v] + L (y - C e) estimates e = [x; offset], where v is any measured disturbance. All are deviations
 * from the operating point, and u is as it reaches the plant.
 */
export interface Observer {
  readonly A: Matrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly L: Matrix;
  /** With sensors, the law is given e + M (y - C e). */
  readonly M?: Matrix;
}

/** A control law with the problem that it solves. It is plain data, and is what a controller file holds. */
export interface Controller {
  readonly format: typeof CONTROLLER_FORMAT;
  readonly version: number;
  readonly problem: ResolvedProblem;
  /** The union of the regions, where it is known to be convex. Evaluation goes by the regions alone. */
  readonly feasibleSet?: Inequalities;
  /** Present if the optimum was seen not to be unique. The law is then one choice among the optima. */
  readonly nonUnique?: true;
  /** For offset-free tracking, and for sensors. */
  readonly observer?: Observer;
  /** Under a disturbance, polyhedra whose union the loop never leaves. Absent if none is known. */
  readonly invariantPart?: readonly Inequalities[];
  /** A proof about the closed loop. Only `verify` says whether it holds. */
  readonly certificate?: Certificate | TrackingCertificate;
  /** Present if the regions are not known to be the problem's optimum. Exactness and errors are then measured against them. */
  readonly against?: "regions";
  /** What `export` uses by default. Absent for f64. */
  readonly precision?: Precision;
  /** The exact method by which the regions are exported. */
  readonly exportAs?: string;
  /** The module's own law, which that method gave. Where it is absent, `export` derives it from the regions. */
  readonly form?: ReducedLaw;
  readonly law: RegionLaw;
}

/** A controller whose law stands for the optimum in fewer bytes. */
export interface ReducedController extends Omit<Controller, "law" | "exportAs" | "form"> {
  readonly reduction: { readonly method: string; readonly exact: boolean };
  /** The critical regions, which hold the optimal cost. An approximation has none, and an online law can do without. */
  readonly optimum?: RegionLaw;
  readonly law: ReducedLaw;
}

export type AnyController = Controller | ReducedController;

export const isReduced = (file: unknown): file is ReducedController =>
  (file as ReducedController | null)?.reduction !== undefined;

export const isApproximate = (file: unknown): boolean => isReduced(file) && file.reduction?.exact === false;

export function checkName(field: string, name: unknown): void {
  if (typeof name !== "string" || !/^[a-z-]{1,40}$/.test(name))
    throw new InputError(field, `must be a method's name, not ${show(name)}`);
}

function checkAgainstProblem(problem: ResolvedProblem, observer: Observer | undefined): void {
  if (!("model" in problem)) return;
  if (problem.horizon === "infinite") throw new InputError("problem.horizon", "must be the horizon that was found");
  if (!problem.offsetFree && !problem.sensors) return;
  checkGroup("observer", observer);
  const { states, inputs, outputs, measured, offset } = layoutOf(problem);
  const [estimates, readings]: Size[] = [
    [states + offset.size, "estimate"],
    problem.sensors ? [problem.sensors.C.length, "sensor"] : [outputs, "output"],
  ];
  const { A, B, C, L, M } = observer as Observer;
  if (problem.sensors) checkMatrix("observer.M", M as Matrix, { rows: estimates, columns: readings });
  else if (M !== undefined) throw new InputError("observer.M", "is only for a problem with sensors");
  checkMatrix("observer.A", A, { rows: estimates, columns: estimates });
  checkMatrix("observer.B", B, { rows: estimates, columns: [inputs + measured.size, "input"] });
  checkMatrix("observer.C", C, { rows: readings, columns: estimates });
  checkMatrix("observer.L", L, { rows: estimates, columns: readings });
}

/** What is solved for or derived must be stored, so that the file has one meaning to any reader. */
function checkSolvedModel(stated: ResolvedProblem, problem: ResolvedProblem): void {
  if (!("model" in problem) || !("model" in stated) || !(problem.setpoint ?? problem.model.states)) return;
  const keys = ["operatingPoint", ...(problem.model.states ? ["A", "B", "C", "D"] : []), "f"];
  const textOf = (model: object, key: string): string | undefined =>
    JSON.stringify((model as Record<string, unknown>)[key], ["x", "u", "y"]);
  const key = keys.find((own) => textOf(stated.model, own) !== textOf(problem.model, own));
  if (key)
    throw new InputError(
      `problem.model.${key}`,
      "is not what the set point or the formulas give; solve the problem again",
    );
}

export function checkVersion(version: number, newest: number): void {
  if (!Number.isInteger(version) || version < 1)
    throw new InputError("version", `must be a whole number from 1, not ${show(version)}`);
  if (version > newest)
    throw new InputError("version", `is ${version}, and this Polylaw reads up to ${newest}; upgrade Polylaw`);
}

export function shapeOf(problem: ResolvedProblem): Shape {
  const { parameters, inputs } = sizesOf(problem);
  return { problem, parameters: [parameters, "parameter"], inputs: [inputs, "input"] };
}

export function checkRegionLaw(field: string, given: RegionLaw | undefined, problem: ResolvedProblem): void {
  checkGroup(field, given);
  const { kind, regions } = given as RegionLaw;
  if (kind !== "regions" && kind !== "candidates")
    throw new InputError(`${field}.kind`, `must be "regions" or "candidates", not ${show(kind)}`);
  checkValued(`${field}.regions`, regions, shapeOf(problem));
  checkOnLevels(field, given as RegionLaw, problem);
}

/** Checks all but the law. */
export function checkHead(value: unknown): Omit<Controller, "law"> {
  checkGroup("the controller", value);
  const {
    format,
    version,
    problem: stated,
    feasibleSet,
    nonUnique,
    observer,
    invariantPart,
    certificate,
    against,
    precision,
  } = value as Controller;
  if (format !== CONTROLLER_FORMAT)
    throw new InputError(
      "format",
      `must be "${CONTROLLER_FORMAT}"; to get a controller from a problem, solve it first`,
    );
  checkVersion(version, CONTROLLER_VERSION);
  checkGroup("problem", stated);
  const problem = within("problem", () => resolveProblem(stated));
  checkSolvedModel(stated, problem);
  const { parameters } = shapeOf(problem);
  if (feasibleSet !== undefined) checkInequalities("feasibleSet", feasibleSet, parameters);
  if (invariantPart !== undefined && !Array.isArray(invariantPart))
    throw new InputError("invariantPart", "must be a list");
  for (const [k, piece] of invariantPart?.entries() ?? []) checkInequalities(`invariantPart[${k}]`, piece, parameters);
  checkAgainstProblem(problem, observer);
  if (against !== undefined && against !== "regions")
    throw new InputError("against", `must be "regions", or left out, not ${show(against)}`);
  if (nonUnique !== undefined && nonUnique !== true)
    throw new InputError("nonUnique", `must be true, or left out, not ${show(nonUnique)}`);
  checkPrecision(precision);
  return {
    format,
    version,
    problem,
    ...(feasibleSet && { feasibleSet }),
    ...(nonUnique && { nonUnique }),
    ...(observer && { observer }),
    ...(invariantPart && { invariantPart }),
    ...(against && { against }),
    ...(precision && { precision }),
    ...(certificate !== undefined && { certificate }),
  };
}

/** The kind of law that each exact method gives. */
const KIND_OF_FORM: Readonly<Record<string, ReducedLaw["kind"]>> = {
  merge: "regions",
  clip: "clipped",
  lifting: "lifting",
  online: "online",
};

/** `exportAs` decides: a form that was left by another method is dropped. */
function checkForm({ exportAs, form }: Controller, problem: ResolvedProblem): ReducedLaw | undefined {
  if (form === undefined || exportAs === undefined) return undefined;
  try {
    checkLaw(form, shapeOf(problem));
    checkOnLevels("law", form, problem);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.field.replace(/^law/, "form"), error.reason) : error;
  }
  return form.kind === KIND_OF_FORM[exportAs] ? form : undefined;
}

/** Checks the structure of what claims to be a controller of critical regions. */
export function checkController(value: unknown): Controller {
  const head = checkHead(value);
  const { exportAs, law } = value as Controller;
  if (exportAs !== undefined) checkName("exportAs", exportAs);
  checkRegionLaw("law", law, head.problem);
  const form = checkForm(value as Controller, head.problem);
  return { ...head, ...(exportAs && { exportAs }), ...(form && { form }), law };
}
