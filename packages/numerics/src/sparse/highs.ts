// Loads HiGHS, once. The build embeds it with its wasm, in a module of its own that only a large LP imports.
import type { Highs } from "highs";

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function load(): Promise<Highs> {
  const { start, base64 } = await import("./highs.generated.js");
  return new Promise((resolve, reject) => {
    // The hook has no way to report a failure.
    const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void => {
      WebAssembly.instantiate(decoded(base64), imports)
        .then(({ instance }) => done(instance))
        .catch(reject);
    };
    start({ instantiateWasm }).then((highs) => resolve(highs as Highs), reject);
  });
}

let loading: Promise<Highs> | undefined;

/** After a failure, the next call tries again. */
export function loadHighs(): Promise<Highs> {
  loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
