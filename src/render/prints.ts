// From the entries that `debugPrintfEXT` leaves in the log to the messages of a report.
import type { Diagnostic } from "../base/diagnostic.ts";
import type { Draw } from "../commands/command-buffer.ts";
import type { PackedCommands } from "../commands/draw-run.ts";
import { numberWork, workName } from "../commands/number-work.ts";
import type { LogContents, LogEntry, LogOptions } from "../device/shader-log.ts";
import type { PrintedMessage, PrintReport, ShaderLocation } from "../report/report.ts";
import { toLocation } from "../report/to-message.ts";
import {
  describeIdentity,
  type Identity,
  identityAt,
  rankOf,
  readIdentity,
  wantedWords,
} from "../shader/debug/identity.ts";
import { positionOf } from "../shader/debug/positions.ts";
import { readPrint } from "../shader/debug/printf.ts";
import type { Shader } from "../shader/shader.ts";
import { bindPointOf, SHADER_STAGES } from "../vulkan/stages.ts";

const MOST_OF_ONE_SOURCE = 1024;
const MOST_MESSAGES = 16_384;

/** Given either, only the invocations that it names print. */
export interface PrintChoice {
  /** For fragment shaders: a column and a row, and perhaps a layer. */
  readonly pixel?: readonly (number | undefined)[];
  /** For the other stages. */
  readonly invocation?: readonly number[];
}

export function printOptions({ pixel, invocation }: PrintChoice): LogOptions {
  return {
    limit: MOST_OF_ONE_SOURCE,
    wanted({ shaders: [{ stage }] }) {
      if (!pixel && !invocation) return [];
      if (stage === "fragment") return pixel ?? false;
      return invocation ? wantedWords(stage, identityAt(stage, invocation)) : false;
    },
  };
}

/** The identity of an entry's invocation. A primitive has parts only where shaders make more of it. */
export function invocationOf({ shader, identity, source: { origin } }: LogEntry): Identity {
  const { part, ...rest } = readIdentity(shader.stage, identity);
  const { state } = origin as Partial<Draw>;
  return part && state?.stages.some(({ stage }) => stage !== "vertex") ? { ...rest, part } : rest;
}

/** Where an instruction comes from, as plain data. */
export function locationOf(shader: Shader, offset: number): ShaderLocation | undefined {
  const found = positionOf(shader, offset);
  return found && (toLocation(found.at) ?? { file: found.file, line: found.line });
}

/** By command, stage and invocation. All the shaders that run for one ray keep the order in which they did. */
function sortKey({ source, shader: { stage }, identity, invocation }: LogEntry): number[] {
  const rank = rankOf(stage, identity);
  return bindPointOf(stage) === "ray_tracing"
    ? [source.index, ...rank]
    : [source.index, SHADER_STAGES.indexOf(stage), ...rank, invocation];
}

function sorted(entries: readonly LogEntry[]): LogEntry[] {
  const keyed = entries.map((entry) => ({ entry, key: sortKey(entry) }));
  keyed.sort((a, b) => a.key.map((word, i) => word - b.key[i]).find(Boolean) ?? 0);
  return keyed.map(({ entry }) => entry);
}

/** Gathers what the frames of one scene print. */
export class Prints implements PrintReport {
  readonly messages: PrintedMessage[] = [];
  dropped = 0;

  /** Gives warnings about formats. `frame` is for a scene that has several. */
  add({ entries, dropped }: LogContents, commands: PackedCommands, frame?: number): Diagnostic[] {
    const printed = entries.filter(({ kind }) => kind === "print");
    const kept = sorted(printed).slice(0, MOST_MESSAGES - this.messages.length);
    this.dropped += printed.length - kept.length;
    for (const count of dropped.values()) this.dropped += count;
    const numbers = kept.length > 0 ? numberWork(commands) : [];
    const warnings = new Map<string, Diagnostic>();
    for (const entry of kept) {
      const { shader, offset, words, source } = entry;
      const { text: message, mistakes } = readPrint(shader, offset, words);
      for (const mistake of mistakes) {
        const at = positionOf(shader, offset)?.at ?? shader.at;
        warnings.set(`${shader.key} ${offset} ${mistake}`, {
          severity: "warning",
          message: `debugPrintfEXT: ${mistake}`,
          at,
        });
      }
      const { stage, name } = shader;
      const [at, invocation] = [locationOf(shader, offset), invocationOf(entry)];
      const work = { command: source.origin.command, ...numbers[source.index] };
      const who = [frame === undefined ? [] : `frame ${frame}`, workName(work), describeIdentity(stage, invocation)];
      const text = `${at ? `${at.file}:${at.line}` : `shader "${name}"`}: ${who.flat().join(", ")}: ${message}`;
      this.messages.push({ message, at, shader: name, stage, frame, ...work, invocation, text });
    }
    return [...warnings.values()];
  }
}
