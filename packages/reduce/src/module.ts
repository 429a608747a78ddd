// Whether some bytes are a controller's export: it is exported again, and the bytes are compared.
import { printWasm, statedOptionsOf } from "@polylaw/codegen/internal";
import { type AnyController, describeEvaluator } from "@polylaw/controller";
import { describeDevice } from "@polylaw/device/internal";
import type { Precision } from "@polylaw/laws";
import { InfeasibleError, InputError, type JobOptions, Watch } from "@polylaw/numerics";
import { shipped } from "./shipped.js";

/** The options under which `export` gives the very bytes. */
export interface Exported {
  readonly matches: true;
  readonly precision: Precision;
  readonly domainCheck: boolean;
  readonly simd: boolean;
  readonly batch?: number;
  /** Present if it has the whole controller. */
  readonly step?: true;
}

export interface Mismatch {
  readonly matches: false;
  readonly reason: string;
}

const mismatch = (reason: string): Mismatch => ({ matches: false, reason });

const areSame = (first: Uint8Array, second: Uint8Array): boolean =>
  first.length === second.length && first.every((byte, k) => byte === second[k]);

export async function matchModule(
  file: AnyController,
  bytes: Uint8Array,
  job: JobOptions,
): Promise<Exported | Mismatch> {
  const stated = statedOptionsOf(bytes);
  if (!stated) return mismatch("the module is not a WebAssembly evaluator from Polylaw");
  const { precision, batch, step } = stated;
  try {
    for (const domainCheck of [true, false]) {
      const options = Object.assign(Watch.shared(job, Watch.over(job).withoutWarnings()), { precision, domainCheck });
      const controller = await shipped(file, options);
      const evaluator = await describeEvaluator(controller, options);
      const device = step && (await describeDevice(controller, evaluator, options));
      for (const simd of precision === "fixed" ? [false] : [false, true])
        if (areSame(printWasm(evaluator, { simd, batch }, device?.whole), bytes))
          return { matches: true, ...stated, domainCheck, simd };
    }
  } catch (error) {
    if (!(error instanceof InfeasibleError || (error instanceof InputError && error.field === "batch"))) throw error;
    return mismatch(`the module is not this file's export, since there can be none like it: ${error.message}`);
  }
  return mismatch(
    `the module is not this file's export in ${precision}: it was changed, or came from another file or another version of Polylaw`,
  );
}
