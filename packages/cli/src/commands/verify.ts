import { joined, parseStored, piecesOf } from "@polylaw/formats/internal";
import { Watch } from "@polylaw/numerics";
import { type ModuleVerdict, verify } from "@polylaw/reduce";
import { describeProof } from "@polylaw/report/words";
import { expectLastingData } from "../engine.js";
import { EXIT, type Handler } from "../outcome.js";
import { inFile, readStream } from "../read.js";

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

export const handle: Handler = async ([path], flags) => {
  expectLastingData();
  const file = readStream(path, parseStored);
  const bytes = flags.module === undefined ? undefined : readStream(flags.module, (stream) => joined(piecesOf(stream)));
  const verdict = await verify(file, Object.assign(Watch.shared(flags), { module: bytes })).catch((error: unknown) =>
    Promise.reject(inFile(path, error)),
  );
  const { module } = verdict;
  if (verdict.outcome === "proven")
    return {
      json: verdict,
      text: () => [describeProof(verdict, file), ...(module ? [describeModule(module, true)] : [])].join("\n"),
    };
  const isModuleAlone = module?.matches === false && module.reason === verdict.reason;
  const lines = [
    `${verdict.outcome === "refuted" ? "Refuted" : "Unknown"}: ${verdict.reason}.`,
    ...(module && !isModuleAlone ? [describeModule(module, false)] : []),
  ];
  return {
    json: verdict,
    text: () => lines.join("\n"),
    refusal: {
      status: EXIT.no,
      reason: isModuleAlone ? "the file proves nothing of that module" : "the file proves nothing",
    },
  };
};
