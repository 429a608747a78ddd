import { parseStored } from "@polylaw/formats";
import { verify } from "@polylaw/reduce";
import { describeProof } from "@polylaw/report/words";
import { expectLastingData } from "../engine.js";
import { EXIT, type Handler } from "../outcome.js";
import { inFile, readStream } from "../read.js";

export const handle: Handler = async ([path], flags) => {
  expectLastingData();
  const file = readStream(path, parseStored);
  const verdict = await verify(file, flags).catch((error: unknown) => Promise.reject(inFile(path, error)));
  if (verdict.outcome === "proven") return { json: verdict, text: () => describeProof(verdict, file) };
  return {
    json: verdict,
    text: () => `${verdict.outcome === "refuted" ? "Refuted" : "Unknown"}: ${verdict.reason}.`,
    refusal: { status: EXIT.no, reason: "the file proves nothing" },
  };
};
