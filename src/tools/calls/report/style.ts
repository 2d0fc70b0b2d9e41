/** What the report and the playground have in common. */
export const BASE_STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2130; --dim: #636c80; --line: #e0e3ea;
  --accent: #2f5fd0; --good: #17794a; --warning: #9a5b00; --bad: #c22f3a; --mono: 12.5px/1.6 ui-monospace, Menlo, Consolas, monospace }
@media (prefers-color-scheme: dark) { :root { --page: #12151c; --card: #1b202b; --ink: #e4e8f1; --dim: #96a0b5; --line: #2e3545;
  --accent: #7ca2ff; --good: #56c98f; --warning: #e8b05a; --bad: #ff7b84 } }
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; background: var(--page); color: var(--ink); font: 14px/1.5 system-ui, sans-serif }
header { display: flex; flex-wrap: wrap; gap: 4px 16px; align-items: baseline; padding: 14px 24px; background: var(--card); border-bottom: 1px solid var(--line) }
h1 { margin: 0; font-size: 18px }
h2 { margin: 0 0 10px; font-size: 15px }
section { min-width: 0; padding: 16px 18px; background: var(--card); border: 1px solid var(--line); border-radius: 10px }
p { margin: 0 0 10px; overflow-wrap: anywhere }
a { color: var(--accent); text-decoration: none }
summary { padding: 6px 0; cursor: pointer; overflow-wrap: anywhere }
summary > * + * { margin-left: 12px }
details + details { border-top: 1px solid var(--line) }
.label { color: var(--dim) }
.name { font-weight: 600 }
.good { color: var(--good) }
.warning { color: var(--warning) }
.bad { color: var(--bad) }
.tree { margin: 2px 0 10px; padding: 10px 12px; overflow-x: auto; background: var(--page); border-radius: 6px; font: var(--mono) }
.tree div { padding-left: 9ch; text-indent: -9ch; white-space: pre-wrap; word-break: break-all }
`;

export const REPORT_STYLE = `${BASE_STYLE}
nav { display: flex; gap: 16px; margin-left: auto }
main { display: grid; gap: 16px; max-width: 1280px; margin: 0 auto; padding: 16px 24px 40px }
.figures { display: flex; flex-wrap: wrap; gap: 12px 56px }
.figures b { display: block; font-size: 22px }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 5px 0 5px 16px; text-align: right; white-space: nowrap; border-top: 1px solid var(--line) }
th { color: var(--dim); font-weight: 500; border: 0 }
th:first-child, td:first-child, .wide { text-align: left; white-space: normal; overflow-wrap: anywhere }
th:first-child, td:first-child { padding-left: 0 }
td:first-child { font: var(--mono) }
.wide { width: 34% }
.share { display: block; height: 8px; min-width: 1px; background: var(--accent); border-radius: 4px }
.segments i, .key { display: inline-block; width: 8px; height: 12px; margin: 0 1px 1px 0; vertical-align: middle; border-radius: 2px }
.run { background: var(--good) }
.missed { border: 1px solid var(--bad) }
.key { width: 12px; margin: 0 5px 1px 14px }
.flame { min-width: 0; container-type: inline-size }
.flame > div { display: flex }
.flame > button { display: block; width: 100%; height: 21px; padding: 0; overflow: hidden; border: 0; border-radius: 3px; box-shadow: inset -1px -1px var(--card);
  color: #1b2130; font: 11.5px/20px ui-monospace, Menlo, Consolas, monospace; text-align: left; text-indent: 4px; white-space: nowrap; cursor: pointer }
.flame > button:hover { filter: brightness(1.08) }
@container (max-width: 30px) { .flame > button { color: transparent } }
.zoomed { width: 100% !important }
.root { background: #d5d9e2 }
.entrypoint { background: #9dbcff }
.function { background: #ffc680 }
.import { background: #93dcb8 }
.chain { background: #d9c5f5 }
#failures { border-color: var(--bad) }
h3 { margin: 14px 0 6px; font-size: 14px; overflow-wrap: anywhere }
#uncalled { margin: 10px 0 0 }
code { margin-left: 8px; font: var(--mono) }
.source td { padding: 0 8px; border: 0; color: var(--dim); font: var(--mono); text-align: right; vertical-align: top; white-space: nowrap }
table.source th { padding: 4px 8px; text-align: right; white-space: nowrap }
.source td:nth-child(3) { min-width: 90px; background: linear-gradient(to left, #ffb24d66 var(--share), transparent 0) }
.source td:last-child { width: 100%; border-left: 3px solid transparent; color: var(--ink); text-align: left; white-space: pre-wrap; overflow-wrap: anywhere }
.source .ran td:last-child { border-color: var(--good) }
.source .not-run td:last-child { border-color: var(--bad) }
.not-run { background: #e5484d22 }
#pointed { min-height: 20px; margin: 10px 0 0; font: var(--mono) }
`;
