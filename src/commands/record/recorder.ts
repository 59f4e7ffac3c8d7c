import type { Note, Span } from "../../base/diagnostic.ts";
import { ALREADY_REPORTED, type Problems } from "../../base/problems.ts";
import type { RayPipeline } from "../../extensions/ray-tracing/record/create-ray-pipeline.ts";
import type { RayOperation } from "../../extensions/ray-tracing/record/operations.ts";
import type { Command } from "../../scene/commands/compile-commands.ts";
import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import { COMMANDS, type Family } from "../../scene/commands/families.ts";
import { limitError, SCENE_LIMITS } from "../../scene/limits.ts";
import type { Moment } from "../../scene/staged.ts";
import { describeIteration } from "../../scene/staged.ts";
import type {
  Control,
  Dispatch,
  GeneratedCommands,
  Operation,
  PassOperation,
  QueryOperation,
  Transfer,
} from "../command-buffer.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { ComputePipeline, GraphicsPipeline, Pipeline } from "../objects/create-pipeline.ts";
import type { Expectation } from "../program.ts";
import type { AccelerationStructure, Buffer, BufferRange, Image, QueryPool } from "../resources.ts";
import { type Details, find, type Rule, Validator } from "../validator.ts";
import { type ActivePass, type ActiveQuery, BindPoint, DrawState, type OpenScope } from "./recording-state.ts";

/** What records each command of a family. */
export type Recorders<Declarations> = {
  readonly [Name in keyof Declarations]: (r: Recorder, args: ArgumentsOf<Declarations>[Name]) => void;
};

/** Data in a command buffer counts as one command for each so many bytes. */
const BYTES_PER_COMMAND = 256;

type CommandHead = Pick<Command, "name" | "written" | "at">;

/** The state of a command buffer while one frame is recorded into it. */
export class Recorder extends Validator {
  readonly objects: Objects;
  readonly operations: Operation[] = [];
  readonly checkpoints: Expectation[][] = [];

  /** The families in which a command had a mistake. State that is missing for that reason is no second mistake. */
  readonly spoiltFamilies = new Set<Family>();

  pass?: ActivePass;
  readonly graphics = new BindPoint<GraphicsPipeline>();
  readonly compute = new BindPoint<ComputePipeline>();
  readonly ray_tracing = new BindPoint<RayPipeline>();
  lastBound?: Pipeline;
  readonly draw = new DrawState();
  readonly activeQueries = new Map<QueryPool["queryType"], ActiveQuery>();
  /** The queries that were written since their last reset. */
  readonly writtenQueries = new Map<QueryPool, Uint8Array>();
  readonly feedbackBuffers: (BufferRange | undefined)[] = [];
  feedback?: OpenScope;
  conditional?: OpenScope;
  readonly signalledEvents = new Set<string>();
  /** Those that this frame has built or copied into, each with its number of primitives. */
  readonly builtStructures = new Map<AccelerationStructure, number>();
  openLabels = 0;

  /** The vendor whose form of the command is being recorded, where it has several. */
  form?: "NV" | "EXT";

  #cost = 0;
  #command?: CommandHead;
  #emitted = 0;

  constructor(objects: Objects, moment: Moment, problems: Problems) {
    super(problems, objects.scene.features, moment);
    this.objects = objects;
  }

  begin(command: CommandHead): void {
    this.form = undefined;
    this.#command = command;
    this.#emitted = 0;
    this.spend(1, command.at);
  }

  get #current(): CommandHead {
    if (!this.#command) throw new Error("no command is being recorded");
    return this.#command;
  }

  /** The place of the command that is being recorded. */
  get at(): Span {
    return this.#current.at;
  }

  get name(): string {
    return this.#current.name;
  }

  /** Its name as the scene spells it. */
  get written(): string {
    return this.#current.written;
  }

  /** Its C function. */
  get function(): string {
    const { name } = this.#current;
    return `vkCmd${name[0].toUpperCase()}${name.slice(1)}${this.form ?? COMMANDS[name].suffix ?? ""}`;
  }

  /** Whether it is a `…2` form. */
  get isSecondForm(): boolean {
    return this.#current.name.endsWith("2");
  }

  protected override qualify(rule: string): string {
    return /^[^-]*-[^-]*$/.test(rule) && !rule.startsWith("vk")
      ? `${COMMANDS[this.#current.name].rulesOf ?? this.function}-${rule}`
      : rule;
  }

  override circumstances(): Note[] {
    const { frame, iteration } = this.moment;
    const inRepeat = iteration ? [{ message: `in the iteration ${describeIteration(iteration)}` }] : [];
    return frame > 0 ? [...inRepeat, { message: `in frame ${frame}` }] : inRepeat;
  }

  /** Reports that the state which commands of `family` set is not as this command needs it. */
  wrongState(family: Family, rule: Rule, message: string, details?: Details): void {
    if (this.spoiltFamilies.has(family)) throw ALREADY_REPORTED;
    this.broke(rule, this.at, message, details);
  }

  /** Gives a state without which the command cannot go on. */
  need<T>(state: T | undefined, family: Family, rule: Rule, message: string, details?: Details): T {
    if (state !== undefined) return state;
    this.wrongState(family, rule, message, details);
    throw ALREADY_REPORTED;
  }

  get activePass(): ActivePass {
    if (!this.pass) throw ALREADY_REPORTED;
    return this.pass;
  }

  buffer(name: string): Buffer {
    return find(this.objects.buffers, name);
  }

  image(name: string): Image {
    return find(this.objects.images, name);
  }

  /** Counts work against the limit of commands, and refuses at once if `ahead` more cannot fit. */
  spend(commands: number, at: Span, ahead = 0): void {
    this.#cost += commands;
    if (this.#cost + ahead > SCENE_LIMITS["commands in a frame"]) {
      throw limitError("commands in a frame", at, "one instanced or indirect draw can do the work of many");
    }
  }

  spendBytes(bytes: number, at: Span): void {
    this.spend(Math.floor(bytes / BYTES_PER_COMMAND), at);
  }

  emit(
    operation: PassOperation | Dispatch | GeneratedCommands | Transfer | QueryOperation | RayOperation | Control,
  ): void {
    const { name, at } = this.#current;
    // A command counts once, and once more for each operation after its first.
    if (this.#emitted++ > 0) this.spend(1, at);
    this.operations.push({ command: name, at, iteration: this.moment.iteration, ...operation });
  }
}
