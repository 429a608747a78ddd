// What both workers do: hear requests, and read their problems.
import { type Document, type ParseOptions, readDocument } from "@polylaw/formats";
import { InputError } from "@polylaw/numerics";
import { type ResolvedProblem, resolveProblem } from "@polylaw/problem";
import type { Reply, Request } from "../messages.js";

export const reply = (message: Reply): void => postMessage(message);

/** The errors that are faults of a problem's text. */
const ofText = new WeakSet<object>();

export function serve(answer: (request: Request) => Promise<void>): void {
  addEventListener("message", ({ data }: MessageEvent<Request>) => {
    answer(data).then(
      () => reply({ isDone: true }),
      (error: Error) => {
        const place = error instanceof InputError && { line: error.line, field: error.field };
        reply({ failure: { message: error.message, ...place, isOfText: ofText.has(error) }, run: data.run });
      },
    );
  });
}

/** Reads a text, which may name the files that the user has opened. A path's folders are passed over. */
export async function documentOf(
  text: string,
  { files }: Request,
  onWarning: ParseOptions["onWarning"],
): Promise<Document> {
  const contents = new Map<string, Uint8Array>();
  for (const [name, blob] of /file/i.test(text) ? Object.entries(files) : [])
    contents.set(name, new Uint8Array(await blob.arrayBuffer()));
  const readFile = (path: string): Uint8Array => {
    const bytes = contents.get(path.replace(/^.*[/\\]/, ""));
    if (!bytes) throw new InputError("", "is not open; drop it on this page");
    return bytes;
  };
  return readDocument(text, { readFile, onWarning });
}

export async function problemOf(
  request: Request,
  onWarning: ParseOptions["onWarning"],
): Promise<Pick<Document, "locate"> & { problem: ResolvedProblem }> {
  let document: Document | undefined;
  try {
    document = await documentOf(request.text, request, onWarning);
    return { problem: resolveProblem(document.value), locate: document.locate };
  } catch (error) {
    const located = document?.locate(error) ?? error;
    if (located instanceof InputError) ofText.add(located);
    throw located;
  }
}
