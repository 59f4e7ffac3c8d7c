// The instrument that logs what an invocation does.
import { type Float, float, type Int, int, variable, when } from "../../jit/build/mod.ts";
import type { Instrument, Observer, Result, Subject } from "../../shader/debug/instrument.ts";
import { type LogWriter, openLog } from "../../shader/debug/log.ts";
import { logWords } from "../../shader/debug/values.ts";
import type { DescriptorRef, ImageOperations, ShaderEnvironment } from "../../shader/environment.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import type { Frame } from "../../shader/translate/frame.ts";
import type { Invocation } from "../../shader/translate/invocation.ts";
import { Pointer } from "../../shader/translate/storage/pointer.ts";
import { Outline, type Plan } from "./outline.ts";

/** The `offset` of the entries with which an invocation begins and ends. That of a port is its number. */
export const BOUNDARY = 0x7fffffff;

/** What follows the slot, the element and this in a `sample` entry: level, level of detail, reference, coordinates. */
export const LOOK_UPS = ["sample", "compare", "gather", "fetch"] as const;

/** What these do comes after their entry: they may log more, or end the invocation. */
const LOGGED_BEFORE = ["call", "action", "index"];

class Tracer implements Observer {
  readonly #shader: Shader;
  readonly #outline: Outline;
  readonly #log: LogWriter;
  /** Of the instruction that is being translated. */
  #offset = 0;

  constructor(subject: Subject) {
    this.#shader = subject.shader;
    this.#outline = new Outline(subject.shader);
    this.#log = openLog(subject);
  }

  wrap(environment: ShaderEnvironment): ShaderEnvironment {
    const { images } = environment;
    const bitsOf = (each: Float) => each.canonical().bits;
    const note = ({ slot, element }: DescriptorRef, kind: (typeof LOOK_UPS)[number], words: readonly Int[]) => {
      const number = this.#shader.reflection.descriptors.indexOf(slot);
      this.#log.write("sample", this.#offset, [int(number), element, int(LOOK_UPS.indexOf(kind)), ...words]);
    };
    const watched: ImageOperations = {
      ...images,
      sample(request) {
        const { image, gather, reference, coordinates } = request;
        const levels = gather ? [float(0), float(0)] : images.queryLod(request);
        const words = [...levels, reference ?? float(0), ...coordinates].map(bitsOf);
        note(image, gather ? "gather" : reference ? "compare" : "sample", words);
        return images.sample(request);
      },
      read(request) {
        note(request.image, "fetch", [request.lod ?? int(0), int(0), request.sample ?? int(0), ...request.coordinates]);
        return images.read(request);
      },
    };
    return { ...environment, images: watched };
  }

  begin(invocation: Invocation): void {
    this.#log.write("input", BOUNDARY, []);
    this.#ports(invocation, "input");
  }

  end(invocation: Invocation): void {
    when(invocation.discarded.get().not(), () => this.#ports(invocation, "output"));
    this.#log.write("output", BOUNDARY, [invocation.discarded.get().mask]);
  }

  #ports({ variables }: Invocation, kind: "input" | "output"): void {
    for (const [i, port] of this.#outline.ports(kind === "input" ? "Input" : "Output").entries()) {
      const { variable, member, type } = port;
      const [whole, block] = [variables.pointerTo(variable.id), variable.type.pointee];
      // Outputs that lie in a stage's memory are shared, and show as assignments only.
      if (!whole || (kind === "output" && variables.isPlaced(variable.id))) continue;
      const pointer = member !== undefined && block.kind === "struct" ? whole.step(block, member) : whole;
      this.#log.write(kind, i, logWords(type, pointer.load(type)));
    }
  }

  instruction(frame: Frame, instruction: Instruction, write: () => Result): Result {
    this.#phis(frame, instruction);
    const plan = this.#outline.planOf(instruction);
    const isEarly = plan && LOGGED_BEFORE.includes(plan.role);
    if (isEarly) this.#step(frame, instruction, plan);
    this.#offset = instruction.offset;
    const result = write();
    if (plan && !isEarly) this.#step(frame, instruction, plan, result);
    return result;
  }

  terminator(frame: Frame, terminator: Instruction): void {
    this.#phis(frame, terminator);
    const plan = this.#outline.planOf(terminator);
    if (plan) this.#step(frame, terminator, plan);
  }

  loop(_: Frame, { offset }: Instruction): () => void {
    const turns = variable(int(0));
    return () => {
      turns.update((count) => count.add(1));
      this.#log.write("turn", offset, [turns.get()]);
    };
  }

  /** A phi has no code of its own, so it is logged before the first instruction of its block. */
  #phis(frame: Frame, instruction: Instruction): void {
    const block = this.#outline.blocks.get(frame.block);
    if (!block || instruction !== (block.body[0] ?? block.terminator)) return;
    for (const phi of block.phis) {
      const plan = this.#outline.planOf(phi);
      if (plan) this.#step(frame, phi, plan);
    }
  }

  #step(frame: Frame, instruction: Instruction, { ids }: Plan, result?: Result): void {
    const words = ids.flatMap((id) => {
      const type = this.#outline.loggedType(id);
      if (!type) return [];
      const value = id === instruction.id && result ? result : frame.value(id);
      return logWords(type, value[0] instanceof Pointer ? value[0].load(type) : value);
    });
    this.#log.write("step", instruction.offset, words);
  }
}

/** Traces the shaders that `appliesTo` picks. */
export const tracerFor = (appliesTo: (shader: Shader) => boolean): Instrument => ({
  key: "trace",
  isOrdered: true,
  appliesTo,
  observe: (subject) => new Tracer(subject),
});
