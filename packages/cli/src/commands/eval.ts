import { evaluate, sizesOf } from "@polylaw/controller";
import { formatTable, numbered, parseController, parsePoints } from "@polylaw/formats";
import type { Handler } from "../outcome.js";
import { readBytes, readText } from "../read.js";

export const handle: Handler = async ([controllerPath, pointsPath]) => {
  const controller = readBytes(controllerPath, parseController);
  const { parameters, inputs } = sizesOf(controller.problem);
  const results = evaluate(
    controller,
    readText(pointsPath, (text) => parsePoints(text, parameters)),
  );
  const header = [...numbered("u", inputs), "value", "region"];
  return {
    json: { results },
    text: () =>
      formatTable(
        header,
        results.map((result) =>
          result ? [...result.u, result.value, result.region] : [...header.slice(1).map(() => null), -1],
        ),
      ),
  };
};
