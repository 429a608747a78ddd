// Which law a file ships.
import { expect, type Group, group } from "./read.js";

const FORMS = new Map<unknown, string>(
  Object.entries({ merge: "regions", clip: "clipped", lifting: "lifting", online: "online" }),
);

export const keyOfLaw = ({ form }: Group): "form" | "law" => (form === undefined ? "law" : "form");

/** A first-release file names an explicit form and does not hold it. Its claim is then about its `law`. */
export function shippedLawOf({ format, exportAs, form, law, reduction }: Group): Group {
  expect(format === "polylaw/controller", "the file is not a controller");
  const stated = group("law", form === undefined ? law : form);
  const isNamed = FORMS.has(exportAs) && FORMS.get(exportAs) === stated.kind && reduction === undefined;
  const isUnnamed = exportAs === undefined || ![exportAs, stated.kind].includes("online");
  const isShipped = form === undefined ? isUnnamed : isNamed;
  expect(isShipped, `the file's form is not the one that it exports, ${exportAs ?? "its law"}`);
  return stated;
}
