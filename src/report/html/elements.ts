import { duration } from "../../base/quantities.ts";
import { type Content, Markup, markup } from "../markup.ts";
import type { Location } from "../report.ts";

export function badge(status: string): Markup {
  return markup`<span class="badge ${status}">${status}</span>`;
}

/** Nothing if there are no rows. The columns of words come first, then those of numbers. */
export function table(words: string[], numbers: string[], rows: readonly (readonly Content[])[]): Markup | false {
  const align = (column: number) => (column < words.length ? "words" : "number");
  const head = [...words, ...numbers].map((title, i) => markup`<th class="${align(i)}">${title}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, i) => markup`<td class="${align(i)}">${cell}</td>`)}</tr>\n`,
  );
  return rows.length > 0 && markup`<div class="scroll"><table><tr>${head}</tr>\n${body}</table></div>`;
}

/** A heading with its content, or nothing if there is none. */
export function part(title: string, content: Markup | false | undefined): Markup | false {
  return Boolean(content) && markup`<h3>${title}</h3>\n${content}\n`;
}

/** A PNG, embedded in the page. A small one is shown enlarged. */
export function picture(png: Uint8Array, caption: string): Markup {
  const data = new Markup(Buffer.from(png).toString("base64"));
  // The first field of the header, which follows the signature and the chunk's own 8 bytes.
  const width = new DataView(png.buffer, png.byteOffset).getUint32(16);
  const image = markup`<img alt="${caption}" class="${width < 256 && "tiny"}" src="data:image/png;base64,${data}">`;
  return markup`<figure>${image}<figcaption>${caption}</figcaption></figure>`;
}

export function gallery(pictures: readonly Markup[]): Markup | false {
  return pictures.length > 0 && markup`<div class="gallery">${pictures}</div>`;
}

export function sourceLine(command: string, at: Location | undefined): Markup {
  if (!at?.source) return markup`<code>${command}</code>`;
  return markup`<code title="${at.file}:${at.line}"><span class="quiet">${at.line}</span> ${at.source}</code>`;
}

/** A stretch of a track. Both numbers are fractions of the track. */
export function bar(start: number, length: number, kind: string): Markup {
  const [left, width] = [start, length].map((fraction) => (100 * fraction || 0).toFixed(2));
  return markup`<div class="track"><i class="${kind}" style="left:${left}%;width:${width}%"></i></div>`;
}

export function legend(entries: readonly (readonly [color: string, label: string])[]): Markup {
  const keys = entries.map(([color, label]) => markup`<span><i style="background:${color}"></i>${label}</span>`);
  return markup`<p class="legend">${keys}</p>`;
}

/** One bar that is divided among some named times. */
export function split(times: Readonly<Record<string, number>>): Markup | false {
  const parts = Object.entries(times)
    .map(([name, time], i) => ({ name, time, color: `var(--series-${i})` }))
    .filter(({ time }) => time > 0);
  const total = parts.reduce((sum, { time }) => sum + time, 0);
  const pieces = parts.map(
    ({ time, color }) => markup`<i style="flex:${(time / total).toFixed(4)};background:${color}"></i>`,
  );
  const keys = legend(parts.map(({ name, time, color }) => [color, `${name} ${duration(time)}`]));
  return total > 0 && markup`<div class="split">${pieces}</div>${keys}`;
}

/** A row of figures, each in a box with its label. */
export function tiles(entries: readonly (readonly [value: string, label: string])[]): Markup {
  return markup`<div class="tiles">${entries.map(([value, label]) => markup`<div><b>${value}</b>${label}</div>`)}</div>`;
}
