import type { Dependency } from "../../commands/barriers.ts";
import type { Attachment, BeginPass, Draw, Operation, Origin, ShaderResources } from "../../commands/command-buffer.ts";
import type { PackedCommands } from "../../commands/draw-run.ts";
import type { DescriptorSlot } from "../../shader/shader.ts";
import { writesStencil } from "../../vulkan/state.ts";
import { mayRaceOnBuffers } from "../shaders/memory.ts";
import { type Access, accessesOf, attachmentAccesses, attachmentsOf, shadersOf } from "./accesses.ts";
import { type Hazard, HazardTracker } from "./hazards.ts";
import { levelStretch, type Stretch } from "./stretches.ts";
import type { Gaps } from "./unwritten.ts";

/** More would only be further turns of the same loops. */
const MOST_HAZARDS = 4096;
/** Captured vertices follow one another, from one pass to the next too. */
const FEEDBACK_GROUP = -1;

/** Something to do to the map of unwritten bytes, or to ask of it, before the operation at an index runs. */
export interface MapEvent {
  readonly index: number;
  readonly action: "written" | "discarded" | "read";
  readonly stretch: Stretch;
  readonly operation: Origin;
  /** For a read: what takes the bytes. */
  readonly reader?: string;
}

/** What can be told of a frame before it runs. Indices count every draw as an operation. */
export interface Survey {
  readonly hazards: Hazard[];
  /** In the order of their indices. */
  readonly events: readonly MapEvent[];
  /** For each set of descriptors that the frame binds: the slots through which shaders may meet unwritten bytes. */
  readonly suspects: ReadonlyMap<ShaderResources["descriptors"], ReadonlySet<DescriptorSlot>>;
  /** Whether any shader that it may run can race on a buffer. */
  readonly mayRace: boolean;
  /** The last that begins before an index. */
  passAt(index: number): BeginPass | undefined;
}

/** Follows the operations of a frame in their order. It takes what they write out of `gaps`. */
export function surveyFrame(commands: PackedCommands, dependencies: readonly Dependency[], gaps: Gaps): Survey {
  const surveyor = new Surveyor(gaps);
  let next = 0;
  for (const [position, entry] of commands.entries()) {
    for (; dependencies[next]?.between[1] <= position; next++) surveyor.tracker.depend(dependencies[next]);
    if (entry.kind === "beginPass") surveyor.beginPass(entry, position, contentsOf(commands, position));
    for (const operation of entry.kind === "draws" ? entry : [entry]) surveyor.take(operation, position);
  }
  return surveyor;
}

/** What the commands in a pass do to its attachments. */
interface PassContents {
  readonly states: readonly Draw["state"][];
  readonly cleared: ReadonlySet<number | string>;
}

function contentsOf(commands: PackedCommands, begin: number): PassContents {
  const [states, cleared] = [new Set<Draw["state"]>(), new Set<number | string>()];
  for (let i = begin; commands[i].kind !== "endPass"; i++) {
    const entry = commands[i];
    if (entry.kind === "clearAttachment") cleared.add(entry.attachment);
    else if (entry.kind === "draw") states.add(entry.state);
    else if (entry.kind === "draws") for (const state of entry.states) states.add(state);
  }
  return { states: [...states], cleared };
}

function isWrittenBy({ states, cleared }: PassContents, { clear, target: { aspect } }: Attachment): boolean {
  const writes = ({ depthStencil: tests }: Draw["state"]) =>
    aspect === "depth"
      ? tests.depthTestEnable && tests.depthWriteEnable
      : tests.stencilTestEnable && writesStencil(tests);
  return aspect === "color" || clear !== undefined || cleared.has(aspect) || states.some(writes);
}

/** What in the first draw of a pass depends on the contents that an attachment had before, if anything does. */
function readerOf(
  pass: BeginPass,
  { states: [first], cleared }: PassContents,
  attachment: Attachment,
): string | undefined {
  const location = pass.colors.indexOf(attachment);
  const { aspect } = attachment.target;
  if (!first || attachment.clear || cleared.has(location < 0 ? aspect : location)) return undefined;
  const { depthTestEnable, depthCompareOp, stencilTestEnable, front, back } = first.depthStencil;
  const compares = (op: string) => op !== "always" && op !== "never";
  if (aspect === "depth") return depthTestEnable && compares(depthCompareOp) ? "the depth test" : undefined;
  if (aspect === "stencil")
    return stencilTestEnable && [front, back].some(({ compareOp }) => compares(compareOp))
      ? "the stencil test"
      : undefined;
  const blend = first.blend[location];
  return blend?.blendEnable && blend.color.destination !== "zero" ? "blending" : undefined;
}

/** Whether a draw reads and writes just what the one before it does. */
function isLike(a: Draw, b: Draw): boolean {
  const [p, q] = [a.parameters, b.parameters];
  const hasSameVertices = p.from === "command" && q.from === "command" && p.first === q.first && p.count === q.count;
  return (
    hasSameVertices &&
    a.state === b.state &&
    a.descriptors === b.descriptors &&
    a.vertexBindings === b.vertexBindings &&
    a.indices === b.indices
  );
}

class Surveyor implements Survey {
  readonly hazards: Hazard[] = [];
  readonly events: MapEvent[] = [];
  readonly suspects = new Map<ShaderResources["descriptors"], Set<DescriptorSlot>>();
  readonly tracker = new HazardTracker();
  mayRace = false;
  readonly #passes: { readonly index: number; readonly pass: BeginPass }[] = [];
  readonly #gaps: Gaps;
  #index = 0;
  #pass?: { readonly index: number; readonly discarded: readonly Stretch[] };
  /** That of the latest pass, which goes on in one that resumes it. */
  #group = 0;
  /** The last operation, if that is a draw which only reads, and does so safely. */
  #harmless?: Draw;

  constructor(gaps: Gaps) {
    this.#gaps = gaps;
  }

  passAt(index: number): BeginPass | undefined {
    let [low, high] = [-1, this.#passes.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#passes[middle].index <= index) low = middle;
      else high = middle;
    }
    return this.#passes[low]?.pass;
  }

  beginPass(pass: Origin & BeginPass, position: number, contents: PassContents): void {
    const isWritten = (attachment: Attachment) => isWrittenBy(contents, attachment);
    const stretchOf = ({ target }: Attachment) => levelStretch(target, true);
    const discarded = attachmentsOf(pass).filter((each) => !each.store && isWritten(each));
    this.#pass = { index: this.#index, discarded: discarded.map(stretchOf) };
    this.#passes.push({ index: this.#index, pass });
    if (!pass.resumes) this.#group++;
    for (const attachment of attachmentsOf(pass)) {
      const reader = readerOf(pass, contents, attachment);
      if (reader) this.#note("read", stretchOf(attachment), pass, reader);
    }
    for (const access of attachmentAccesses(pass, isWritten)) {
      // A render pass has subpass dependencies, which a scene leaves out.
      if (pass.command.includes("RenderPass") || pass.command.includes("Subpass")) this.tracker.forget(access);
      else this.#track(access, pass, position, this.#group);
      if (access.use === "write") this.#note("written", access, pass);
    }
  }

  take(operation: Operation, position: number): void {
    if (!(operation.kind === "draw" && this.#harmless && isLike(this.#harmless, operation))) {
      const [accesses, known] = [accessesOf(operation), this.hazards.length];
      for (const access of accesses) this.#access(access, operation, position);
      // What an extension runs may be known only then.
      this.mayRace ||= operation.kind === "extension" || shadersOf(operation).some(mayRaceOnBuffers);
      const isHarmless = known === this.hazards.length && accesses.every(({ use }) => use === "read");
      this.#harmless = operation.kind === "draw" && isHarmless ? operation : undefined;
    }
    this.#index++;
    if (operation.kind !== "endPass") return;
    const discarded = this.#pass?.discarded ?? [];
    this.#pass = undefined;
    for (const stretch of discarded) this.#note("discarded", stretch, operation);
  }

  #access(access: Access, operation: Operation, position: number): void {
    const { by, use } = access;
    // The host writes blocks before the frame is submitted.
    if (operation.command !== "buffers") this.#track(access, operation, position, this.#groupOf(access));
    if (!by) this.#note(use === "read" ? "read" : "written", access, operation, operation.command);
    else if ("descriptors" in operation) {
      const suspects = this.suspects.get(operation.descriptors) ?? new Set();
      this.suspects.set(operation.descriptors, this.#gaps.has(access) ? suspects.add(by.slot) : suspects);
    }
  }

  #groupOf({ mask, by }: Access): number | undefined {
    if (mask === "transform_feedback_write") return FEEDBACK_GROUP;
    const isInterlocked = by && [...by.shader.reflection.modes.keys()].some((mode) => mode.includes("Interlock"));
    return isInterlocked ? this.#group : undefined;
  }

  #track(access: Access, operation: Operation, position: number, group?: number): void {
    const hazards = this.tracker.access({ access, operation, position, index: this.#index, group });
    if (this.hazards.length < MOST_HAZARDS) this.hazards.push(...hazards);
  }

  /** The host has no turn within a pass, so it sees to all of one at the start. */
  #note(action: MapEvent["action"], stretch: Stretch, operation: Origin, reader?: string): void {
    if (action !== "discarded" && !this.#gaps.has(stretch)) return;
    this.events.push({ index: this.#pass?.index ?? this.#index, action, stretch, operation, reader });
    if (action === "written") this.#gaps.remove(stretch);
    else if (action === "discarded") this.#gaps.add(stretch);
  }
}
