// Debian's programs for vertex and facet enumeration: what each is given, and how many answers it printed.
import type { Polytope } from "./polytopes.js";

export interface Enumerator {
  readonly name: string;
  readonly debianPackage: string;
  /** The program that tells whether it is installed. */
  readonly program: string;
  command(polytope: Polytope): [program: string, ...flags: string[]];
  input(polytope: Polytope): string;
  count(output: string): number;
}

function cddInput({ find, points }: Polytope, kind: string, write: (entry: number) => string): string {
  const sign = find === "facets" ? 1 : -1;
  const rows = points.map((point) => `1 ${point.map((entry) => write(sign * entry)).join(" ")}`);
  const size = `${rows.length} ${points[0].length + 1} ${kind}`;
  return [`${find === "facets" ? "V" : "H"}-representation`, "begin", size, ...rows, "end\n"].join("\n");
}

/** The rows of the last matrix. lrs starts again, with longer integers, when they overflow. */
const cddCount = (output: string): number =>
  output
    .slice(output.lastIndexOf("\nbegin"), output.lastIndexOf("\nend"))
    .split("\n")
    .filter((line) => /^[\s\d+\-./Ee]+$/.test(line)).length;

function fraction(value: number): string {
  let bits = 0;
  while (!Number.isInteger(value * 2 ** bits)) bits++;
  return bits === 0 ? `${value}` : `${BigInt(value * 2 ** bits)}/${1n << BigInt(bits)}`;
}

export const ENUMERATORS: readonly Enumerator[] = [
  {
    name: "cddlib",
    debianPackage: "libcdd-tools",
    program: "cddexec",
    command: () => ["cddexec", "--rep"],
    input: (polytope) => cddInput(polytope, "real", String),
    count: cddCount,
  },
  {
    name: "lrs",
    debianPackage: "lrslib",
    program: "lrs",
    command: () => ["lrs"],
    input: (polytope) => cddInput(polytope, "rational", fraction),
    count: cddCount,
  },
  {
    name: "qhull",
    debianPackage: "qhull-bin",
    program: "qconvex",
    command: ({ find }) => (find === "facets" ? ["qconvex", "n"] : ["qhalf", "H0", "Fp"]),
    input({ find, points }) {
      const rows = points.map((point) => (find === "facets" ? point : [...point, -1]));
      return [rows[0].length, rows.length, ...rows.map((row) => row.join(" ")), ""].join("\n");
    },
    count: (output) => Number(output.split("\n", 2)[1]),
  },
];
