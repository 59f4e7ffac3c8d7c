import { createHash } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import { Markup, markup, type PagePart } from "../markup.ts";
import type { Capture } from "./capture.ts";
import { pageScript } from "./page-script.ts";
import { DEBUGGER_STYLE } from "./style.ts";

const embed = (id: string, bytes: Uint8Array) =>
  markup`<script type="application/octet-stream" id="${id}">${new Markup(Buffer.from(bytes).toString("base64"))}</script>`;

/** The frame debugger of a capture, with its data, for the HTML report. */
export function debuggerPart({ frame, patches, omissions }: Capture): PagePart {
  const leftOut =
    omissions.length > 0 &&
    markup`<section id="omissions" class="card"><h3>Left out, to bound this file</h3>
<ul>${omissions.map((text) => markup`<li>${text}</li>`)}</ul></section>`;
  const script = pageScript();
  const body =
    frame.events.length === 0
      ? markup`<p class="card">The frame has no command that draws, computes or copies, so nothing was captured.</p>`
      : markup`<section id="debugger" class="card" aria-label="Frame debugger" aria-busy="true">
<p class="quiet">The frame debugger is starting.<noscript> It needs JavaScript.</noscript></p></section>
${leftOut}
${embed("captured-frame", deflateRawSync(JSON.stringify(frame)))}
${embed("captured-patches", patches)}
<script type="module">${new Markup(script)}</script>`;
  return { body, style: DEBUGGER_STYLE, scriptHash: `sha256-${createHash("sha256").update(script).digest("base64")}` };
}
