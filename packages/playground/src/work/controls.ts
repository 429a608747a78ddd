// The controls that bring work to the editor, and take it away: examples, files, links and the settings' fields.
import { MAX_ARRAY_FILE_BYTES, textOf } from "@polylaw/formats/internal";
import { InputError } from "@polylaw/numerics";
import type { Editor } from "../editor/editor.js";
import { byId, created, say } from "../elements.js";
import type { Defaults } from "../messages.js";
import { EXAMPLES, exampleNamed } from "./examples.js";
import { fragmentOf, workOf } from "./link.js";
import { withPlant } from "./with-plant.js";
import { SCENARIO_FIELDS, settingsOf, TEXT_FIELDS, type Work } from "./work.js";

const MOST_TEXT_BYTES = 1_000_000;
const UNDO = "Undo brings back what was here.";

const choice = byId<HTMLSelectElement>("example");
const [prove, link, chosen] = ["prove", "link", "chosen-files"].map((id) => byId<HTMLInputElement>(id));
const fieldOf = (name: string): HTMLInputElement => document.querySelector(`[name=${name}]`) as HTMLInputElement;

/** The data files that have been opened. They last until the page is left. */
export const dataFiles = new Map<string, Blob>();

async function withNotice(act: () => Promise<string | undefined>): Promise<void> {
  try {
    say("notice", await act());
  } catch (error) {
    if (!(error instanceof InputError || error instanceof DOMException)) throw error;
    say("notice", error.message);
  }
}

export const openLink = (editor: Editor): Promise<void> =>
  withNotice(async () => {
    const work = await workOf(location.hash);
    if (!work) return undefined;
    editor.open(work);
    // A reload then opens the draft, with any later edits.
    history.replaceState(null, "", location.pathname + location.search);
    return `The link's problem is open. ${UNDO}`;
  });

async function share({ work }: Editor): Promise<string> {
  link.value = new URL(await fragmentOf(work), location.href).href;
  link.hidden = false;
  link.select();
  const isCopied = await navigator.clipboard?.writeText(link.value).then(
    () => true,
    () => false,
  );
  const lacking = [...dataFiles.keys()].filter((name) => `${work.text}${work.settings.plant}`.includes(name));
  const note = lacking.length > 0 ? ` It does not hold ${lacking.join(" or ")}: send that too.` : "";
  return `${isCopied ? "The link is copied." : "Copy the link above."}${note}`;
}

function save({ work }: Editor): void {
  const href = URL.createObjectURL(new Blob([work.text], { type: "application/yaml" }));
  created("a", { href, download: "problem.yaml" }).click();
}

async function openFiles(editor: Editor, files: readonly File[], onData: () => void): Promise<string | undefined> {
  const data = files.filter(({ name }) => /\.(mat|npz)$/i.test(name));
  const texts = files.filter((file) => !data.includes(file));
  for (const file of files) {
    const most = data.includes(file) ? MAX_ARRAY_FILE_BYTES : MOST_TEXT_BYTES;
    if (!data.includes(file) && !/\.(ya?ml|json)$/i.test(file.name))
      throw new InputError("", `${file.name} is not a YAML, JSON, MAT or npz file.`);
    if (file.size > most) throw new InputError("", `${file.name} is past the limit of ${most} bytes.`);
  }
  if (texts.length > 1) throw new InputError("", "Open one problem at a time.");
  if (files.length === 0) return undefined;
  const stated = texts[0] && textOf(new Uint8Array(await texts[0].arrayBuffer()));
  // A copy, since the file on disk may change.
  for (const file of data) dataFiles.set(file.name, new Blob([await file.arrayBuffer()]));
  const { text, settings } = editor.work;
  const isNamed = data.some(({ name }) => withPlant(name, text) === text || settings.plant.includes(name));
  if (stated !== undefined) editor.open({ text: stated, settings: settingsOf() });
  else if (!isNamed && exampleNamed(text)) editor.open({ text: withPlant(data[0].name), settings: settingsOf() });
  else if (!isNamed) editor.open({ text: withPlant(data[0].name, text), settings });
  if (data.length > 0) onData();
  return `Opened ${files.map(({ name }) => name).join(" and ")}.${editor.work.text === text ? "" : ` ${UNDO}`}`;
}

/** Makes the controls agree with the editor. */
export function showWork(editor: Editor): void {
  const { text, settings }: Work = editor.work;
  choice.value = exampleNamed(text) ?? "";
  for (const name of TEXT_FIELDS) if (fieldOf(name).value !== settings[name]) fieldOf(name).value = settings[name];
  prove.checked = settings.prove;
  if (settings.plant) byId<HTMLDetailsElement>("real-plant").open = true;
  byId<HTMLButtonElement>("undo").disabled = !editor.canUndo;
  byId<HTMLButtonElement>("redo").disabled = !editor.canRedo;
  link.hidden = true;
  say("notice");
}

export function showDefaults(defaults: Defaults): void {
  for (const name of SCENARIO_FIELDS.filter((own) => own !== "plant")) {
    const field = fieldOf(name);
    field.placeholder = defaults[name] ?? "";
    (field.parentElement as HTMLElement).hidden = defaults[name] === undefined && !field.value;
  }
}

/** `onData` hears that a data file is new, or has new contents. */
export function connectControls(editor: Editor, onData: () => void): void {
  const open = (files?: FileList | null): Promise<void> =>
    withNotice(() => openFiles(editor, [...(files ?? [])], onData));
  choice.append(
    created("option", { textContent: "your problem", value: "", disabled: true }),
    ...[...EXAMPLES.keys()].map((name) => new Option(name)),
  );
  choice.addEventListener("change", () => {
    const wasEdited = !exampleNamed(editor.work.text);
    editor.open(EXAMPLES.get(choice.value) as Work, "example");
    if (wasEdited) say("notice", UNDO);
  });
  for (const name of TEXT_FIELDS)
    fieldOf(name).addEventListener("input", () => editor.set({ [name]: fieldOf(name).value }));
  prove.addEventListener("change", () => editor.set({ prove: prove.checked }));
  byId("undo").addEventListener("click", () => editor.undo());
  byId("redo").addEventListener("click", () => editor.redo());
  byId("save").addEventListener("click", () => save(editor));
  byId("share").addEventListener("click", () => withNotice(() => share(editor)));
  byId("open").addEventListener("click", () => chosen.click());
  chosen.addEventListener("change", async () => {
    await open(chosen.files);
    chosen.value = "";
  });
  addEventListener("hashchange", () => openLink(editor));

  // Ahead of the editor, which would paste the file's bytes.
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") open(event.dataTransfer.files);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { capture: true });
}
