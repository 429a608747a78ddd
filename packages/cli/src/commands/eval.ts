import { type AnyController, evaluate } from "@polylaw/controller";
import { formatTable, parsePoints, parseStored } from "@polylaw/formats";
import type { Matrix } from "@polylaw/numerics";
import { type Label, labelsOf, resolveSystem, stateLabelsOf, titleOf } from "@polylaw/problem/internal";
import { type CertifiedFlow, type CertifiedSystem, evaluateCertificate, isCertifiedFlow } from "@polylaw/verify";
import type { Handler, Outcome } from "../outcome.js";
import { readBytes, readStream, warningsOf } from "../read.js";

type Points = (columns?: readonly Label[]) => Matrix;

function ofController(controller: AnyController, points: Points): Outcome {
  const { parameters, u } = labelsOf(controller.problem);
  const results = evaluate(controller, points(parameters));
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
