// The law that a file's module holds.
import type { AnyController } from "./controller.js";
import { checkAnyController } from "./reduced/check.js";

/**
 * The controller whose `law` is the one that ships. A built file's `form` becomes an exact reduction of its regions.
 * A result that still has `exportAs` stores no form, and only `reduce` can derive it.
 */
export function shippedOf(file: AnyController): AnyController {
  const controller = checkAnyController(file);
  if (!("form" in controller) || !controller.form) return controller;
  const { exportAs, form, law, ...head } = controller;
  return { ...head, reduction: { method: exportAs as string, exact: true }, optimum: law, law: form };
}
