// Deprecated: released names whose code has moved, or has been renamed.
export type { ExportForm as Form } from "./form.js";
