// The verdict on a file as it ships.
import { type AnyController, checkAnyController } from "@polylaw/controller";
import { InputError, runAsyncJob, Watch } from "@polylaw/numerics/internal";
import { isCertifiedSystem, type Verdict, verify as verifyAsStored } from "@polylaw/verify";
import type { WitnessOptions } from "@polylaw/verify/internal";
import { type Exported, type Mismatch, matchModule } from "./module.js";
import { withForm } from "./shipped.js";

type CertifiedFile = Parameters<typeof verifyAsStored>[0];

export interface VerifyOptions extends WitnessOptions {
  /** A wasm module, which must be the file's export. */
  readonly module?: Uint8Array | ArrayBuffer;
}

export type ModuleVerdict =
  /** `covered` says whether the proof holds in its precision. In f64, that takes the law in real arithmetic. */
  (Exported & { readonly covered: boolean }) | Mismatch;

function bytesOf(module: VerifyOptions["module"], file: CertifiedFile): Uint8Array | undefined {
  if (module === undefined) return undefined;
  if (isCertifiedSystem(file)) throw new InputError("module", "is only for a controller");
  if (module instanceof Uint8Array) return module;
  if (module instanceof ArrayBuffer) return new Uint8Array(module);
  throw new InputError("module", "must be the bytes of a wasm module");
}

function withModule(verdict: Verdict, found: Exported | Mismatch): Verdict & { readonly module: ModuleVerdict } {
  if (!found.matches)
    return {
      ...(verdict.outcome === "refuted" ? verdict : { outcome: "refuted", reason: found.reason }),
      module: found,
    };
  const { precision } = found;
  const covered =
    verdict.outcome === "proven" &&
    (precision === "f64" || (verdict.rounded?.precision === precision && !!verdict.rounded.claim));
  return { ...verdict, module: { ...found, covered } };
}

/** Checks a stored certificate again, from the file alone. A form that the file only names is derived first. */
export async function verify(
  given: CertifiedFile,
  stated: VerifyOptions = {},
): Promise<Verdict & { readonly module?: ModuleVerdict }> {
  const bytes = bytesOf(stated.module, given);
  const options = Watch.shared(stated);
  const file = given?.certificate === undefined ? given : await runAsyncJob(options, (job) => withForm(given, job));
  const { onWitness } = stated;
  const on = (own: CertifiedFile): Promise<Verdict> =>
    verifyAsStored(own, Object.assign(Watch.shared(options), { onWitness: own === given ? onWitness : undefined }));
  const verdict = await on(file);
  // A witness is of the file as it is stored, and so of its regions.
  if (onWitness && file !== given && verdict.outcome === "proven" && verdict.checked === "exact") await on(given);
  if (!bytes) return verdict;
  const controller: AnyController = checkAnyController(given);
  return withModule(verdict, await runAsyncJob(options, (job) => matchModule(controller, bytes, job)));
}
