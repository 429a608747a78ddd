// The checker's rows and boxes, in floating point.
import type { Matrix as Balls, Box, Row } from "@polylaw/checker/internal";
import { addScaled, dot, type Matrix, scaled, type Vector } from "@polylaw/numerics";

export const midsOf = (rows: Balls): Matrix => rows.map(({ mid }) => mid);
export const valueAt = ({ mid }: Row, point: Vector): number => dot(point, mid) + mid[point.length];
export const middleOf = ({ min, max }: Box): Vector => scaled(addScaled(min, 1, max), 1 / 2);
export const halvesOf = ({ min, max }: Box): Vector => scaled(addScaled(max, -1, min), 1 / 2);
