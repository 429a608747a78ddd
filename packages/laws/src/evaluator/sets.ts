// Finds a state among polyhedra with no tree, which is slower and smaller.
import { filled, type Inequalities, type Matrix, range, scaled, type Vector } from "@polylaw/numerics";
import {
  and,
  atMost,
  forEach,
  leaveLoop,
  less,
  load,
  local,
  negate,
  plus,
  product,
  repeatWhile,
  set,
  shiftRight,
  table,
  when,
} from "./build.js";
import type { Statement } from "./description.js";
import {
  BEST,
  CODE,
  CURSOR,
  codeSets,
  decoded,
  FOUND,
  HEIGHT,
  ROW,
  type Routine,
  turnAwayUnless,
  WORST,
} from "./parts.js";

const SET = local("set", "index");
const FLOOR = local("floor", "real");
const LIFT = local("lift", "real");
/** Before a separator, a region holds to the tolerance and this many blurs. A part of it holds to half, and one. */
export const SEPARATOR_BLURS = 8;
/** The bytes of a loop's code, in reals. */
const LOOP_SIZE = 10;

/** Sets in order. Those from `firstFallback` on are a separator, and apply only if no earlier one holds the state. */
export interface SetList {
  readonly sets: readonly Inequalities[];
  readonly firstFallback: number;
  /** The distance beyond which the state is turned away. */
  readonly limit?: number;
}

/** For each list, statements that leave in FOUND a set that holds the state, or the nearest, and in BEST how near. */
export function scans(name: string, lists: readonly SetList[], routine: Routine): Statement[][] {
  const { state, numbers } = routine;
  const [wide, narrow] = [numbers.slack(SEPARATOR_BLURS), numbers.slack(1, 0.5)].map((slack) =>
    numbers.distance(slack),
  );
  const everywhere = { A: [filled(state.length)], b: [1] };
  const all = lists.flatMap(({ sets }) => sets.map((own) => (own.b.length > 0 ? own : everywhere)));
  const coded = codeSets(all, numbers.scale.frame);
  const planes = table(
    `${name}Planes`,
    "real",
    coded.planes.flatMap((row) => numbers.plane(row)),
  );
  let taken = 0;
  return lists.map(({ sets, firstFallback, limit }, list) => {
    const own = coded.codes.slice(taken, taken + sets.length);
    taken += sets.length;
    if (routine.onTable) {
      const near = coded.planes.map((row) => numbers.nearPlane(row));
      const [floor, lift] = [wide, wide - narrow].map((distance) => distance * numbers.planeUnit);
      const lifted = (row: Vector): Vector => row.with(-1, row[state.length] + lift);
      routine.onTable({
        sets: own.map((codes, k) => decoded(near, codes).map((row) => (k < firstFallback ? row : lifted(row)))),
        floors: own.map((_, k) => (k < firstFallback ? 0 : floor)),
        limit,
        tree: range(sets.length),
      });
    }
    // A code's last bit ends its set.
    const entries = own.flatMap((rows) => rows.map((code, i) => 2 * code + Number(i === rows.length - 1)));
    const codes = table(`${name}Codes${list}`, "index", entries);
    const hasFallback = firstFallback < sets.length;
    const measureRow = [
      set(ROW, product(shiftRight(CODE, 2), state.length + 1)),
      set(HEIGHT, routine.affineAt(planes)),
      when(and(CODE, 2), [set(HEIGHT, negate(HEIGHT))]),
      ...(hasFallback ? [set(HEIGHT, plus(HEIGHT, LIFT))] : []),
      when(less(WORST, HEIGHT), [set(WORST, HEIGHT)]),
    ];
    const floor = hasFallback ? FLOOR : 0;
    return [
      set(CURSOR, 0),
      set(FOUND, 0),
      set(BEST, numbers.huge),
      ...(hasFallback ? [set(FLOOR, 0), set(LIFT, 0)] : []),
      ...forEach(SET, [0, sets.length], sets.length, [
        ...(hasFallback ? [when(atMost(firstFallback, SET), [set(FLOOR, wide), set(LIFT, wide - narrow)])] : []),
        set(WORST, floor),
        repeatWhile(1, entries.length, [
          set(CODE, load(codes, CURSOR)),
          set(CURSOR, plus(CURSOR, 1)),
          when(less(WORST, BEST), measureRow),
          when(and(CODE, 1), [leaveLoop]),
        ]),
        when(less(WORST, BEST), [set(BEST, WORST), set(FOUND, SET)]),
        when(atMost(BEST, floor), [leaveLoop]),
      ]),
    ];
  });
}

/** Rows that face each other share a normal, where that saves bytes. Comparisons turn a NaN away. */
export function polytopeTest(polytope: Inequalities, routine: Routine): Statement[] {
  const { state, numbers } = routine;
  const [{ frame }, tolerance] = [numbers.scale, numbers.slack(2)];
  const { planes, codes } = codeSets([polytope], frame);
  const size = state.length;
  const rows = decoded(planes, new Set(codes[0]));
  const normals = codeSets([{ A: rows.map((row) => row.slice(0, -1)), b: filled(rows.length) }], {
    centre: filled(size),
    halfWidth: frame.halfWidth,
  }).codes[0];
  const [pairs, singles]: number[][][] = [[], []];
  const wide = rows.map((row) => numbers.nearPlane(row.with(-1, row[size] - tolerance)));
  const widened = (i: number): number[] => numbers.plane(wide[i]);
  // Each side of a slab, as the routine tests it.
  const sides = [...wide];
  normals.forEach((normal, i) => {
    const other = normals.indexOf(normal ^ 1);
    if (other < 0 || normals.indexOf(normal) !== i) singles.push(widened(i));
    else if (i < other) {
      pairs.push([...widened(i), widened(i)[size] + widened(other)[size]]);
      sides[other] = scaled(wide[i], -1).with(-1, wide[other][size]);
    }
  });
  const loop = (name: string, own: Matrix, isTwoSided: boolean): Statement[] => {
    if (own.length === 0) return [];
    const entries = table(name, "real", own.flat());
    return [
      set(ROW, 0),
      repeatWhile(less(ROW, entries.length), own.length, [
        set(HEIGHT, routine.affineAt(entries)),
        turnAwayUnless(atMost(HEIGHT, 0)),
        ...(isTwoSided ? [turnAwayUnless(atMost(load(entries, plus(ROW, size + 1)), HEIGHT))] : []),
        set(ROW, plus(ROW, own[0].length)),
      ]),
    ];
  };
  const isOneLoop = singles.length > 0 && pairs.length * size < LOOP_SIZE;
  routine.onTable?.({ sets: [isOneLoop ? wide : sides], limit: 0, tree: [0] });
  return isOneLoop
    ? loop(
        "walls",
        rows.map((_, i) => widened(i)),
        false,
      )
    : [...loop("slabs", pairs, true), ...loop("walls", singles, false)];
}

/** Returns -1 unless the state is in one of some polytopes. */
export function domainTest(domain: readonly Inequalities[], routine: Routine): Statement[] {
  const { numbers } = routine;
  if (domain.length === 1)
    return [...(numbers.precision === "f64" ? [] : routine.rangeCheck()), ...polytopeTest(domain[0], routine)];
  const [scan] = scans("domain", [{ sets: domain, firstFallback: domain.length, limit: numbers.slack(1) }], routine);
  return [...routine.rangeCheck(), ...scan, turnAwayUnless(atMost(BEST, numbers.distance(numbers.slack(1))))];
}
