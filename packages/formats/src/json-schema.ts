// The JSON Schema by which editors complete and check a file. It is derived from the schemas that Polylaw checks by.
import { optionsOf, STATED_SCHEMAS } from "@polylaw/problem/internal";
import { expectationOf, type Group, type Schema, takesFile } from "./stated/expectation.js";

/** By a key's name, or by its group's and its own. */
const MEANINGS: Readonly<Record<string, string>> = {
  constants: "Names that any number in the file may use in a formula, such as -1/(R*C). They may use one another.",
  model: "The plant: A and B, a file, transfer functions, formulas, or modes.",
  "model.A": "x+ = A x + B u; or, for a continuous plant, x' = A x + B u.",
  "model.B": "One row for each state, and one column for each input.",
  "model.C": "The outputs y = C x + D u. The default is the identity.",
  "model.D": "The direct effect of the inputs, in y = C x + D u. The default is zero.",
  "model.f": "A constant that is added to A x + B u.",
  states: "The names of the states, for the formulas.",
  inputs: "The names of the inputs, for the formulas.",
  rate: "A formula for the rate of each state.",
  next: "A formula for the next value of each state.",
  "model.outputs": "A formula for each output. The default is the states.",
  hiddenStates:
    "Whether the states mean nothing to you, as those of a transfer function do. Their domain is then derived.",
  delay:
    "The dead time of all inputs, or of each: in seconds for a continuous plant, and in samples for a discrete one.",
  operatingPoint:
    "The state x, input u and output y from which the matrices describe deviations. A part left out is zero.",
  setpoint: "The outputs at the steady state to regulate to. One that is null is free.",
  sensors: "The device reads only C x, and a steady Kalman filter estimates the rest.",
  "sensors.C": "One row for each sensor. The default is the model's C.",
  "sensors.Q": "The covariance of the noise on the estimated state: a number, a diagonal or a matrix.",
  "sensors.R": "The covariance of the noise on the readings: a number, a diagonal or a matrix.",
  "tracking.outputs": "The outputs that have a reference, by name or by number from 1. The default is all.",
  file: "A MAT or npz file, relative to this one. A key beside it may name one of its variables.",
  numerator:
    "A transfer function's coefficients, from the highest power of s or z down; or a matrix of such lists, a row an output.",
  denominator: "Coefficients, as in the numerator. One list may serve every entry of a matrix.",
  time: "The default is discrete. A continuous plant is sampled with a zero-order hold.",
  sampleTime: "The time between samples.",
  "model.vertices": "Only in the file that certify --plant reads: the plant is any mixture of these.",
  modes: "A piecewise affine plant: x+ = A x + B u + f where x is in the region.",
  names: "Names for plots, CSV and the C header.",
  units: "Units for plots, CSV and the C header. Nothing is converted.",
  cost: "The sum of x'Qx + u'Ru over the horizon, plus x'Px at its end.",
  "cost.Q": "The weight of the state, or under tracking of the error: a number, a diagonal or a matrix.",
  "cost.R": "The weight of the input, or under tracking of its steps: a number, a diagonal or a matrix.",
  "cost.u": "The weight of the input's distance from the operating point: a number, a diagonal or a matrix.",
  "cost.du": "The weight of the input's moves: a number, a diagonal or a matrix.",
  "cost.P": "The terminal cost. The default is riccati for quadratic regulation, and otherwise zero.",
  "cost.S": "The cross term 2 x'Su.",
  norm: "2 for a quadratic cost, which is the default; or 1 or inf.",
  horizon: "The steps of a plan.",
  control: "The free moves.",
  blocks: "The lengths of runs of steps over which the input is held.",
  "horizon.constraints": "The last step at which x and y are limited.",
  constraints: "Sets for the input u, its steps du, the state x and the output y.",
  values: "The levels of a discrete input: one list for all inputs, or one for each, with null for a continuous one.",
  terminal: "Where each plan must end. invariant is the usual way to a stable loop.",
  soft: "Widens every row by one slack e, and adds this weight times e^2 to the cost.",
  min: "One number for all entries, or a list in which null means no bound.",
  max: "One number for all entries, or a list in which null means no bound.",
  b: "With A, the rows A v <= b. One number serves for all rows.",
  domain: "The parameters to solve for. The default is constraints.x, and build derives what that leaves unbounded.",
  tracking: "Follow a reference. The law's parameter becomes [x, previous u, reference].",
  measured: "A measured disturbance v, which enters as B v.",
  offsetFree: "Estimate a constant disturbance, and track with no offset.",
  disturbance: "A bounded set of w, in x+ = A x + B u + E w.",
  timeVarying: "A law for each step of the horizon.",
  guarantee: "Add what makes the loop provable on its whole feasible set: a terminal cost and set, and margins.",
  mpqp: "min z'Hz/2 + (f + F t)'z subject to G z <= w + S t.",
  mplp: "min f'z subject to G z <= w + S t.",
  system: "A system to certify, or whose sets are wanted.",
  polyhedron: "A set, or vertices and rays.",
};

const reference = (name: string): Group => ({ $ref: `#/definitions/${name}` });
const NUMBERS = {
  depth0: { type: ["number", "string"] },
  depth1: { type: ["number", "string", "array"], items: { type: ["number", "string", "null", "array"] } },
};

function groupOf(name: string, keys: Readonly<Record<string, Schema>>): Group {
  const allowed = Object.keys(keys).filter((key) => optionsOf(keys[key])[0].type !== "never");
  const required = allowed.filter((key) => keys[key]._zod.optin !== "optional");
  const hasFile = takesFile(name, keys);
  const properties = Object.fromEntries(
    [...allowed, ...(hasFile ? ["file"] : [])].map((key) => [
      key,
      {
        description: MEANINGS[`${name}.${key}`] ?? MEANINGS[key],
        ...(key in keys ? described(key, keys[key]) : { type: "string" }),
      },
    ]),
  );
  return {
    type: "object",
    properties: name === "" ? { $schema: { type: "string" }, ...properties } : properties,
    additionalProperties: false,
    ...(required.length > 0 && (hasFile ? { if: { required: ["file"] }, else: { required } } : { required })),
  };
}

function described(name: string, schema: Schema): Group {
  const { depths, words, takesText, keys, entry } = expectationOf(schema);
  const kinds = optionsOf(schema).map(({ type }) => type);
  const choices: Group[] = [
    ...(words.length > 0 ? [{ enum: [...new Set(words)] }] : []),
    ...(keys ? [groupOf(name, keys)] : []),
    ...(entry ? [{ type: ["array", "string"], items: described(name, entry) }] : []),
    ...(depths.length > 0 || takesText ? [reference(depths.some(Boolean) ? "depth1" : "depth0")] : []),
    ...kinds.flatMap((kind): Group[] =>
      kind === "boolean" || kind === "null"
        ? [{ type: kind }]
        : kind === "record"
          ? [{ type: "object", additionalProperties: reference("depth0") }]
          : [],
    ),
  ];
  return choices.length === 1 && !choices[0].$ref ? choices[0] : { anyOf: choices };
}

export function jsonSchemaText(): string {
  const kinds = Object.entries(STATED_SCHEMAS).map(([kind, schema]) => [kind, described("", schema)]);
  const choice = (test: Group, kind: string, otherwise: Group): Group => ({
    if: test,
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
    then: reference(kind),
    else: otherwise,
  });
  const byKey = ["mpqp", "mplp", "polyhedron", "system"].reduce(
    (otherwise, key) => choice({ required: [key] }, key, otherwise),
    reference("model"),
  );
  const schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A Polylaw problem, system or polyhedron",
    ...choice({ required: ["system"], properties: { system: { required: ["rate"] } } }, "flow", byKey),
    definitions: { ...Object.fromEntries(kinds), ...NUMBERS },
  };
  return `${JSON.stringify(schema, null, 1)}\n`;
}
