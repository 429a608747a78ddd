const modules = new WeakMap();

/** One call of a module, as the contract describes it, in the module's own numbers. */
export function rawCall(bytes, state) {
  if (!modules.has(bytes)) modules.set(bytes, new WebAssembly.Instance(new WebAssembly.Module(bytes)));
  const { exports } = modules.get(bytes);
  const Numbers = [Float64Array, Float32Array, Int32Array][exports.precision?.value ?? 0];
  const view = (start, length) => new Numbers(exports.memory.buffer, start.value, length.value);
  view(exports.x, exports.parameters).set(state);
  view(exports.u, exports.inputs).fill(Numbers === Int32Array ? 2 ** 31 - 1 : NaN);
  return { status: exports.evaluate(), u: [...view(exports.u, exports.inputs)] };
}

/** Imports an exported ES module, and adds a `call` that answers as `rawCall` does. */
export async function imported({ source }) {
  const module = await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(source)}`);
  const call = (state) => {
    const u = [];
    return { status: module.evaluate(state, u), u };
  };
  return { ...module, call };
}
