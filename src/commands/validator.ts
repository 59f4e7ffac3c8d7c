import type { Diagnostic, Note, Span } from "../base/diagnostic.ts";
import { ALREADY_REPORTED, type Problems } from "../base/problems.ts";
import type { Features } from "../scene/sections/features.ts";
import type { BufferUsage, ImageUsage } from "../scene/sections/resources.ts";
import type { Moment } from "../scene/staged.ts";
import type { Buffer, BufferRange, Image } from "./resources.ts";

export type Details = Pick<Diagnostic, "notes" | "help">;

/**
 * A VUID without its `VUID-`. One with a single hyphen, such as `pOffsets-00626`, is a rule of the command that is being
 * recorded. `undefined` is a rule of Rastrum's own.
 */
export type Rule = string | undefined;

/** Checks valid-usage rules. After a broken one the work goes on, to find the rest; its result is never run. */
export class Validator {
  readonly problems: Problems;
  readonly features: Features;

  /** That of the values which are being checked. */
  moment: Moment;

  constructor(problems: Problems, features: Features, moment: Moment) {
    this.moment = moment;
    this.problems = problems;
    this.features = features;
  }

  protected qualify(rule: string): string {
    return rule;
  }

  /** Says in which frame and which turn of a loop a mistake shows. */
  protected circumstances(): Note[] {
    return [];
  }

  broke(rule: Rule, at: Span, message: string, { notes = [], help }: Details = {}): void {
    const vuid = rule && `VUID-${this.qualify(rule)}`;
    this.problems.add({ severity: "error", message, at, notes: [...notes, ...this.circumstances()], help, rule: vuid });
  }

  /** Reports a mistake that leaves nothing more to check in its command or object. */
  refuse(rule: Rule, at: Span, message: string, details?: Details): never {
    this.broke(rule, at, message, details);
    throw ALREADY_REPORTED;
  }

  /** For a broken rule that leaves a scene able to render. */
  bent(rule: string, at: Span, message: string, { notes = [], help }: Details = {}): void {
    const vuid = `VUID-${this.qualify(rule)}`;
    this.problems.add({
      severity: "warning",
      message,
      at,
      notes: [...notes, ...this.circumstances()],
      help,
      rule: vuid,
    });
  }

  warn(at: Span, message: string, details: Details = {}): void {
    this.problems.add({ severity: "warning", message, at, ...details });
  }

  needFeature(feature: keyof Features, rule: Rule, at: Span, what: string): void {
    if (!this.features[feature])
      this.broke(rule, at, `${what} needs the feature ${feature}, which the scene turns off`);
  }

  needUsage(resource: Buffer | Image, usage: BufferUsage | ImageUsage, rule: Rule, at: Span): void {
    if (!resource.usage || resource.usage.includes(usage)) return;
    const noun = "format" in resource ? "image" : "buffer";
    this.broke(rule, at, `${noun} "${resource.name}" lacks the usage ${usage}`, { help: "add it, or leave usage out" });
  }

  needMultiple(value: number, step: number, rule: Rule, at: Span, what: string): void {
    if (value % step !== 0) this.broke(rule, at, `${what} ${value} is not a multiple of ${step}`);
  }

  needAtMost(value: number, limit: number, rule: Rule, at: Span, what: string): void {
    if (value > limit) this.broke(rule, at, `${what} is ${value}, but the most is ${limit}`);
  }

  needBetween(value: number, [low, high]: readonly [number, number], rule: Rule, at: Span, what: string): void {
    if (value < low || value > high) this.broke(rule, at, `${what} is ${value}, but must be from ${low} to ${high}`);
  }

  needPositive(value: number | undefined, rule: Rule, at: Span, what: string): void {
    if (value !== undefined && value <= 0) this.broke(rule, at, `${what} must be greater than 0`);
  }

  /** For lists that C gives one count. */
  needLength(list: readonly unknown[] | undefined, length: number, rule: Rule, at: Span): void {
    if (list && list.length !== length) {
      this.refuse(rule, at, `this list has ${list.length} items, but needs one for each of the ${length} buffers`);
    }
  }

  /** Whether `offset` lies in the buffer. */
  needOffset(buffer: Buffer, offset: number, rule: Rule, at: Span): boolean {
    if (offset >= buffer.size) this.broke(rule, at, `offset ${offset} is past the end of ${describeBuffer(buffer)}`);
    return offset < buffer.size;
  }

  needRange({ buffer, offset, size }: BufferRange, rule: Rule, at: Span): void {
    if (offset + size > buffer.size) {
      this.broke(rule, at, `${size} bytes from offset ${offset} reach past the end of ${describeBuffer(buffer)}`);
    }
  }
}

function describeBuffer({ name, size }: Buffer): string {
  return `buffer "${name}" (${size} bytes)`;
}

/** A range whose size is `whole` unless it is given. */
export function rangeOf(buffer: Buffer, offset: number, size?: number): BufferRange {
  return { buffer, offset, size: size ?? Math.max(buffer.size - offset, 0) };
}

/** Looks up a declared name. If it is not there, its declaration had a mistake. */
export function find<Name, T>(objects: ReadonlyMap<Name, T>, name: Name): T {
  const found = objects.get(name);
  if (found === undefined) throw ALREADY_REPORTED;
  return found;
}
