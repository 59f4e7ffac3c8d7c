import type { Note, Span } from "../../base/diagnostic.ts";
import { ALREADY_REPORTED, type Problems } from "../../base/problems.ts";
import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import type { Command } from "../../scene/compile-commands.ts";
import { limitError, SCENE_LIMITS } from "../../scene/limits.ts";
import type { DescriptorDescription } from "../../scene/sections/descriptors.ts";
import type { Moment } from "../../scene/staged.ts";
import { describeIteration } from "../../scene/staged.ts";
import type { DescriptorSlot } from "../../shader/shader.ts";
import type { Dependency } from "../barriers.ts";
import type {
  Control,
  Dispatch,
  Draw,
  ExtensionOperation,
  GraphicsState,
  Operation,
  Origin,
  PassOperation,
  QueryOperation,
  Transfer,
} from "../command-buffer.ts";
import { DrawRun, isDirect } from "../draw-run.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { ComputePipeline, ExtensionPipeline, GraphicsPipeline, Pipeline } from "../objects/create-pipeline.ts";
import type { DynamicStateInfo, Settings } from "../objects/settings.ts";
import type { Expectation } from "../program.ts";
import type { Buffer, Descriptor, Image, QueryPool } from "../resources.ts";
import { type Details, find, type Rule, Validator } from "../validator.ts";
import {
  type ActivePass,
  type ActiveQuery,
  BindPoint,
  DrawState,
  type OpenScope,
  type Signal,
} from "./recording-state.ts";

/** What records each command of a family. */
export type Recorders<Declarations> = {
  readonly [Name in keyof Declarations]: (r: Recorder, args: ArgumentsOf<Declarations>[Name]) => void;
};

/** Data in a command buffer counts as one command for each so many bytes. */
const BYTES_PER_COMMAND = 256;

/** After so many direct draws in a row, the rest are packed. */
const MOST_LOOSE_DRAWS = 32;

type CommandHead = Pick<Command, "name" | "written" | "declaration" | "at">;

/** By a command's short name. Each knows the type of its own arguments. */
export type RecorderTable = Readonly<Record<string, (r: Recorder, args: never) => void>>;

/** How an extension takes part in recording. What it must remember, it keeps in `Recorder.stateOf`. */
export interface RecordingHooks {
  /** For each of its commands. */
  readonly recorders?: RecorderTable;
  /** Rules that it adds to the core's commands, by their short names. They are checked before the command's own. */
  readonly guards?: Readonly<Record<string, (r: Recorder) => void>>;
  readonly dynamicStates?: Readonly<Record<string, DynamicStateInfo>>;
  /** Checks a state that draws are about to use, and gives its part of their `extras`, if it has one. */
  prepareDraw?(r: Recorder, state: GraphicsState, settings: Settings): object | undefined;
  /** Undefined for a descriptor that is not of one of its objects. */
  resolveDescriptor?(r: Recorder, slot: DescriptorSlot, description: DescriptorDescription): Descriptor | undefined;
}

/** The state of a command buffer while one frame is recorded into it. */
export class Recorder extends Validator {
  readonly objects: Objects;
  readonly extensions: readonly RecordingHooks[];
  readonly operations: (Operation | DrawRun)[] = [];
  readonly dependencies: Dependency[] = [];
  readonly checkpoints: Expectation[][] = [];

  /** The families in which a command had a mistake. State that is missing for that reason is no second mistake. */
  readonly spoiltFamilies = new Set<string>();

  pass?: ActivePass;
  readonly graphics = new BindPoint<GraphicsPipeline>();
  readonly compute = new BindPoint<ComputePipeline>();
  readonly ray_tracing = new BindPoint<ExtensionPipeline>();
  lastBound?: Pipeline;
  readonly draw = new DrawState();
  readonly activeQueries = new Map<string, ActiveQuery>();
  /** The queries that were written since their last reset. */
  readonly writtenQueries = new Map<QueryPool, Uint8Array>();

  conditional?: OpenScope;
  readonly signalledEvents = new Map<string, Signal>();
  /** By their classes. */
  readonly extensionStates = new Map<unknown, object>();
  openLabels = 0;
  /** How many secondary command buffers the command is inside. */
  nesting = 0;

  /** The vendor whose form of the command is being recorded, where it has several. */
  form?: "NV" | "EXT";

  #cost = 0;
  #command?: CommandHead;
  #emitted = 0;
  #drawsInRow = 0;

  constructor(objects: Objects, extensions: readonly RecordingHooks[], moment: Moment, problems: Problems) {
    super(problems, objects.scene.features, moment);
    this.objects = objects;
    this.extensions = extensions;
  }

  /** An extension's own state in this frame, made when it is first asked for. */
  stateOf<State extends object>(Kind: new () => State): State {
    const known = this.extensionStates.get(Kind);
    if (known instanceof Kind) return known;
    const state = new Kind();
    this.extensionStates.set(Kind, state);
    return state;
  }

  begin(command: CommandHead): void {
    this.form = undefined;
    this.#command = command;
    this.#emitted = 0;
    this.spend(1, command.at);
  }

  /** Checks the rules that extensions add to the command. */
  guard(): void {
    for (const { guards } of this.extensions) guards?.[this.name]?.(this);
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
    const { name, declaration } = this.#current;
    return `vkCmd${name[0].toUpperCase()}${name.slice(1)}${this.form ?? declaration.suffix ?? ""}`;
  }

  /** Whether it is a `…2` form. */
  get isSecondForm(): boolean {
    return this.#current.name.endsWith("2");
  }

  protected override qualify(rule: string): string {
    return /^[^-]*-[^-]*$/.test(rule) && !rule.startsWith("vk")
      ? `${this.#current.declaration.rulesOf ?? this.function}-${rule}`
      : rule;
  }

  override circumstances(): Note[] {
    const { frame, iteration } = this.moment;
    const inRepeat = iteration ? [{ message: `in the iteration ${describeIteration(iteration)}` }] : [];
    return frame > 0 ? [...inRepeat, { message: `in frame ${frame}` }] : inRepeat;
  }

  /** Reports that the state which commands of `family` set is not as this command needs it. */
  wrongState(family: string, rule: Rule, message: string, details?: Details): void {
    if (this.spoiltFamilies.has(family)) throw ALREADY_REPORTED;
    this.broke(rule, this.at, message, details);
  }

  /** Gives a state without which the command cannot go on. */
  need<T>(state: T | undefined, family: string, rule: Rule, message: string, details?: Details): T {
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

  /** The last operation, if that is a draw. */
  get lastDraw(): Draw | undefined {
    const last = this.operations.at(-1);
    return last?.kind === "draws" ? last.last : last?.kind === "draw" ? last : undefined;
  }

  emitDraw(draw: Origin & Draw): void {
    const last = this.operations.at(-1);
    this.#drawsInRow = last?.kind === "draw" && isDirect(last) ? this.#drawsInRow + 1 : 0;
    if (last?.kind === "draws" && isDirect(draw)) last.push(draw);
    else this.operations.push(this.#drawsInRow >= MOST_LOOSE_DRAWS && isDirect(draw) ? new DrawRun(draw) : draw);
  }

  emit(operation: PassOperation | Dispatch | Transfer | QueryOperation | Control | ExtensionOperation): void {
    const { name, at } = this.#current;
    // A command counts once, and once more for each operation after its first.
    if (this.#emitted++ > 0) this.spend(1, at);
    this.operations.push({ command: name, at, iteration: this.moment.iteration, ...operation });
  }
}
