import { type AnyController, evaluate } from "@polylaw/controller";
import { formatTable, parsePoints, parseStored } from "@polylaw/formats";
import { counted, InputError, type Matrix } from "@polylaw/numerics";
import { constantsOf, type Label, labelsOf, resolveSystem, stateLabelsOf, titleOf } from "@polylaw/problem/internal";
import { type CertifiedFlow, type CertifiedSystem, evaluateCertificate, isCertifiedFlow } from "@polylaw/verify";
import type { Handler, Outcome } from "../outcome.js";
import { readBytes, readStream, warningsOf } from "../read.js";

type Points = (columns?: readonly Label[]) => Matrix;

/** A table may leave out all the entries that are constants. */
function wholePoints({ problem }: AnyController, points: Points): Matrix {
  const [{ parameters }, constants] = [labelsOf(problem), constantsOf(problem.domain)];
  const free = parameters.filter((_, j) => constants[j] === undefined);
  try {
    return points(parameters);
  } catch (error) {
    const isShort =
      error instanceof InputError &&
      error.message.includes(`has ${counted(free.length, "entry", "entries")}, but needs`);
    if (!isShort || free.length === parameters.length) throw error;
    return points(free).map((point) => parameters.map((label, j) => constants[j] ?? point[free.indexOf(label)]));
  }
}

function ofController(controller: AnyController, points: Points): Outcome {
  const { u } = labelsOf(controller.problem);
  const results = evaluate(controller, wholePoints(controller, points));
  const header = [...u.map(titleOf), "value", "region"];
  const outside = [...header.slice(1).map(() => null), -1];
  return {
    json: { results },
    text: () =>
      formatTable(
        header,
        results.map((result) =>
          result ? [...result.u, Number.isNaN(result.value) ? null : result.value, result.region] : outside,
        ),
      ),
  };
}

function ofSystem(file: CertifiedSystem | CertifiedFlow, points: Points): Outcome {
  const { system } = file;
  // A differential equation's rows may leave out the time.
  const columns = isCertifiedFlow(file) ? undefined : stateLabelsOf(file, resolveSystem({ system }).modes[0].A.length);
  const results = evaluateCertificate(file, points(columns));
  return {
    json: { results },
    text: () =>
      formatTable(
        ["value", "proven"],
        results.map((result) => (result ? [result.value, 1] : [null, 0])),
      ),
  };
}

export const handle: Handler = async ([path, pointsPath], flags) => {
  const file = readStream(path, parseStored);
  const points: Points = (columns) =>
    readBytes(pointsPath, (bytes) => parsePoints(bytes, columns, warningsOf(pointsPath, flags)));
  return "system" in file ? ofSystem(file, points) : ofController(file, points);
};
