import { verify } from "@polylaw/verify";

/** As it would be read back from a file. */
export const stored = (file) => JSON.parse(JSON.stringify(file));
export const changed = (file, change) => {
  const copy = stored(file);
  change(copy);
  return copy;
};
export const outcomeOf = (file) =>
  verify(file).then(
    ({ outcome }) => outcome,
    (error) => (error.name === "InputError" ? "refused" : Promise.reject(error)),
  );

export function numbersIn(value, path = []) {
  if (typeof value === "number") return [path];
  return typeof value === "object" && value
    ? Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, [...path, key]))
    : [];
}
export const parentAt = (file, path) => path.slice(0, -1).reduce((inner, key) => inner[key], file);
