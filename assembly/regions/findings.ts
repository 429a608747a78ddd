// What a region builder tells the adjacency graph is a list of reals, in which each record starts with a shape or one of these.
//
// A full region goes on with its LP multipliers' support, its outputs' sizes, their noises, and its count of facets. Each facet
// has its source, and then either BOUNDARY and its row, or a count of links, its plane's hash, and for each link the
// constraint that would bound the neighbour there.
import { List } from "../dense/memory";

/** Then a half-space that bounds the feasible set. */
export const BOUNDARY = -1;
/** Then an active set whose region lies across a degenerate facet. */
export const NEIGHBOUR = -2;
/** Then, for each output, the largest step between the laws on the two sides of such a facet. */
export const JUMPS = -3;
/** Then a point of such a facet that has nothing beyond it. */
export const UNCOVERED = -4;
/** Then the `tieError` of a full region's solution. */
export const TIE_ERROR = -5;

/** Starts a record, and returns the room after its first entry. */
@inline
export function note(findings: List, first: f64, room: i32 = 0): usize {
  const record = findings.extend(1 + room);
  store<f64>(record, first);
  return record + 8;
}
