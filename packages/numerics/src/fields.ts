const NOUNS: Readonly<Record<string, string>> = { modes: "mode", regions: "region", pieces: "piece", blocks: "entry" };
const MATRIX = /^([A-Z]e?|rays|lines|points)$/;
const FILE_NAME = /[\\/]|\.(csv|tsv|txt|json|ya?ml|mat|npz|ine|ext|html?|svg|wasm|m?js|c|h)$/i;

/** A field as a message shows it, counted from 1: model.A[0][1] is "model.A, row 1, entry 2". */
export function showField(field: string): string {
  if (FILE_NAME.test(field)) return field;
  return field.replace(/(\w*)((?:\[\d+])+)(\.?)/g, (_, key: string, indices: string, dot: string) => {
    const places = (indices.match(/\d+/g) ?? []).map((index) => Number(index) + 1);
    const outer = NOUNS[key] ?? (MATRIX.test(key) ? "row" : "entry");
    const nouns = places.length === 1 ? [outer] : ["matrix", "row", "entry"].slice(-places.length);
    return `${key}${places.map((place, k) => `, ${nouns[k] ?? "entry"} ${place}`).join("")}${dot && ", "}`;
  });
}
