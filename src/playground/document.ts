import { BUILT_IN_CHAINS } from "../host/index.ts";
import { BASE_STYLE, markup } from "../tools/calls/report/index.ts";
import { EXAMPLES } from "./examples.ts";

export const STYLE = `${BASE_STYLE}
main { display: grid; grid-template-columns: 400px minmax(0, 1fr); gap: 16px; align-items: start; padding: 16px 24px }
@media (max-width: 860px) { main { grid-template-columns: minmax(0, 1fr) } }
aside { display: grid; gap: 16px }
label { display: block; flex: 1; min-width: 0; margin-bottom: 10px; color: var(--dim); font-size: 12.5px }
input, select, textarea, button { padding: 6px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); color: var(--ink); font: 14px system-ui, sans-serif }
input, select, textarea { display: block; width: 100%; margin-top: 2px }
.row input, select { height: 32px }
textarea, pre { font: var(--mono) }
textarea { resize: vertical }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0 }
fieldset:disabled { opacity: 0.5 }
button { padding: 7px 18px; cursor: pointer }
button:disabled { opacity: 0.5; cursor: default }
#send { border-color: var(--accent); background: var(--accent); color: var(--card); font-weight: 600 }
.row { display: flex; gap: 10px }
#drop { position: relative; padding: 18px; border: 2px dashed var(--line); border-radius: 8px; text-align: center; cursor: pointer }
#drop b { display: block; color: var(--ink); font-size: 14px }
#drop:hover, #drop:focus-within, .dragging #drop { border-color: var(--accent) }
#drop input { position: absolute; inset: 0; opacity: 0; cursor: pointer }
#examples { display: flex; flex-wrap: wrap; gap: 4px 6px; margin-bottom: 12px; font-size: 12.5px }
#examples span { width: 100% }
#examples button { padding: 4px 7px; color: var(--accent); font-size: 12px }
#code { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 10px }
#status { font-size: 12.5px }
#status p:last-child { margin: 0 }
#output { min-height: calc(100vh - 90px) }
[role="tablist"] { display: flex; margin: -8px 0 12px; border-bottom: 1px solid var(--line) }
[role="tab"] { border: 0; border-radius: 0; color: var(--dim) }
[aria-selected="true"] { box-shadow: inset 0 -2px var(--accent); color: var(--ink) }
pre { max-height: calc(100vh - 230px); margin: 0; padding: 10px 12px; overflow: auto; background: var(--page); border-radius: 6px }
`;

export const PAGE = markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Tollway playground</title><link rel="icon" href="data:,"><link rel="stylesheet" href="style.css">
<script type="module" src="main.js"></script></head>
<body><header><h1>Tollway playground</h1><span class="label">Everything runs in this page. No module leaves it.</span></header>
<main><aside>
<section><h2>Module</h2>
  <div id="examples"><span class="label">Start with an example</span>${EXAMPLES.map(({ label }) => markup`<button>${label}</button>`)}</div>
  <label id="drop"><b>Drop a module here, or choose one</b>Wasm, text, hex or Base64, with its ABI or schema if it has one
    <input id="files" type="file" multiple></label>
  <div class="row">
    <label>Chain<select id="chain"><option value="">detect</option>${BUILT_IN_CHAINS.names.map((name) => markup`<option>${name}</option>`)}</select></label>
    <label>Its options, as JSON<input id="settings" placeholder='{"protocol": 6}' spellcheck="false"></label>
  </div>
  <div id="status" role="status"></div>
</section>
<section><h2>Call</h2><fieldset id="form" disabled>
  <label>Entrypoint<select id="target"></select></label>
  <label id="naming" hidden>Its name, since the module lists none<input id="entry" spellcheck="false"></label>
  <div class="row">
    <label>Sender<select id="sender"></select></label>
    <label>Amount<input id="amount" placeholder="0" inputmode="numeric"></label>
    <label>Gas limit<input id="gas" placeholder="default" inputmode="numeric"></label>
  </div>
  <label>Parameter, as JSON or as hex after 0x<textarea id="args" rows="11" spellcheck="false"></textarea></label>
  <p id="problem" class="bad" role="alert" hidden></p>
  <div class="row"><button id="send">Send</button><button id="view">View</button></div>
</fieldset></section>
</aside>
<section id="output">
  <div role="tablist">
    <button role="tab" id="trace-tab" aria-selected="true">Trace</button>
    <button role="tab" id="code-tab">Wasm and JavaScript</button>
  </div>
  <div id="trace"><p id="empty" class="label">Each transaction's call tree appears here, newest first.</p></div>
  <div id="listing" hidden><label>Function<select id="function"></select></label>
    <div id="code"><pre id="wasm" aria-label="Wasm">Pick an example or drop a module to see its code.</pre><pre id="js" aria-label="JavaScript"></pre></div></div>
</section></main></body></html>
`.source;
