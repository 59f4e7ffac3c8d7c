// From the entries of one invocation to its story.
import { counted } from "../../base/quantities.ts";
import type { LogEntry } from "../../device/shader-log.ts";
import { locationOf } from "../../render/prints.ts";
import type { ShaderLocation } from "../../report/report.ts";
import { debugInfoOf } from "../../shader/debug/positions.ts";
import { readPrint } from "../../shader/debug/printf.ts";
import { type Data, type Value, WordReader } from "../../shader/debug/values.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import { operationName } from "./operation-name.ts";
import { Outline, type Role } from "./outline.ts";
import { BOUNDARY, LOOK_UPS } from "./tracer.ts";

export interface NamedValue extends Value {
  readonly name: string;
}

interface LookUp {
  readonly how: (typeof LOOK_UPS)[number];
  readonly coordinates: Data;
  /** Within the view. It has a fraction where two levels are blended. */
  readonly level: number;
  /** The level of detail before it is clamped. */
  readonly lod?: number;
  readonly reference?: number;
  readonly sample?: number;
}

/** One thing that happened on a line. `text` says it as the terminal does. */
export type TraceEvent = { readonly text: string } & (
  | { readonly kind: "assign" | "read"; readonly name: string; readonly value: Data }
  | {
      readonly kind: "call";
      readonly name: string;
      readonly parameters: readonly string[];
      readonly arguments: readonly Data[];
    }
  | { readonly kind: "operation"; readonly name: string; readonly arguments: readonly Data[]; readonly value?: Data }
  | ({ readonly kind: "texture"; readonly name: string; readonly value: Data } & LookUp)
  | { readonly kind: "return" | "condition" | "switch"; readonly value?: Data }
  | { readonly kind: "turn" | "loopEnd"; readonly turn: number }
  | { readonly kind: "print"; readonly message: string }
  | { readonly kind: "break" | "continue" | "discard" }
);

/** One stretch of running on one line. */
export interface TraceStep {
  /** Absent if the SPIR-V has no source positions. */
  readonly at?: ShaderLocation;
  readonly function: string;
  /** How many calls are open. */
  readonly depth: number;
  readonly events: TraceEvent[];
}

export interface Story {
  readonly inputs: NamedValue[];
  readonly steps: TraceStep[];
  readonly outputs: NamedValue[];
  /** `truncated` means that the log was full, or the time was up, before it ended. */
  end: "returned" | "discarded" | "truncated";
}

const UNSHOWN: Value = { value: "…", text: "…" };
const FLOAT = { kind: "float", bits: 32 } as const;
const INTEGER = { kind: "sint", bits: 32 } as const;
const dataOf = (values: readonly Value[]) => values.map(({ value }) => value);
const listOf = (values: readonly Value[]) => values.map(({ text }) => text).join(", ");

const outlines = new WeakMap<Shader, Outline>();

/** Reads the entries of one invocation, in the order in which it wrote them. */
export function readStory(entries: readonly LogEntry[]): Story {
  const reader = new StoryReader(entries[0].shader);
  for (const entry of entries) reader.read(entry);
  return reader.story;
}

class StoryReader {
  readonly story: Story = { inputs: [], steps: [], outputs: [], end: "truncated" };
  readonly #shader: Shader;
  readonly #outline: Outline;
  /** The functions that are running, the entry point first. */
  readonly #calls: string[];
  /** What each dynamic index last was, by its id. */
  readonly #indices = new Map<number, number>();
  /** The latest turn of each loop, by the label that follows the loop. */
  readonly #turns = new Map<number, { readonly step: TraceStep; readonly turn: number }>();
  /** Logged by the sampler, and waiting for the entry that has the result. */
  readonly #lookUps: (LookUp & { readonly name: string; readonly text: string })[] = [];

  constructor(shader: Shader) {
    this.#shader = shader;
    this.#outline = outlines.get(shader) ?? new Outline(shader);
    outlines.set(shader, this.#outline);
    this.#calls = [shader.entryPoint];
  }

  read({ kind, offset, words }: LogEntry): void {
    // After a discard it may run on, for the sake of its neighbours' derivatives.
    if (this.story.end !== "truncated") return;
    const reader = new WordReader(words);
    if (kind === "input" || kind === "output") {
      const port = this.#outline.ports(kind === "input" ? "Input" : "Output")[offset];
      if (port) this.story[`${kind}s`].push({ name: port.name, ...reader.value(port.type) });
      else if (kind === "output" && offset === BOUNDARY) this.story.end = words[0] ? "discarded" : "returned";
      return;
    }
    const instruction = debugInfoOf(this.#shader).instructions.get(offset);
    if (kind === "sample") this.#lookUps.push(this.#readLookUp(reader, words.length));
    else if (kind === "print") {
      const message = readPrint(this.#shader, offset, words).text;
      this.#add(offset, { kind, message, text: `prints: ${message}` });
    } else if (kind === "turn" && instruction) {
      const [turn] = words;
      const step = this.#add(offset, { kind, turn, text: `turn ${turn}` }, turn > 1);
      this.#turns.set(instruction.operands[0], { step, turn });
    } else if (instruction) this.#readStep(instruction, reader);
  }

  /** Begins a step unless the last one is of the same line and call. */
  #add(offset: number, event: TraceEvent, standsAlone = false): TraceStep {
    const { steps } = this.story;
    const [at, last, depth] = [locationOf(this.#shader, offset), steps.at(-1), this.#calls.length - 1];
    const hasEnded = last?.events.at(-1)?.kind === "return";
    const isSameLine = last?.depth === depth && last.at?.line === at?.line && last.at?.file === at?.file;
    const goesOn = last && isSameLine && !hasEnded && !(standsAlone && last.events.some(({ kind }) => kind === "turn"));
    const step = goesOn ? last : { at, function: this.#calls[depth], depth, events: [] };
    if (!goesOn) steps.push(step);
    const isKnown =
      (event.kind === "read" || event.kind === "assign") &&
      step.events.findLast((each) => "name" in each && each.name === event.name)?.text === event.text;
    if (!isKnown) step.events.push(event);
    return step;
  }

  #says(offset: number, word: string): boolean {
    return new RegExp(`\\b(Op)?${word}\\b`, "i").test(locationOf(this.#shader, offset)?.source ?? "");
  }

  #path(pointer: number): string {
    return this.#outline.names.path(pointer, (id) => this.#indices.get(id));
  }

  #readStep(instruction: Instruction, reader: WordReader): void {
    const { role, ids } = this.#outline.planOf(instruction) ?? { ids: [] };
    const values = ids.map((id) => {
      const type = this.#outline.loggedType(id);
      return type ? reader.value(type) : this.#nameAsValue(id);
    });
    // Such as the branch and the barrier with which naga clears workgroup memory.
    const isCompilers =
      (role === "condition" || role === "action") &&
      debugInfoOf(this.#shader).hasLines &&
      !locationOf(this.#shader, instruction.offset);
    for (const event of isCompilers ? [] : this.#eventsOf(instruction, role, values))
      this.#add(instruction.offset, event);
    if (role === "index") for (const [i, id] of ids.entries()) this.#indices.set(id, Number(values[i].value));
    else if (role === "call") this.#calls.push(this.#path(instruction.operands[0]));
    else if (role === "return" && this.#calls.length > 1) this.#calls.pop();
    else if (role === "discard") this.story.end = "discarded";
  }

  /** For an image, or an array that is too large to copy. */
  #nameAsValue(id: number): Value {
    return { value: this.#path(id), text: this.#path(id) };
  }

  #eventsOf(instruction: Instruction, role: Role | undefined, values: readonly Value[]): TraceEvent[] {
    const { module, names, jumps, byInstruction } = this.#outline;
    const { offset, operands, id } = instruction;
    const [{ value, text } = UNSHOWN] = values;
    const assign = (name: string): TraceEvent[] =>
      name ? [{ kind: "assign", name, value, text: `${name} = ${text}` }] : [];
    switch (role) {
      case "assign":
        return assign(this.#path(operands[0]));
      case "read": {
        const name = this.#path(operands[0]);
        return [{ kind: "read", name, value, text: `reads ${name} = ${text}` }, ...assign(names.of(id))];
      }
      case "call": {
        const name = this.#path(operands[0]);
        const parameters = module.function(operands[0]).parameters.map((each) => names.of(each.id));
        const given = values.map((each, i) =>
          parameters[i] && parameters[i] !== each.text ? `${parameters[i]}: ${each.text}` : each.text,
        );
        return [
          { kind: "call", name, parameters, arguments: dataOf(values), text: `calls ${name}(${given.join(", ")})` },
        ];
      }
      case "return":
        if (values.length > 0) return [{ kind: "return", value, text: `returns ${text}` }];
        return this.#says(offset, "return") ? [{ kind: "return", text: "returns" }] : [];
      case "result": {
        if (names.of(id)) return assign(names.of(id));
        const name = operationName(instruction);
        const said = instruction.name.startsWith("Atomic") ? `${name} on ${this.#path(operands[0])}` : name;
        return [
          {
            kind: "operation",
            name,
            arguments: [],
            value,
            text: `${byInstruction ? `${names.label(id)} = ` : ""}${said} → ${text}`,
          },
        ];
      }
      case "lookUp": {
        const found = this.#lookUps
          .splice(0)
          .map((each): TraceEvent => ({ kind: "texture", ...each, value, text: `${each.text} → ${text}` }));
        return [...found, ...assign(names.of(id))];
      }
      case "action": {
        const name = operationName(instruction);
        const given = instruction.name === "ImageWrite" ? [this.#nameAsValue(operands[0]), ...values] : values;
        return [{ kind: "operation", name, arguments: dataOf(given), text: `${name}(${listOf(given)})` }];
      }
      case "condition":
        return this.#branch(instruction, value === true);
      case "switch":
        return [{ kind: "switch", value, text: `switches on ${text}` }];
      case "jump": {
        // The end of a loop's body goes to the same place as a `continue`.
        const kind = jumps.get(operands[0]);
        return kind && this.#says(offset, kind) ? [{ kind, text: `${kind}s` }] : [];
      }
      case "discard":
        return [{ kind: "discard", text: "discards" }];
      default:
        return [];
    }
  }

  /** A loop's own test is told by its turns. The pass through its header in which that test fails is no turn. */
  #branch({ operands: [, ifTrue, ifFalse] }: Instruction, value: boolean): TraceEvent[] {
    const [taken, other] = (value ? [ifTrue, ifFalse] : [ifFalse, ifTrue]).map((label) => this.#destination(label));
    const ended = this.#turns.get(taken);
    const plain: TraceEvent[] = [{ kind: "condition", value, text: `condition is ${value}` }];
    // An optimiser may leave a loop from anywhere.
    if (this.#outline.byInstruction) return plain;
    if (!ended) return this.#turns.has(other) ? [] : plain;
    const testsLast = this.#outline.blocks.get(other)?.merge?.operands[0] === taken;
    const { events } = ended.step;
    if (!testsLast)
      events.splice(
        events.findLastIndex(({ kind }) => kind === "turn"),
        1,
      );
    if (events.length === 0) this.story.steps.splice(this.story.steps.lastIndexOf(ended.step), 1);
    const turn = testsLast ? ended.turn : ended.turn - 1;
    return [{ kind: "loopEnd", turn, text: `loop ends after ${counted(turn, "turn")}` }];
  }

  /** Looks through a block that only leaves a loop, if the source has no `break` there: naga's test of a loop has one. */
  #destination(label: number): number {
    const block = this.#outline.blocks.get(label);
    if (!block || block.body.length > 0 || block.terminator.name !== "Branch") return label;
    const { offset, operands } = block.terminator;
    const isImplied = locationOf(this.#shader, offset)?.source && !this.#says(offset, "break");
    return this.#turns.has(operands[0]) && !this.#turns.has(label) && isImplied ? operands[0] : label;
  }

  #readLookUp(reader: WordReader, length: number): LookUp & { name: string; text: string } {
    const [slot, element, how] = [
      this.#shader.reflection.descriptors[reader.word()],
      reader.word(),
      LOOK_UPS[reader.word()],
    ];
    const name = `${slot.name || `binding ${slot.binding}`}${slot.count === 1 ? "" : `[${element}]`}`;
    const scalar = how === "fetch" ? INTEGER : FLOAT;
    const [level, lod, extra, ...axes] = Array.from({ length: length - 3 }, () => reader.value(scalar));
    const facts = { name, how, coordinates: dataOf(axes), level: Number(level.value) };
    const place = `${name} at (${listOf(axes)})`;
    if (how === "gather") return { ...facts, text: `gathers ${place}, level 0` };
    if (how === "fetch") {
      const sample = slot.image?.multisampled ? Number(extra.value) : undefined;
      return {
        ...facts,
        sample,
        text: `fetches ${place}, ${sample === undefined ? `level ${level.text}` : `sample ${sample}`}`,
      };
    }
    const reference = how === "compare" ? Number(extra.value) : undefined;
    const details = `${lod.text === level.text ? "" : ` (lod ${lod.text})`}${how === "compare" ? `, against ${extra.text}` : ""}`;
    return { ...facts, lod: Number(lod.value), reference, text: `samples ${place}, level ${level.text}${details}` };
  }
}
