import { grouped } from "../../../base/quantities.ts";
import { OFF } from "../../../commands/phrases.ts";
import type { FunnelRow } from "../../funnel.ts";
import type { CapturedFrame, FrameEvent } from "../capture.ts";
import { type Child, element } from "./dom.ts";
import { eventName } from "./model.ts";

function stateOf({ texts }: CapturedFrame, { state = [] }: FrameEvent): Map<string, string> {
  return new Map(state.flatMap((name, i) => (i % 2 === 0 ? [[texts[name], texts[state[i + 1]]]] : [])));
}

/** Each loss is measured against the stage above it. */
function funnelTable(rows: readonly FunnelRow[]): HTMLElement {
  let whole = 0;
  const lines = rows.map(({ text, count, isLoss }) => {
    if (!isLoss) whole = count;
    const share = isLoss && element("i", { style: `width:${Math.min((100 * count) / whole, 100)}%` });
    return element(
      "tr",
      { class: isLoss ? "loss" : count === 0 ? "empty" : undefined },
      element("th", { scope: "row" }, text),
      element("td", { class: "share" }, share && element("span", {}, share)),
      element("td", { class: "number" }, isLoss && "−", grouped(count)),
    );
  });
  return element("table", { class: "funnel" }, lines);
}

/** What differs from the last event of the same command is marked, and what is off is gathered in one line. */
function stateTable(frame: CapturedFrame, number: number): Child {
  const event = frame.events[number];
  const isLike = (other: FrameEvent) =>
    event.kind === "draw" ? other.kind === "draw" : other.command === event.command;
  const earlier = event.kind === "pass" ? undefined : frame.events.findLast((other, i) => i < number && isLike(other));
  const before = earlier?.state && stateOf(frame, earlier);
  const entries = [...stateOf(frame, event)].map(([name, text]) => {
    const isChanged = before !== undefined && (before.get(name) ?? OFF) !== text;
    return { name, text, isChanged, isQuiet: text === OFF && !isChanged };
  });
  const rows = entries
    .filter(({ isQuiet }) => !isQuiet)
    .map(({ name, text, isChanged }) =>
      element(
        "tr",
        { class: isChanged ? "changed" : undefined },
        element("th", { scope: "row" }, name),
        element("td", {}, text),
      ),
    );
  const off = entries.filter(({ isQuiet }) => isQuiet).map(({ name }) => name);
  const key = earlier && entries.some(({ isChanged }) => isChanged) && `changed since ${eventName(earlier)}`;
  return [
    element(
      "div",
      { class: "heading" },
      element("h3", {}, "State"),
      key && element("small", { class: "changed" }, key),
    ),
    element("table", { class: "state" }, rows),
    off.length > 0 && element("p", { class: "quiet" }, `Off: ${off.join(", ")}.`),
  ];
}

/** The command, and where the scene has it. */
export function eventHeading(event: FrameEvent): Child {
  const { command, draw, place, source } = event;
  return [
    element("b", {}, draw === undefined ? command : `Draw ${draw}: ${command}`),
    element("span", {}, " ", event.arguments),
    element("code", { title: source }, element("span", { class: "quiet" }, place), " ", source),
  ];
}

/** An event's funnel and its state. */
export function eventDetails(frame: CapturedFrame, number: number): Child {
  const { funnel, state, draw } = frame.events[number];
  return [
    funnel && [element("h3", {}, "Funnel"), funnelTable(funnel)],
    state ? state.length > 0 && stateTable(frame, number) : element("p", {}, "Its state was left out."),
    draw !== undefined && element("code", { class: "command" }, `${frame.inspect} --draw ${draw}`),
  ];
}
