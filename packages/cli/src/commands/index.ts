// The commands and their flags. Each command's code is loaded only when it runs, so that help is quick.
import { InvalidArgumentError, Option } from "commander";
import type { Handler } from "../outcome.js";

let readFormula: (text: string) => number = () => NaN;

/** Lets flags take formulas, such as 1/3. Help does not wait for their parser to load. */
export async function allowFormulas(): Promise<void> {
  ({ parseNumber: readFormula } = await import("@polylaw/formats/internal"));
}

function numberFlag(what: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = Number.isNaN(Number(text)) ? readFormula(text) : Number(text);
    if (text.trim() === "" || !accepts(value)) throw new InvalidArgumentError(`It must be ${what}.`);
    return value;
  };
}

export const count = numberFlag("a whole number from 1", (value) => Number.isInteger(value) && value >= 1);
const fromZero = numberFlag("a whole number from 0", (value) => Number.isInteger(value) && value >= 0);
const step = numberFlag("whole numbers, separated by commas", Number.isInteger);
export const positive = numberFlag("a number above 0", (value) => value > 0);

const output = (operand: string, description: string): Option =>
  new Option(`-o, --output <${operand}>`, description).makeOptionMandatory();
const maxRegions = (): Option =>
  new Option("--max-regions <count>", "stop past this many regions (default: 200000)").argParser(count);
const precision = (description = "the evaluator's numbers"): Option =>
  new Option("--precision <type>", description).choices(["f64", "f32", "fixed"]);

const domainCheck = (): Option =>
  new Option("--no-domain-check", "save the bytes that tell a state outside the domain");
const withStep = (): Option =>
  new Option("--step", "add reset and step to the wasm: the observer, the memory and the fallback");
const noCertify = (): Option => new Option("--no-certify", "skip the search for a proof");
const budget = (): Option[] => [
  new Option("--budget <size>", "the most bytes of the exported module, such as 4000, 4kB or 4KiB"),
  new Option("--operations <count>", "the most operations of one evaluation, in the worst case").argParser(count),
  new Option(
    "--keep <share>",
    "the least share of the domain that an approximation keeps (default: 0.8 under a budget)",
  ).argParser((text) => (text.endsWith("%") ? positive(text.slice(0, -1)) / 100 : positive(text))),
];

const signal = (name: string, what: string): Option =>
  new Option(`--${name} <values>`, `${what}: numbers, or a CSV file with a row for each step`);

const box = (name: string, what: string): Option =>
  new Option(`--${name} <min:max>`, `${what}, such as -1:1 or 0,0:5,2 (default: a large box is found)`);

interface CommandSpec {
  readonly summary: string;
  readonly operands: Record<string, string>;
  readonly options?: readonly Option[];
  readonly example: string;
  load(): Promise<{ handle: Handler }>;
}

const PROBLEM = { problem: "a problem file, in YAML or JSON" };
const CONTROLLER = { controller: "a controller file, from build, solve or reduce" };

export const commands = (): Record<string, CommandSpec> => ({
  init: {
    summary: "write a commented problem to start from, and a schema for your editor",
    operands: { "file?": "the problem file to write (default: plant.yaml)" },
    options: [new Option("-o, --output <file>", "the same, as a flag")],
    example: "plant.yaml",
    load: () => import("./init.js"),
  },
  build: {
    summary: "solve a problem, write controller.json, controller.wasm, C sources and report.html, and prove its loop",
    operands: PROBLEM,
    options: [
      output("folder", "where to write them"),
      new Option(
        "--form <kind>",
        "explicit looks the input up; online solves the QP on the device, and computes no regions (default: chosen)",
      ).choices(["explicit", "online"]),
      ...budget(),
      maxRegions(),
      precision(),
      withStep(),
      domainCheck(),
      noCertify(),
    ],
    example: "plant.yaml -o out",
    load: () => import("./build.js"),
  },
  solve: {
    summary: "compute a problem's exact controller",
    operands: PROBLEM,
    options: [output("file", "the controller file to write"), maxRegions()],
    example: "plant.yaml -o controller.json",
    load: () => import("./solve.js"),
  },
  reduce: {
    summary: "make a controller smaller, by one method or within a budget, and prove it",
    operands: { file: "a controller file or a problem file" },
    options: [
      output("file", "the controller file to write"),
      new Option(
        "--method <name>",
        "exact: merge, clip, lifting or online; approximate: fit, clf-grid, iss-grid, kd-tree, relaxed-kkt, switching, multirate or interpolate",
      ),
      ...budget(),
      new Option("--recover <how>", "for clip, clipping or separator (default: the smaller)"),
      new Option("--evaluator <kind>", "for lifting, clip or hull (default: clip)"),
      new Option("--program <kind>", "for lifting, lp or qp (default: lp)"),
      new Option(
        "--horizon <steps>",
        "for fit, the short horizon (default: 2); for switching, the steps of a plan",
      ).argParser(count),
      new Option("--continuous", "for fit, make neighbouring gains agree"),
      new Option("--depth <count>", "for boxes, the most times that a side is halved (default: 12)").argParser(count),
      new Option(
        "--tolerance <share>",
        "for boxes, the error past which one is split: a share of the input's size, or for kd-tree of the optimal cost; for relaxed-kkt, the most error, as a share of the input's size",
      ).argParser(positive),
      new Option("--bound <kind>", "for iss-grid, global or local (default: local)"),
      new Option("--form <kind>", "for iss-grid, lp or lmi (default: lp)"),
      new Option("--ultimate <share>", "for iss-grid, only end near the origin, by this share of the domain").argParser(
        positive,
      ),
      new Option("--case <letter>", "for relaxed-kkt, the conditions that are relaxed: A, B or C (default: C)"),
      new Option(
        "--switches <steps>",
        "for switching, the steps at which the active constraints may change, such as 1,3",
      ).argParser((text) => text.split(",").map(step)),
      new Option("--candidates <count>", "for switching, the plans that a region may list (default: 1)").argParser(
        count,
      ),
      new Option(
        "--layer <share>",
        "for switching, the width of the layer at a state's bound, as a share of it",
      ).argParser(positive),
      new Option("--pole <factor>", "for a layer, how fast the state may near its bound (default: 0.9)").argParser(
        positive,
      ),
      new Option("--cost-bounds", "for switching, find functions below and above the closed loop's cost"),
      new Option("--factor <ratio>", "for multirate, how many times as slow the coarse sampling is").argParser(
        positive,
      ),
      new Option(
        "--levels <count>",
        "for multirate, the resolutions that nest toward the origin (default: 1)",
      ).argParser(count),
      new Option("--scheme <name>", "for interpolate: cost, weight, memory or outer (default: cost, or else outer)"),
      new Option("--rate <factor>", "for interpolate, take the largest polytope that shrinks by this").argParser(
        positive,
      ),
      new Option("--unproven", "for an approximation, leave out the conditions that make its proof"),
      maxRegions(),
      precision(),
      domainCheck(),
      noCertify(),
    ],
    example: "controller.json -o small.json --budget 4kB",
    load: () => import("./reduce.js"),
  },
  certify: {
    summary: "find a proof that a closed loop or a system is stable",
    operands: { file: "a controller file, a problem file or a system file" },
    options: [
      output("file", "the controller with its certificate, or the system's certificate, to write"),
      new Option(
        "--method <name>",
        "value, quadratic, trajectory, infinity-norm, piecewise-quadratic, piecewise-affine, squaring, cpa, finite-time, steps or invariant-set (default: those that apply, cheapest first)",
      ),
      new Option("--rate <factor>", "for infinity-norm and squaring, the contraction to reach").argParser(positive),
      new Option("--norm <norm>", "for trajectory, 1 for a sum or inf for a maximum (default: inf)").argParser(
        (text) => (text === "1" ? 1 : text),
      ),
      new Option("--route <name>", "for cpa and finite-time, the source of the function's values: lp or trajectories"),
      new Option("--grid <count>", "for those two, the cells across each state's range in the first mesh").argParser(
        count,
      ),
      box("setpoints", "the references between which every step is to be proven"),
      box("measured", "the measured disturbances to prove"),
      box("load", "the steps in the load to prove"),
      box("states", "the states to prove, from a controller that has just been reset"),
      new Option("--plant <file>", "prove the controller on this plant; repeat it for several").argParser(
        (path, earlier: string[] = []) => [...earlier, path],
      ),
      precision("also prove the loop as it runs in these numbers"),
    ],
    example: "controller.json -o certified.json",
    load: () => import("./certify.js"),
  },
  verify: {
    summary: "check a stored certificate again, trusting nothing else in the file",
    operands: { file: "a controller or certificate file, from certify or build" },
    options: [
      new Option("--module <file>", "also check that this .wasm file is the controller's export"),
      new Option("--witness <file>", "save the witness, which polylaw-check checks on its own"),
    ],
    example: "certified.json",
    load: () => import("./verify.js"),
  },
  export: {
    summary: "write a controller as WebAssembly, C or JavaScript",
    operands: CONTROLLER,
    options: [
      output("file", "the .wasm, .c, .js or .mjs file to write; a header or types go beside it"),
      precision(),
      withStep(),
      domainCheck(),
      new Option("--simd", "for wasm, use SIMD instructions"),
      new Option("--batch <count>", "for wasm, add an entry point that takes up to this many states").argParser(count),
    ],
    example: "controller.json -o controller.wasm",
    load: () => import("./export.js"),
  },
  eval: {
    summary: "give the input and the optimal cost, or a certificate's function, at each point",
    operands: { file: "a controller file, or a system's certificate file", points: "a CSV file with one point a row" },
    example: "controller.json points.csv",
    load: () => import("./eval.js"),
  },
  simulate: {
    summary: "run the closed loop, or a system",
    operands: { file: "a controller file, a system file or a system's certificate file" },
    options: [
      new Option("--from <state>", "the first state, separated by commas (default: a controller's operating point)"),
      new Option(
        "--steps <count>",
        "how many steps to take; for a differential equation, the parts of its duration (default: 50)",
      ).argParser(count),
      new Option("--previous <input>", "the input before the first"),
      signal("reference", "the reference"),
      signal("measured", "the measured disturbance"),
      signal("disturbance", "a disturbance that the law does not see"),
      signal("bounds", "the bounds that are parameters"),
      new Option("--plant <file>", "run the module's own step on this file's model, as do the next three"),
      new Option("--noise <values>", "the standard deviation of noise on the sensors: one number, or one for each"),
      signal("load", "what is added to the inputs, unknown to the controller"),
      precision("the numbers in which the module's own step runs"),
      new Option("--seed <number>", "of the noise (default: 1)").argParser(fromZero),
      new Option("--plan [step]", "give the whole run that the controller predicts at this step")
        .preset("0")
        .argParser(fromZero),
    ],
    example: "controller.json --from 1,0 --steps 50",
    load: () => import("./simulate.js"),
  },
  report: {
    summary: "give the verdict and draw the pictures, as one HTML page or as SVG",
    operands: { file: "a controller, certificate, set or polyhedron file; or a problem file, which is built first" },
    options: [
      output("file", "the .html file to write; or the first picture's .svg file, with the others beside it"),
      new Option("--picture <name>", "for SVG, write this one alone, such as partition, law, proof or states"),
      new Option("--axes <pair>", "the two coordinates to draw, by name or by number from 1 (default: 1,2)"),
      new Option("--at <point>", "a whole point for the slice to pass through (default: the origin)"),
      ...budget().slice(0, 2),
    ],
    example: "out/controller.json -o report.html",
    load: () => import("./report.js"),
  },
  set: {
    summary: "compute a reachable or invariant set",
    operands: {
      kind: "forward, backward, invariant, control-invariant, contractive, minimal-invariant, closed-loop or level",
      file: "a system file, a problem file, a controller file or a certificate file",
    },
    options: [
      output("file", "the set file to write"),
      new Option(
        "--steps <count>",
        "the steps of a reachable set (default: 1), or the most iterations (default: 200)",
      ).argParser(count),
      new Option("--rate <factor>", "how much a contractive set shrinks in a step").argParser(positive),
      new Option("--accuracy <distance>", "how far outside the minimal invariant set its bound may lie").argParser(
        positive,
      ),
      new Option(
        "--level <value>",
        "the level of the optimal cost, for closed-loop; or of the certificate's function",
      ).argParser(positive),
      new Option("--nominal", "leave the disturbance out"),
    ],
    example: "control-invariant plant.yaml -o set.json",
    load: () => import("./set.js"),
  },
  polyhedron: {
    summary: "convert and measure a polyhedron",
    operands: { file: "a cdd .ine or .ext file, a convex set file, or YAML or JSON with the key polyhedron" },
    example: "cube.ine",
    load: () => import("./polyhedron.js"),
  },
});
