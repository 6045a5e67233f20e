// The report's stylesheet. Paper is always light.
export const STYLE = `
:root { --page: #fff; --tint: #f3f5f8; --text: #171c24; --quiet: #555f6d; --line: #dde2e9;
  --accent: #1f5fbf; --up: #17692f; --down: #a8321c; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --page: #0f1318; --tint: #1a2028; --text: #eef1f5; --quiet: #aeb8c5;
    --line: #313a47; --accent: #7fb0f7; --up: #7fd596; --down: #ffa08c; }
}
* { box-sizing: border-box; }
html { background: var(--page); color: var(--text); font: 100%/1.45 system-ui, sans-serif; }
body { max-width: 70rem; margin: 0 auto; padding: clamp(1rem, 4vw, 2.5rem); }
h1, h2, p, dl, dd, ul { margin: 0; }
h1 { font-size: clamp(1.5rem, 4vw, 2.1rem); line-height: 1.2; margin: .2rem 0; text-wrap: balance; }
h2 { font-size: 1.15rem; margin-bottom: .4rem; break-after: avoid; }
bdi { overflow-wrap: anywhere; }
section { margin-top: 2rem; min-width: 0; break-inside: avoid; }
footer { text-wrap: pretty; margin-top: 2rem; padding-top: 1rem; border-top: 1px solid var(--line); }
.brand { color: var(--accent); font-weight: 600; }
.period { color: var(--quiet); font-size: 1.1rem; }
.note, summary, dt { color: var(--quiet); font-size: .875rem; }
.printed { display: none; }
dl { display: flex; flex-wrap: wrap; gap: .75rem; margin: 1.5rem 0 .75rem; }
dl div, .empty { padding: .75rem 1rem; border-radius: .5rem; background: var(--tint); }
dl div { flex: 1 1 8.5rem; display: flex; flex-direction: column-reverse; justify-content: flex-end; }
dd { font-size: clamp(1.35rem, 3vw, 1.9rem); font-weight: 650; line-height: 1.25; white-space: nowrap; }
.empty { margin-top: 1.5rem; padding: 2.5rem 1rem; text-align: center; }
svg { display: block; width: 100%; fill: var(--accent); }
.chart { padding: 1.5rem 1rem 2rem 0; font-size: .75rem; }
.chart svg { height: 13rem; overflow: visible; }
.chart line { stroke: var(--line); }
.chart text { fill: var(--quiet); }
.partial { fill-opacity: .4; }
.bar { height: 4px; margin-top: .25rem; }
summary { cursor: pointer; padding: .3rem 0; }
.tables { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)); column-gap: 3rem; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; }
th, td { padding: .35rem 0 .35rem .9rem; text-align: right; vertical-align: baseline; }
td { white-space: nowrap; font-variant-numeric: tabular-nums; }
th { font-weight: 400; }
th:first-child { width: 100%; padding-left: 0; text-align: left; }
thead th { color: var(--quiet); font-size: .8rem; border-bottom: 1px solid var(--line); }
.steps { max-width: 24rem; }
.share, .others { color: var(--quiet); }
.up { color: var(--up); }
.down { color: var(--down); }
#unchosen:has(> .names li:nth-child(17)) { grid-column: 1 / -1; }
.names { columns: 13rem; column-gap: 1.5rem; margin: .5rem 0; padding: 0; list-style: none; font-size: .875rem; }
.names li { padding: .3rem 0; border-top: 1px solid var(--line); break-inside: avoid; }
.folds { display: grid; grid-template-columns: repeat(auto-fill, minmax(7.5rem, 1fr)); margin-top: .5rem; }
.folds [open] { grid-column: 1 / -1; }
@media (max-width: 54rem) { .wide { display: none; } }
@media (max-width: 30rem) { #idps .share, #services .share { display: none; } }
@media (forced-colors: active) { svg, .chart text { fill: CanvasText; } }
@page { margin: 16mm; }
@media print {
  html { font-size: 9.5pt; }
  body { max-width: none; padding: 0; }
  dl div { border: 1px solid var(--line); }
  .wide, .printed { display: block; }
  .tables { grid-template-columns: 1fr 1fr; column-gap: 2rem; }
  details:not([open]) { display: none; }
  #unchosen:has([open]) { grid-column: 1 / -1; break-inside: auto; }
}
`
