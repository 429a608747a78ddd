// A controller file is JSON, with one region on each line.
import { type AnyController, type Controller, checkAnyController } from "@polylaw/controller";
import type { Bytes } from "./bytes.js";
import { parseJson } from "./json/parse.js";
import { JsonPrinter } from "./json/printer.js";

function* printLaw(printer: JsonPrinter, law: object): Generator<Uint8Array> {
  for (const [k, [key, value]] of Object.entries(law).entries()) {
    printer.text(`${k > 0 ? ", " : "{"}${JSON.stringify(key)}: `);
    const isLong = Array.isArray(value) && value[0]?.constructor === Object;
    for (const [i, entry] of isLong ? value.entries() : []) {
      printer.text(i > 0 ? ",\n    " : "[\n    ");
      yield* printer.value(entry);
    }
    if (isLong) printer.text("\n  ]");
    else yield* printer.value(value);
  }
  printer.text("}");
}

/** A controller file, in pieces. */
export function* controllerBytes(controller: AnyController): Generator<Uint8Array> {
  const { law, optimum, form, ...head } = { optimum: undefined, form: undefined, ...controller };
  const printer = new JsonPrinter();
  yield* printer.file({ ...head, form, optimum, law }, (key, value) =>
    ["law", "optimum", "form"].includes(key) ? printLaw(printer, value as object) : printer.value(value),
  );
}

/** Reads and checks a controller file, from its text or its bytes. Name the type if the file may be a reduced one. */
export function parseController<File extends AnyController = Controller>(file: string | Bytes): NoInfer<File> {
  return checkAnyController(parseJson(file, "controller file; to get one from a problem, solve it first")) as File;
}
