// A whole controller's own module, running.
import { printWasm } from "@polylaw/codegen/internal";
import type { WholeController } from "@polylaw/laws/internal";
import { type Law, load } from "@polylaw/runtime/internal";

export type Running = Required<Law>;

export const running = (whole: WholeController): Promise<Running> =>
  load(printWasm(whole.evaluator, {}, whole)) as Promise<Running>;
