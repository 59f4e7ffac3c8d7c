import type { BeginPass, Draw, Origin, ShaderResources } from "../commands/command-buffer.ts";
import type { SessionMemory } from "../device/session-memory.ts";
import type { LogSource } from "../device/shader-log.ts";
import { describeIteration } from "../scene/staged.ts";
import { describeIdentity, readIdentity } from "../shader/debug/identity.ts";
import { IDENTITY_WORDS, shaderTag } from "../shader/debug/log-records.ts";
import type { Shader } from "../shader/shader.ts";
import { SHADER_STAGES } from "../vulkan/stages.ts";
import { boundStretches } from "./commands/accesses.ts";
import { hazardFinding } from "./commands/hazards.ts";
import { overlaps, type Stretch } from "./commands/stretches.ts";
import type { Survey } from "./commands/survey-frame.ts";
import { Touches } from "./commands/touches.ts";
import { type Hull, hullOf } from "./commands/unwritten.ts";
import type { Finding } from "./finding.ts";
import { readCause } from "./shaders/causes.ts";
import { describeCause } from "./shaders/describe.ts";
import { bySignificance, CheckRecord, hasPlaces, LEDGER_BYTES, TallyRecord } from "./shaders/records.ts";
import { slotUses } from "./shaders/slot-uses.ts";
import { usedOutputs } from "./shaders/used-outputs.ts";

const TALLIES_PER_THREAD = 512;
const NOTHING: Hull = { start: 0, bytes: 0 };

/** What the sanitizer keeps from frame to frame for shaders to use. */
export interface ShadowMemory {
  readonly toUnwritten: number;
  /** All that device addresses can reach. */
  readonly buffers: readonly Stretch[];
  /** Absent until a shader may race. It begins with the first word of the buffers. */
  readonly ledger?: { readonly address: number; readonly covers: Hull };
  /** How many `CheckRecord`s earlier frames have had. */
  readonly firstNumber: number;
}

type Contents = Parameters<typeof CheckRecord.write>[2];
type Command = Origin & ShaderResources & Partial<Pick<Draw, "state">>;

/** The host's end of the checks that the shaders of one frame make. */
export class FrameChecks {
  readonly sources: LogSource[] = [];
  readonly #session: SessionMemory;
  readonly #memory: ShadowMemory;
  readonly #survey: Survey;
  readonly #touches: Touches;
  readonly #tallyCount: number;
  #tallies = 0;
  /** The last command of each shader, since the next mostly needs the same. */
  readonly #latest = new Map<
    Shader,
    { readonly command: Command; readonly pass?: BeginPass; readonly contents: Contents }
  >();

  constructor(session: SessionMemory, memory: ShadowMemory, survey: Survey) {
    this.#session = session;
    this.#memory = memory;
    this.#survey = survey;
    this.#touches = new Touches(session, survey.hazards);
    this.#tallyCount = TALLIES_PER_THREAD * 2 ** Math.ceil(Math.log2(session.device.pool.threads));
  }

  /** While linking: gives the address of the `CheckRecord` for one stage of a command. */
  open(source: LogSource): number {
    const { heap } = this.#session.device;
    // Only commands with resources run shaders.
    const command = source.origin as Command;
    this.#tallies ||= this.#reserve(this.#tallyCount * TallyRecord.bytes);
    const watched = this.#touches.open(source, ({ by }) => (by ? boundStretches(command, by.slot) : []));
    const address = this.#reserve(CheckRecord.bytes);
    CheckRecord.write(heap, address, this.#contentsOf(source, command));
    const number = this.#memory.firstNumber + this.sources.push(source);
    CheckRecord.write(heap, address, { number, pushedBytes: command.pushConstants.length });
    if (watched)
      CheckRecord.write(heap, address, {
        watchedStart: watched.start,
        watchedBytes: watched.bytes,
        touches: watched.address,
      });
    return address;
  }

  /** After the frame has run. */
  findings(): Finding[] {
    const hazards = new Map<string, Finding>();
    for (const hazard of this.#survey.hazards) {
      const finding = hazardFinding(hazard);
      const key = `${hazard.later.index} ${finding.identity}`;
      if (!hazards.has(key) && this.#touches.confirms(hazard)) hazards.set(key, finding);
    }
    return [...this.#tallied(), ...hazards.values()];
  }

  /** Zeroed, and unlike what is allocated it outlasts a generated command. */
  #reserve(bytes: number): number {
    const { heap } = this.#session.device;
    const address = heap.reserve(bytes);
    heap.bytes.fill(0, address, address + bytes);
    return address;
  }

  #contentsOf({ shaders, index }: LogSource, command: Command): Contents {
    const latest = this.#latest.get(shaders[0]);
    const pass = this.#survey.passAt(index);
    if (
      latest?.command.descriptors === command.descriptors &&
      latest.command.state === command.state &&
      latest.pass === pass
    )
      return latest.contents;
    const { buffers, ledger, toUnwritten } = this.#memory;
    const slots = shaders
      .flatMap((shader) => [...slotUses(shader)])
      .map(([slot, uses]) => ({ slot, uses, bound: boundStretches(command, slot) }));
    const addressed = shaders.some(({ reflection }) => reflection.usesAddresses) ? buffers : [];
    // A generated command has descriptors that no survey has seen.
    const suspects = this.#survey.suspects.get(command.descriptors);
    const unwritten = hullOf(this.#session, [
      ...addressed,
      ...slots.flatMap(({ slot, bound }) => (suspects?.has(slot) === false ? [] : bound)),
    ]);
    const blocks = slots.filter(({ slot }) => slot.block);
    const changed = blocks.flatMap(({ uses, bound }) => (uses.has("write") || uses.has("atomic") ? bound : []));
    const shared = blocks.flatMap(({ bound }) =>
      bound.filter((each) => changed.some((other) => overlaps(each, other))),
    );
    const racy = ledger ? hullOf(this.#session, [...addressed, ...shared]) : NOTHING;
    const contents = {
      tallies: this.#tallies,
      tallyMask: this.#tallyCount - 1,
      toUnwritten,
      unwrittenStart: unwritten.start,
      unwrittenBytes: unwritten.bytes,
      racyStart: racy.start,
      racyBytes: racy.bytes,
      ledger: ledger && ledger.address + Math.floor((racy.start - ledger.covers.start) / 4) * LEDGER_BYTES,
      usedOutputs:
        command.state &&
        usedOutputs(command.state, shaders[0], pass?.colors.map((each) => each?.target.image.format) ?? []),
    };
    this.#latest.set(shaders[0], { command, pass, contents });
    return contents;
  }

  /** In the order of their first invocations. */
  #tallied(): Finding[] {
    const { heap } = this.#session.device;
    const tallies: { first: number[]; count: number; tag: number }[] = [];
    for (let i = 0; this.#tallies !== 0 && i < this.#tallyCount; i++) {
      const address = this.#tallies + i * TallyRecord.bytes;
      if (heap.ints[address / 4 + TallyRecord.wordOffsets.count] === 0) continue;
      const read = (field: "first" | "count" | "shader", word = 0) => TallyRecord.read(heap, address, field, word);
      const first = Array.from({ length: IDENTITY_WORDS + 2 }, (_, word) => read("first", word));
      tallies.push({ first, count: read("count"), tag: read("shader") });
    }
    const sourceOf = (number: number) => this.sources[number - this.#memory.firstNumber - 1];
    // The stages of a draw are linked from the last to the first.
    const rank = ({ first: [number, ...rest], tag }: (typeof tallies)[number]) => {
      const { index, shaders } = sourceOf(number);
      return [index, SHADER_STAGES.indexOf(shaders[0].stage), number, ...rest, tag];
    };
    tallies.sort((a, b) => rank(a).reduce((order, word, i) => order || word - rank(b)[i], 0));
    return tallies.map(({ first: [number, ...words], count, tag }) => {
      const { origin, shaders } = sourceOf(number);
      const shader = shaders.find((each) => shaderTag(each) === tag) ?? shaders[0];
      const cause = readCause(words[IDENTITY_WORDS]);
      const identity = readIdentity(shader.stage, bySignificance(words, hasPlaces(shader.stage)));
      const invocation = describeIdentity(shader.stage, identity);
      const description = describeCause(shader, cause);
      const turn = origin.iteration ? `, in the iteration ${describeIteration(origin.iteration)}` : "";
      const first = {
        message: `first in ${invocation} of shader "${shader.name}" in this ${origin.command}${turn}`,
        at: origin.at,
      };
      const notes = [...(description.notes ?? []), first];
      return {
        ...description,
        notes,
        identity: `${shader.name} ${shader.stage} ${cause.kind} ${cause.site}`,
        count,
        invocation,
      };
    });
  }
}
