export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

export function created<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
): HTMLElementTagNameMap[Name] {
  return Object.assign(document.createElement(name), properties);
}

export function drawn(
  name: string,
  attributes: Record<string, string | number>,
  ...contents: (Node | string)[]
): Element {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`);
  element.append(...contents);
  return element;
}

/** With no text, the element is hidden. */
export function say(id: string, text = ""): void {
  Object.assign(byId(id), { textContent: text, hidden: !text });
}

export function onSubmit(id: string, act: () => void): void {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

export interface Slider {
  readonly row: HTMLElement;
  readonly input: HTMLInputElement;
  readonly readout: HTMLElement;
}

export function sliderOf(
  name: string,
  { min, max, step, value }: Record<"min" | "max" | "step" | "value", number>,
): Slider {
  const input = created("input", { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, ariaLabel: name });
  input.value = `${value}`;
  const [row, readout] = [created("label", {}), created("span", {})];
  row.append(created("span", { textContent: name }), input, readout);
  return { row, input, readout };
}
