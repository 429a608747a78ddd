// The sections of docs/performance.md, in its order. A new one is a file here and a name in a list.
import type { Section } from "../section.js";
import { approximations } from "./approximations.js";
import { commands } from "./commands.js";
import { enumeration } from "./enumeration.js";
import { evaluators } from "./evaluators.js";
import { growth } from "./growth.js";
import { guarantees } from "./guarantees.js";
import { kernels } from "./kernels.js";
import { methods } from "./methods.js";
import { mpqp } from "./mpqp.js";
import { online } from "./online.js";
import { plants } from "./plants.js";
import { playground } from "./playground.js";
import { proofs } from "./proofs.js";
import { reductions } from "./reductions.js";
import { scaling } from "./scaling.js";
import { solver } from "./solver.js";
import { systems } from "./systems.js";
import { tables } from "./tables.js";
import { tracking } from "./tracking.js";
import { workers } from "./workers.js";

export const SECTIONS: readonly Section[] = [
  mpqp,
  kernels,
  enumeration,
  workers,
  commands,
  plants,
  growth,
  scaling,
  solver,
  proofs,
  tracking,
  guarantees,
  systems,
  reductions,
  tables,
  approximations,
  methods,
  evaluators,
  online,
  playground,
];
