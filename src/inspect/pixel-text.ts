import { number, phrase, vector } from "../commands/phrases.ts";
import type { InspectedPixel, PixelEvent, PixelPass, PixelValue } from "./inspect-pixel.ts";
import { align, placeText } from "./listing-parts.ts";
import { pixelName } from "./replay.ts";
import type { SampleFate } from "./sample-fate.ts";

function valueRow({ attachment, image, how, values }: PixelValue): string[] {
  const texts = values.map(vector);
  const name = image.includes(` ${attachment}`) ? image : `${attachment} ${image}`;
  return [how, name, new Set(texts).size > 1 ? `by sample: ${texts.join(" ")}` : texts[0]];
}

function verdict({ rejectedBy, reason, colors }: SampleFate): string {
  if (rejectedBy) return `rejected by ${rejectedBy.replace("_", " ")}: ${reason}`;
  const writes = colors.map(
    ({ location, output, stored }) => `color ${location} ${vector(output)} → ${vector(stored)}`,
  );
  return writes.length > 0 ? `wrote ${writes.join("; ")}` : "passed, and wrote no colour";
}

function primitiveText({ drawId, instanceIndex, primitive, part }: SampleFate): string {
  return phrase(
    drawId > 0 && `draw ID ${drawId}`,
    instanceIndex > 0 && `instance ${instanceIndex}`,
    `primitive ${primitive}`,
    part !== undefined && `part ${part}`,
  );
}

/** The samples of a primitive that fared alike share two rows, which have the numbers of the first. */
function eventRows(event: PixelEvent, multisampled: boolean): string[][] {
  if (event.kind === "clear")
    return [[event.command, placeText(event, false), `${event.attachment} to ${vector(event.value)}`]];
  const groups = new Map<string, SampleFate[]>();
  for (const fate of event.samples) {
    const key = `${primitiveText(fate)} ${fate.rejectedBy ?? verdict(fate)}`;
    groups.set(key, [...(groups.get(key) ?? []), fate]);
  }
  return [...groups.values()].flatMap((fates) => {
    const [first] = fates;
    const samples = `sample${fates.length > 1 ? "s" : ""} ${fates.map(({ sample }) => sample).join(" ")}`;
    const what = phrase(primitiveText(first), multisampled && samples, `depth ${number(first.depth)}`);
    return [
      [event.draw === undefined ? event.command : `draw ${event.draw}`, placeText(event, false), what],
      ["", "", `  ${verdict(first)}`],
    ];
  });
}

function passText(pass: PixelPass): string[] {
  const { command, missedArea, before, events, after } = pass;
  const heading = ["", `${command}, ${placeText(pass)}`];
  if (missedArea) return [...heading, `  the pixel is outside the render area, ${missedArea}`];
  const rows = events.flatMap((event) => eventRows(event, pass.samples > 1));
  const middle = rows.length > 0 ? rows : [["no primitive covers the pixel"]];
  return [...heading, ...align([...before.map(valueRow), ...middle, ...after.map(valueRow)], "  ")];
}

/** The lines that `inspect --pixel` prints. */
export function pixelText({ pixel, passes, truncated }: InspectedPixel): string[] {
  return [
    `Pixel ${pixelName(pixel)}`,
    ...passes.flatMap(passText),
    ...(truncated ? ["", "More happened than the log holds: the rest is missing."] : []),
  ];
}
