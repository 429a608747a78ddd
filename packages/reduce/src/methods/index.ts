import type { Method } from "../method.js";
import { clip } from "./clip.js";
import { lifting } from "./lifting/index.js";
import { merge } from "./merge.js";
import { online } from "./online.js";

/** Every exact method, in the order of trial under a budget. */
export const METHODS = { clip, lifting, merge, online } as const satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
