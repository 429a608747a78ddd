import { deflateRawSync, inflateRawSync } from "node:zlib";
import { joined, parseStored, piecesOf } from "@polylaw/formats/internal";
import { Watch } from "@polylaw/numerics";
import { type ModuleVerdict, verify } from "@polylaw/reduce";
import { describeProof, showReplay, withNamedStates } from "@polylaw/report/words";
import { expectLastingData } from "../engine.js";
import { EXIT, type Handler } from "../outcome.js";
import { inFile, readStream } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

function describeModule(module: ModuleVerdict, isProven: boolean): string {
  if (!module.matches) return `Also, ${module.reason}.`;
  const { precision, domainCheck, simd, batch, covered } = module;
  const options = [
    `in ${precision}`,
    `${domainCheck ? "with" : "without"} the domain check`,
    simd && "with SIMD",
    batch && `with a batch of ${batch}`,
  ];
  const gap = isProven && !covered ? ` The certificate does not cover the rounding in ${precision}.` : "";
  return `The module is this file's export, byte for byte: ${options.filter(Boolean).join(", ")}.${gap}`;
}

/** A witness waits in memory, compressed, until it is known to be whole. */
function* inflated(lines: readonly Buffer[]): Generator<Buffer> {
  for (const line of lines) yield inflateRawSync(line);
}

export const handle: Handler = async ([path], flags) => {
  expectLastingData();
  const file = readStream(path, parseStored);
  const bytes = flags.module === undefined ? undefined : readStream(flags.module, (stream) => joined(piecesOf(stream)));
  const { witness } = flags;
  if (witness !== undefined) checkWritable(witness, flags.module === undefined ? [path] : [path, flags.module]);
  const lines: Buffer[] = [];
  const onWitness =
    witness === undefined ? undefined : (line: string): void => void lines.push(deflateRawSync(line, { level: 1 }));
  const found = await verify(file, Object.assign(Watch.shared(flags), { module: bytes, onWitness })).catch(
    (error: unknown) => Promise.reject(inFile(path, error)),
  );
  const isSaved = witness !== undefined && found.outcome === "proven" && lines.length > 0;
  if (isSaved) await writeWhole({ [witness]: inflated(lines) });
  else if (witness !== undefined) Watch.over(flags).warn("no witness was written, since no claim was checked exactly");
  const verdict = { ...found, ...(isSaved && { witness }) };
  const { module } = verdict;
  if (verdict.outcome === "proven")
    return {
      json: verdict,
      text: () =>
        [
          describeProof(verdict, file),
          ...(module ? [describeModule(module, true)] : []),
          ...(isSaved ? [`Wrote ${witness}`] : []),
        ].join("\n"),
    };
  const isModuleAlone = module?.matches === false && module.reason === verdict.reason;
  const said = [
    `${verdict.outcome === "refuted" ? "Refuted" : "Unknown"}: ${verdict.reason}.`,
    ...showReplay(verdict.step),
    ...(module && !isModuleAlone ? [describeModule(module, false)] : []),
  ];
  return {
    json: verdict,
    text: () => withNamedStates(said.join("\n"), verdict, file),
    refusal: {
      status: EXIT.no,
      reason: isModuleAlone ? "the file proves nothing of that module" : "the file proves nothing",
    },
  };
};
