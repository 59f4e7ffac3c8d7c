import { InputError, LimitError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import { numberWork, type WorkNumber } from "../../commands/number-work.ts";
import type { LogContents, LogEntry, LogOptions } from "../../device/shader-log.ts";
import { invocationOf, Prints, printOptions } from "../../render/prints.ts";
import type { PrintReport } from "../../report/report.ts";
import { type Identity, wantedWords } from "../../shader/debug/identity.ts";
import type { Instrument } from "../../shader/debug/instrument.ts";
import type { Shader, Stage } from "../../shader/shader.ts";
import { type CommandPlace, commandPlace } from "../listing-parts.ts";
import type { Replay } from "../replay.ts";
import type { Choice } from "./choose-invocations.ts";
import { type NamedValue, readStory, type Story, type TraceEvent } from "./read-trace.ts";
import { tracerFor } from "./tracer.ts";

const MOST_ENTRIES = 100_000;
const MOST_INVOCATIONS = 32;

/** What one invocation did. */
export interface Trace extends Story, CommandPlace, WorkNumber {
  readonly shader: string;
  readonly stage: Stage;
  readonly invocation: Identity;
}

/** What `--trace` adds to the JSON of `inspect`. */
export interface Traces {
  readonly traces: readonly Trace[];
  /** How many invocations ran and are not listed: fragments that a test rejected, and those past the limit. */
  readonly untraced: { readonly rejected: number; readonly more: number };
}

const isChosen = ({ stage, shaders }: Choice, shader: Shader) =>
  (stage ?? shader.stage) === shader.stage && (shaders?.has(shader.name) ?? true);

/** What the scene must be compiled with, for `trace`. */
export const instrumentFor = (choice: Choice): Instrument => tracerFor((shader) => isChosen(choice, shader));

function runChosen(replay: Replay, choice: Choice, limit: LogOptions["limit"]): LogContents {
  const wanted: LogOptions["wanted"] = ({ index, shaders: [shader] }) =>
    choice.commands.has(index) && isChosen(choice, shader) && wantedWords(shader.stage, choice.wanted);
  const stopped: LogContents[] = [];
  try {
    const log = { limit, wanted, onTimeout: (contents: LogContents) => void stopped.push(contents) };
    return replay.experiment(replay.commands, { log }).log ?? { entries: [], dropped: new Map() };
  } catch (error) {
    if (stopped.length === 0 || !(error instanceof LimitError)) throw error;
    // An endless loop is just what one may want to see.
    replay.warnings.push(...error.diagnostics.map((each) => ({ ...each, severity: "warning" as const })));
    return stopped[0];
  }
}

/** What the chosen invocations print. It needs no other instrument. */
export function printedBy(replay: Replay, choice: Choice): PrintReport {
  const prints = new Prints();
  replay.warnings.push(...prints.add(runChosen(replay, choice, printOptions({}).limit), replay.commands));
  return prints;
}

/** The entries of each invocation. Those of a second instrument have numbers of their own, and go by their identity. */
function byInvocation(entries: readonly LogEntry[]): LogEntry[][] {
  const groups = new Map<number, LogEntry[]>();
  const latest = new Map<string, LogEntry[]>();
  for (const entry of entries) {
    const key = `${entry.source.index} ${entry.identity}`;
    const group = (entry.kind === "print" ? latest.get(key) : groups.get(entry.invocation)) ?? [];
    if (entry.kind !== "print") groups.set(entry.invocation, group);
    latest.set(key, group);
    group.push(entry);
  }
  return [...groups.values()];
}

function wasRejected({ fates }: Choice, draw: number | undefined, who: Identity): boolean {
  const own = (fates?.get(draw ?? -1) ?? []).filter(
    ({ drawId, instanceIndex, primitive, part = 0 }) =>
      drawId === (who.drawId ?? 0) &&
      instanceIndex === who.instance &&
      primitive === who.primitive &&
      part === (who.part ?? 0),
  );
  return own.length > 0 && own.every(({ rejectedBy }) => rejectedBy && rejectedBy !== "fragment_shader");
}

/** Runs a frame that was compiled with `instrumentFor(choice)`. */
export function trace(replay: Replay, choice: Choice): Traces {
  const numbers = numberWork(replay.commands);
  let all = byInvocation(runChosen(replay, choice, MOST_ENTRIES).entries);
  // A vertex that several chunks share is shaded for each.
  if (choice.stage === "vertex")
    all = [...new Map(all.toReversed().map((each) => [`${each[0].identity}`, each])).values()].reverse();
  const passed = all.filter(([first]) => !wasRejected(choice, numbers[first.source.index].draw, invocationOf(first)));
  // A pixel shows its last fragments.
  const listed = choice.stage === "fragment" ? passed.slice(-MOST_INVOCATIONS) : passed.slice(0, MOST_INVOCATIONS);
  const traces = listed.map((entries): Trace => {
    const [{ source, shader }] = entries;
    const who = { shader: shader.name, stage: shader.stage, invocation: invocationOf(entries[0]) };
    return { ...commandPlace(source.origin), ...numbers[source.index], ...who, ...readStory(entries) };
  });
  return { traces, untraced: { rejected: all.length - passed.length, more: passed.length - listed.length } };
}

/** Whether a path such as `lights[2].color` is that of the variable, of a part of it, or of a whole that has it. */
function isAbout(path: string, variable: string): boolean {
  const begins = (whole: string, start: string) =>
    whole.startsWith(start) && /^($|[.[])/.test(whole.slice(start.length));
  const members = path.split(".").map((_, i, parts) => parts.slice(i).join("."));
  return begins(variable, path) || members.some((each) => begins(each, variable));
}

const namesIn = (each: TraceEvent | NamedValue): string[] => [
  ...("name" in each ? [each.name] : []),
  ...("parameters" in each ? each.parameters.filter(Boolean) : []),
];

/** Keeps what names a variable, and the latest turn of a loop before each. */
export function narrowTraces({ traces, untraced }: Traces, variables: readonly string[]): Traces {
  const named = traces.flatMap(({ inputs, outputs, steps }) => [
    ...inputs,
    ...outputs,
    ...steps.flatMap(({ events }) => events),
  ]);
  const paths = new Set(named.flatMap(namesIn));
  const unknown = variables.find((variable) => ![...paths].some((path) => isAbout(path, variable)));
  if (unknown !== undefined && traces.length > 0) {
    const roots = new Set([...paths].map((path) => path.split(/[.[]/)[0]));
    throw new InputError(`no variable "${unknown}" is read or assigned in the trace`, {
      help: suggest(unknown, roots),
    });
  }
  const isKept = (each: TraceEvent | NamedValue) =>
    namesIn(each).some((name) => variables.some((variable) => isAbout(name, variable)));
  const narrowed = traces.map((each): Trace => {
    const events = each.steps
      .flatMap((step) => step.events)
      .filter((event) => /^(turn|loopEnd)$/.test(event.kind) || isKept(event));
    const kept = new Set(
      events.filter(
        (event, i) => isKept(event) || (event.kind === "turn" && i + 1 < events.length && isKept(events[i + 1])),
      ),
    );
    const steps = each.steps.map((step) => ({ ...step, events: step.events.filter((event) => kept.has(event)) }));
    const busy = steps.filter((step) => step.events.length > 0);
    return { ...each, inputs: each.inputs.filter(isKept), outputs: each.outputs.filter(isKept), steps: busy };
  });
  return { traces: narrowed, untraced };
}
