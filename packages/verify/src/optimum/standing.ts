// Keeps a file from saying more of the optimum than its problem bears out.
import type { AnyController, Controller } from "@polylaw/controller";
import type { Watch } from "@polylaw/numerics";
import type { Reference } from "./reference.js";

/** The file, marked if its regions are not those that its problem gives. */
export async function withStanding<File extends AnyController>(
  file: File,
  regions: Controller,
  reference: Reference,
  watch: Watch,
): Promise<File> {
  if (file.against || (await reference.gives(regions))) return file;
  watch.warn(
    "the file's regions are not those that its problem gives, so exactness and errors are measured against them, and not against the optimum",
  );
  return { ...file, against: "regions" };
}
