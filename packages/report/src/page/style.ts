// The page's style sheet, light and dark.
import { DARK_THEME, INK, LIMIT, PAPER, STRONG } from "../drawing/colours.js";

/** A picture is a file of its own, in light colours. Within a dark page, each of them is swapped. */
const DARK_PICTURES = Object.entries(DARK_THEME)
  .flatMap(([light, dark]) => ["fill", "stroke"].map((paint) => `figure [${paint}="${light}"]{${paint}:${dark}}`))
  .join("");

/** A table that has no room becomes a list, each value beside its heading. */
const stacked = (table: string, width: string): string => `@container(max-width:${width}){
${table} thead{display:none}
${table},${table} :is(tbody,tr){display:block}
${table} tbody{border-bottom:1px solid var(--rule);padding:.3rem 0}
${table} :is(td,th){display:flex;justify-content:space-between;gap:1rem;border:0;padding:.1rem .3rem}
${table} td[data-heading]{text-align:right}
${table} td[data-heading]::before{content:attr(data-heading);color:var(--quiet);text-align:left}
}`;

/** The rules for cards, figures and tables. */
export const STYLE = `
:root{color-scheme:light dark;--page:#f6f7f9;--paper:${PAPER};--ink:${INK};--quiet:#4d586a;--rule:#d9dde3;--link:${STRONG[0]};--mark:#e3f0f9}
@media(prefers-color-scheme:dark){
:root{--page:#11151c;--paper:${DARK_THEME[PAPER]};--ink:${DARK_THEME[INK]};--quiet:#a9b3c2;--rule:#39424f;--link:#7cc4f2;--mark:#1f3547}
${DARK_PICTURES}
}
body{margin:0;background:var(--page);color:var(--ink);font:16px/1.45 system-ui,Helvetica,Arial,sans-serif;overflow-wrap:anywhere}
main{max-width:70rem;margin:auto;padding:1rem}
h1{font-size:1.6rem;margin:.5rem 0 1rem}
h2{font-size:1.05rem;margin:0 0 .5rem}
h2.part{font-size:1.3rem;margin:1.5rem 0 .7rem}
.cards,.figures{display:grid;gap:1rem;margin-bottom:1rem}
.cards{grid-template-columns:repeat(auto-fit,minmax(min(15rem,100%),1fr))}
@media(min-width:60rem){#verdict:has(>:nth-child(3)){grid-template-columns:3fr 2fr 2fr}}
.figures{grid-template-columns:repeat(auto-fill,minmax(min(26rem,100%),1fr))}
.card,figure,.panel{background:var(--paper);border:1px solid var(--rule);border-radius:8px;padding:1rem;margin:0;min-width:0}
.panel+.figures{margin-top:1rem}
.card{border-top:5px solid #8792a2}
.card h2{font-size:.8rem;letter-spacing:.06em;text-transform:uppercase;color:var(--quiet);margin:0}
.card strong{display:block;font-size:1.5rem;margin:.1rem 0 .4rem}
.card p,figcaption,.panel li{font-size:.9rem;margin:.3rem 0 0}
.good{border-top-color:${STRONG[0]}}.mixed{border-top-color:${STRONG[1]}}.bad{border-top-color:${LIMIT}}
figure>svg{display:block;width:100%;height:auto}
a{color:var(--link);white-space:nowrap}
.table{container-type:inline-size;margin-bottom:.5rem}
table{border-collapse:collapse;font-size:.9rem;width:100%}
td,th{padding:.3rem .4rem;text-align:right;overflow-wrap:normal}
thead,tbody{border-bottom:1px solid var(--rule)}
tr>:first-child,.forms tr>:last-child{text-align:left}
tbody tr>:first-child{overflow-wrap:anywhere;min-width:5.5rem}
@container(min-width:42.01rem){.forms tr>:nth-child(6){padding-left:1.2rem}}
.panel>p:first-child{margin-top:0}
.chosen{background:var(--mark)}
th small{font-weight:400;color:var(--quiet)}
code{white-space:pre-wrap;font-size:.8rem;color:var(--quiet);user-select:all}
code span{display:inline-block}
${stacked("table.plain", "29rem")}
${stacked("table.forms", "42rem")}
@media(max-width:30rem){main{padding:.25rem}h1,h2.part{margin-left:.5rem}figure{padding:.5rem .25rem}figure>:not(svg){margin-inline:.5rem}}
`;
