// A plant from a data file: the matrices that belong together, and what the file says of their time, of D and of delays.
import type { DataFile } from "./data-file.js";
import { delayKeysOf } from "./delay-variables.js";
import type { Group } from "./expectation.js";
import { Family } from "./family.js";
import { isFlat } from "./flat-lists.js";

const SAMPLE_TIMES = ["Ts", "dt", "sampleTime"];
const MATRICES = ["A", "denominator", "B", "numerator", "C"];

/** What the model says of its time, and who hears of a doubt. */
export interface Surroundings {
  readonly time?: string;
  readonly sampleTime?: unknown;
  warn(message: string): void;
}

interface Request {
  readonly field: string;
  /** The group, with the variables that it names filled in. */
  readonly stated: Group;
  /** The names of those variables, by their keys. */
  readonly named: Readonly<Record<string, string | undefined>>;
  readonly keys: readonly string[];
}

interface Timing {
  readonly time: "continuous" | "discrete";
  readonly sampleTime?: number;
  /** The file's words for it. */
  readonly because: string;
}

/** That of the first matrix named, if it has a plant; or else the plain one, or its discrete twin if that is the time. */
function familyOf(data: DataFile, { named }: Request, time: string | undefined): Family {
  const key = MATRICES.find((own) => named[own]);
  const around = key ? Family.around(data, key, named[key] as string) : undefined;
  if (around && (key === "A" || key === "denominator" || (around.head && around.ending && key !== "C"))) return around;
  const plain = around?.withEnding("").head ? around.withEnding("") : Family.plain(data);
  const isChosen = key !== undefined && key !== "C" && around?.ending === "";
  return (!isChosen && (time === "discrete" || time === "continuous") && plain.twin(time)) || plain;
}

/** Zero is continuous in MATLAB and python-control, and None in SciPy. True and -1 are discrete, at no stated period. */
function timingOf(data: DataFile, family: Family): Timing | undefined {
  const top = new Family(data, "", "");
  const homes = [family, family.withEnding(""), ...(top.head ? [] : [top])];
  const name = homes.flatMap((home) => SAMPLE_TIMES.flatMap((key) => home.member(key) ?? []))[0];
  if (name === undefined) return undefined;
  const { isNone, isLogical } = data.get(name) ?? {};
  if (isNone?.()) return { time: "continuous", because: `${name} is None, for a continuous plant` };
  const period = data.numbers(name);
  if (typeof period !== "number" || Number.isNaN(period)) return undefined;
  if (period === 0) return { time: "continuous", because: `${name} is 0, for a continuous plant` };
  if (period < 0 || isLogical)
    return { time: "discrete", because: `${name} is ${isLogical ? "True" : period}, for a discrete plant` };
  return { time: "discrete", sampleTime: period, because: `the plant is sampled at ${name} = ${period}` };
}

/** The keys `time` and `sampleTime`, as far as the file settles them. */
function timeKeysOf(data: DataFile, family: Family, { field, named }: Request, around: Surroundings): Group {
  const isSystem = field.startsWith("system");
  const { time = isSystem ? "discrete" : undefined, sampleTime, warn } = around;
  const [head, discrete] = [named.A ?? named.denominator ?? family.head, family.twin("discrete")];
  const said = timingOf(data, family);
  // Beside both A and Ad, a zero speaks of A.
  const timing =
    said?.time === "continuous" && family.time === "discrete" && family.withEnding("").head ? undefined : said;
  const isNamed = MATRICES.some((key) => key !== "C" && named[key]);
  if (discrete && (isSystem ? !isNamed : time === undefined && !(isNamed && timing?.time === "continuous"))) {
    const key = discrete.member("A") ? "A" : "denominator";
    const other = isSystem ? "" : `, or time: continuous to take ${head}`;
    throw data.fault(
      `has both ${head} and ${discrete.head}; write ${key}: ${discrete.head} to take the discrete plant${other}`,
    );
  }
  const implied = family.time ?? (discrete && "continuous") ?? (family.twin("continuous") && "discrete");
  if (implied === "continuous" && time === undefined && timing?.time !== "continuous") {
    if (family.withEnding("").twin("discrete") || family.withEnding("d").head)
      throw data.fault(
        `by its name ${head} is the continuous plant; write time: continuous, or time: discrete if it is not`,
      );
    warn(`${head} is taken as discrete; if it is continuous, write time: continuous`);
  } else if (implied && time !== undefined && time !== "delta" && time !== implied)
    warn(`${head} is taken as ${time}, though the file's names suggest that it is ${implied}`);
  if (!timing) return {};

  // Continuous matrices are often saved with the period at which to sample them.
  if (time !== undefined && time !== "delta" && time !== timing.time && timing.sampleTime === undefined)
    throw data.fault(
      `${timing.because}, and ${isSystem ? "a system is a discrete map; sample it first" : `time is ${time}`}`,
    );
  if (
    time !== "continuous" &&
    typeof sampleTime === "number" &&
    Math.abs(sampleTime / (timing.sampleTime ?? sampleTime) - 1) > 1e-9
  )
    throw data.fault(`${timing.because}, and sampleTime is ${sampleTime}`);
  if (field === "model") return { time: timing.time, ...(timing.sampleTime && { sampleTime: timing.sampleTime }) };
  if (time === undefined && timing.time === "continuous")
    throw data.fault(`${timing.because}; write time: continuous in model`);
  return {};
}

/** D belongs to the C of its ending. A discrete twin with no D of its own shares the plain one. */
function directKeysOf(data: DataFile, outputs: string, family: Family, { warn }: Surroundings): Group {
  const own = Family.around(data, "C", outputs);
  const plain = own.withEnding("");
  const isShared = own.time !== undefined || !plain.member("C");
  const direct =
    (own.ending === "" && family.time && family.member("D")) || (own.member("D") ?? (isShared && plain.member("D")));
  if (!direct || [data.numbers(direct)].flat(2).every((entry) => entry === 0)) return {};
  if (own.ending === undefined) warn(`${direct} is taken as the D that goes with ${outputs}; if it is not, state D`);
  return { D: data.numbers(direct, true) };
}

/** The keys that the file adds to a model, a system or a mode. */
export function plantOf(data: DataFile, request: Request, around: Surroundings): Group {
  const { field, stated, named, keys } = request;
  const family = familyOf(data, request, around.time);
  const isRatio =
    "denominator" in stated || (!("A" in stated) && !family.member("A") && !!family.member("denominator"));
  const wanted = (isRatio ? ["numerator", "denominator"] : ["A", "B", "C"]).filter((key) => keys.includes(key));
  const plain = family.withEnding("");
  const names: Record<string, string | undefined> = { ...named };
  const taken: Group = {};
  for (const key of wanted.filter((own) => !(own in stated))) {
    // Sampling leaves C as it is, but a plain B belongs to the plain A.
    const name = family.member(key) ?? (key === "C" || !plain.head ? plain.member(key) : undefined);
    if (name) [names[key], taken[key]] = [name, isRatio ? data.polynomials(name) : data.numbers(name, true)];
    else if (key !== "C" && (field.startsWith("model") || key === "A"))
      throw family.ending === ""
        ? data.lacks(`variable ${key}`)
        : data.lacks(`${key} that goes with ${named.A ?? named.denominator ?? family.head}, and no key names one`);
  }
  const ofInputs = named.B ? Family.around(data, "B", named.B) : undefined;
  if (names.A && ofInputs?.head && ofInputs.head !== names.A && family.member("B"))
    around.warn(`by their names, ${named.B} goes with ${ofInputs.head}, and ${names.A} with ${family.member("B")}`);
  if (names.C && !("D" in stated)) Object.assign(taken, directKeysOf(data, names.C, family, around));
  const plant = { ...taken, ...stated };
  if (
    names.numerator &&
    isFlat(plant.numerator) &&
    plant.numerator.length > 1 &&
    [plant.denominator].flat(2).some(Array.isArray)
  )
    throw data.fault(`${names.numerator} could be one polynomial or a gain for each entry; save it as a cell array`);
  const isFromFile = MATRICES.some((key) => key !== "C" && names[key]);
  if (!isFromFile) return taken;
  return {
    ...taken,
    ...timeKeysOf(data, family, request, around),
    ...delayKeysOf(data, family, field, plant, around.warn),
  };
}
