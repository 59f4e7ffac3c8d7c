import type { FileReader } from "../base/file-reader.ts";
import { grouped } from "../base/quantities.ts";
import type { BeginPass, Draw, Origin } from "../commands/command-buffer.ts";
import { Census } from "../explain/census.ts";
import { byCommand } from "../explain/explain.ts";
import { type Finding, toNote } from "../explain/finding.ts";
import { Places } from "../explain/places.ts";
import { pinpoint } from "../explain/shader-code.ts";
import type { CountedDraw } from "../explain/verdicts/counted-draw.ts";
import { whyNoAlpha } from "../explain/verdicts/unseen-color.ts";
import { verdictOn } from "../explain/verdicts/verdict.ts";
import { spread } from "../explain/wording.ts";
import { type Funnel, funnelRows } from "../report/funnel.ts";
import type { Message } from "../report/report.ts";
import { toMessage } from "../report/to-message.ts";
import { checkChoice } from "./inspect-draw.ts";
import { type CommandPlace, commandPlace, placeText } from "./listing-parts.ts";
import type { Replay } from "./replay.ts";

/** In a frame with more draws, the turns of a `repeat` are added up. */
const MOST_SINGLE_DRAWS = 100;

/** An entry of what `inspect --why --json` prints. */
export interface InspectedFunnel extends CommandPlace {
  /** The number of the first draw that it counts, and how many it counts. */
  readonly draw: number;
  readonly calls: number;
  readonly pipeline: string;
  /** Absent if conditional rendering skipped the draw. */
  readonly funnel?: Funnel;
  /** Why it leaves no mark, if it leaves none. */
  readonly why?: Message;
}

/** A draw shows if it changes any attachment; and then it may still be transparent in an output. */
function whyUnseen(counted: CountedDraw, shown: ReadonlySet<string>): Finding | undefined {
  const { funnel, draw, pass } = counted;
  const verdicts = (funnel.colors.length > 0 ? funnel.colors : [undefined]).map((color) =>
    verdictOn(counted, color?.location),
  );
  const isForDepth = !draw.state.fragment && funnel.samplesPassed > 0;
  if (verdicts.every(Boolean) && !isForDepth) return verdicts[0];
  const isShown = (location: number) =>
    shown.has((pass.colors[location]?.resolve ?? pass.colors[location])?.target.image.name ?? "");
  return funnel.colors.map((color) => (isShown(color.location) ? whyNoAlpha(counted, color) : undefined)).find(Boolean);
}

/** The funnel of every draw of the frame, or of the one with this number. */
export async function inspectFunnels(replay: Replay, files: FileReader, only?: number): Promise<InspectedFunnel[]> {
  const draws: { draw: Origin & Draw; pass: Origin & BeginPass }[] = [];
  let pass: (Origin & BeginPass) | undefined;
  for (const each of replay.commands) {
    if (each.kind === "beginPass") pass = each;
    else if (each.kind === "draw" && pass) draws.push({ draw: each, pass });
  }
  checkChoice("--draw", only, draws.length, "the frame");
  const ofCommand = byCommand();
  const isSingle = (draw: Draw) =>
    draws.length <= MOST_SINGLE_DRAWS || (only !== undefined && draw === draws[only].draw);
  const keyOf = (draw: Origin & Draw, pass: BeginPass) => (isSingle(draw) ? draw : ofCommand(draw, pass));
  const census = new Census(keyOf);
  replay.run(replay.commands, { census });
  const counts = new Map(census.funnels().map((each) => [keyOf(each.draw, each.pass), each]));

  const entries = new Map<unknown, { number: number; calls: number }>();
  for (const [number, { draw, pass }] of draws.entries()) {
    const entry = entries.get(keyOf(draw, pass)) ?? { number, calls: 0 };
    if (only === undefined || number === only) entries.set(keyOf(draw, pass), { ...entry, calls: entry.calls + 1 });
  }
  const places = new Places(replay.program.scene, replay.frame);
  const shown = new Set(
    replay.program.outputs.flatMap(({ source }) => (source.kind === "image" ? source.plane.image.name : [])),
  );
  const listed = [...entries].map(([key, { number, calls }]) => {
    const [{ draw, pass }, counted] = [draws[number], counts.get(key)];
    const why = counted && whyUnseen({ ...counted, pass, places }, shown);
    return {
      draw: number,
      calls,
      ...commandPlace(calls > 1 ? { ...draw, iteration: undefined } : draw),
      pipeline: draw.state.pipeline,
      funnel: counted?.funnel,
      why,
    };
  });
  const reasons = await pinpoint(
    listed.flatMap(({ why }) => why ?? []),
    places.scene,
    { files, cache: false },
  );
  let next = 0;
  return listed.map((entry) => ({ ...entry, why: entry.why && toMessage(toNote(reasons[next++])) }));
}

function funnelLines(funnel: Funnel): string[] {
  const rows = funnelRows(funnel).map(({ count, text, isLoss }) => [
    `${isLoss ? "− " : ""}${grouped(count)}`,
    `${isLoss ? "  " : ""}${text}`,
  ]);
  const width = Math.max(...rows.map(([count]) => count.length));
  const place = funnel.normalizedRanges?.map((range, i) => `${"xyz"[i]}/w ${spread(range)}`).join(", ");
  return [
    ...rows.map(([count, text]) => `  ${count.padStart(width)}  ${text}`),
    ...(place
      ? [`  ${(funnel.clipRanges?.[3][0] ?? 0) > 0 ? "positions" : "positions in front of the eye"}: ${place}`]
      : []),
  ];
}

export function funnelsText(entries: readonly InspectedFunnel[]): string[] {
  if (entries.length === 0) return ["The frame has no draws."];
  return entries.flatMap((entry, i) => [
    ...(i > 0 ? [""] : []),
    `Draw ${entry.draw}${entry.calls > 1 ? ` and ${grouped(entry.calls - 1)} more turns` : ""}, ${placeText(entry)}, pipeline "${entry.pipeline}"`,
    ...(entry.funnel ? funnelLines(entry.funnel) : ["  skipped by conditional rendering"]),
    ...(entry.why ? [entry.why.text] : []),
  ]);
}
