/** One call of a module, as the contract describes it. */
export function rawCall(bytes, state) {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  const view = (start, length) => new Float64Array(exports.memory.buffer, start.value, length.value);
  view(exports.x, exports.parameters).set(state);
  view(exports.u, exports.inputs).fill(NaN);
  return { status: exports.evaluate(), u: [...view(exports.u, exports.inputs)] };
}
