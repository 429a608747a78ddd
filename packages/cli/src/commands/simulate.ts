import { simulate, sizesOf } from "@polylaw/controller";
import { formatTable, numbered, parseController, parseNumbers } from "@polylaw/formats";
import type { Handler } from "../outcome.js";
import { readBytes } from "../read.js";

export const handle: Handler = async ([path], flags) => {
  const controller = readBytes(path, parseController);
  const sizes = sizesOf(controller.problem);
  const simulation = simulate(controller, { ...flags, from: parseNumbers("--from", flags.from, sizes.parameters) });
  const { states, inputs, leftDomain } = simulation;
  const [stateNames, inputNames] = [numbered("x", sizes.parameters), numbered("u", sizes.inputs)];
  const row = (step: number): (number | null)[] => [
    step,
    ...states[step],
    ...(inputs[step] ?? inputNames.map(() => null)),
  ];
  return {
    json: simulation,
    text: () =>
      formatTable(
        ["step", ...stateNames, ...inputNames],
        states.map((_, step) => row(step)),
      ),
    refusal: leftDomain
      ? `at step ${inputs.length} the state [${states[inputs.length].join(", ")}] is outside the controller's domain`
      : undefined,
  };
};
