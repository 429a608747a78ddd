export type { Picture } from "./drawing/picture.js";
export { cardMarkup, figureMarkup, pageOf } from "./page/page.js";
export { STYLE } from "./page/style.js";
export { formsMarkup } from "./page/tables.js";
export { findingsOf, type RenderedReport, type Reportable, report } from "./report.js";
export { planeOfController } from "./subjects/controller.js";
export type { Findings, ReportOptions } from "./subjects/findings.js";
export { loopPictures, MOST_STEPS } from "./subjects/runs.js";
export type { Made } from "./subjects/verdict.js";
