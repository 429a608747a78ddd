// NumPy's .npz: a zip archive of .npy arrays. Pickled objects are listed, and never opened.
import { refuse } from "../notation/values.js";
import { crc32, unpack, unpackHead } from "./unpack.js";
import {
  damaged,
  isNumberType,
  MAX_VARIABLES,
  numberAt,
  numbersOf,
  numeric,
  slice,
  tooManyVariables,
  type Variable,
  type Variables,
} from "./variable.js";

const [DIRECTORY_END, DIRECTORY_ENTRY] = [0x06054b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
const OTHER_KINDS: Record<string, string> = { O: "a Python object", c: "complex", U: "text", S: "text" };

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

function variableOf(name: string, head: Uint8Array, whole: () => Uint8Array): Variable {
  if (textOf(head.subarray(1, 6)) !== "NUMPY") return { kind: "not an array" };
  const [start, size] = head[6] === 1 ? [10, numberAt(head, 8, "u2")] : [12, numberAt(head, 8, "u4")];
  const header = textOf(head.subarray(start, start + Math.min(size, 1000)));
  const [, order, letter, width] = /'descr': *'([<>|=])(\w)(\d*)'/.exec(header) ?? [];
  const type = letter === "b" ? "u1" : letter + width;
  // The pickle of an array of one None ends with the list [None]. Its opcodes are matched, and never run.
  const isNone = (): boolean => /\](\x94|q.)?Nat(\x94|q.)?b\.$/s.test(String.fromCharCode(...whole().subarray(-20)));
  if (letter === "O") return { kind: OTHER_KINDS.O, isNone };
  if (!isNumberType(type)) return { kind: OTHER_KINDS[letter] ?? "of a type that is not read; save it as float64" };
  const [, sizes] = /'shape': *\(([\d, L]*)\)/.exec(header) ?? damaged();
  const [, byColumns] = /'fortran_order': *(True|False)/.exec(header) ?? damaged();
  const entries = (): number[] => numbersOf(whole().subarray(start + size), type, order !== ">");
  const shape = sizes.match(/\d+/g)?.map(Number) ?? [];
  return { ...numeric(name, shape, byColumns === "True", entries), isLogical: letter === "b" };
}

/** Reads one entry of the archive's directory, and says where the next starts. */
function memberAt(bytes: Uint8Array, at: number): { name: string; variable: Variable; next: number } {
  if (numberAt(bytes, at, "u4") !== DIRECTORY_ENTRY) damaged();
  const [flags, method] = numbersOf(slice(bytes, at + 8, 4), "u2");
  const [checksum, packedLength, length] = numbersOf(slice(bytes, at + 16, 12), "u4");
  const lengths = numbersOf(slice(bytes, at + 28, 6), "u2");
  const name = textOf(slice(bytes, at + 46, lengths[0])).replace(/\.npy$/, "");
  if (flags & 1 || (method !== STORED && method !== DEFLATED))
    refuse("is encrypted, or packed in a way that NumPy does not use; write it with numpy.savez");
  if (length === 0xffffffff) refuse(`${name} unpacks to over 4 GiB, past the limit of 64 MiB`);
  const local = numberAt(bytes, at + 42, "u4");
  const [nameLength, extraLength] = numbersOf(slice(bytes, local + 26, 4), "u2");
  const packed = slice(bytes, local + 30 + nameLength + extraLength, packedLength);
  const whole = (): Uint8Array => {
    const contents = method === STORED ? packed : unpack(name, packed, length);
    return crc32(contents) === checksum ? contents : damaged();
  };
  return {
    name,
    variable: variableOf(name, method === STORED ? packed : unpackHead(packed), whole),
    next: at + 46 + lengths[0] + lengths[1] + lengths[2],
  };
}

export function readNpz(bytes: Uint8Array): Variables {
  let end = bytes.length - 22;
  while (end >= 0 && numberAt(bytes, end, "u4") !== DIRECTORY_END) end = end > bytes.length - 66_000 ? end - 1 : -1;
  if (end < 0) damaged();
  const count = numberAt(bytes, end + 10, "u2");
  if (count > MAX_VARIABLES) tooManyVariables();
  const variables = new Map<string, Variable>();
  let at = numberAt(bytes, end + 16, "u4");
  for (let k = 0; k < count; k++) {
    const { name, variable, next } = memberAt(bytes, at);
    variables.set(name, variable);
    at = next;
  }
  // What follows the directory starts with a signature too, so a count that is too low shows.
  return numberAt(bytes, at, "u4") === DIRECTORY_ENTRY ? damaged() : variables;
}
