import type { Diagnostic, Note, Span } from "../base/diagnostic.ts";
import { ALREADY_REPORTED, type Problems } from "../base/problems.ts";
import { howGiven, type Written } from "../scene/decode/struct.ts";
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

const ADD_USAGE = "add it, or leave usage out";
const lacksFeature = (what: string, feature: string) =>
  `${what} needs the feature ${feature}, which the scene turns off`;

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

  /** For a broken rule that leaves a scene able to render. One without a VUID has the validation layer's name for it. */
  bent(rule: string, at: Span, message: string, { notes = [], help }: Details = {}): void {
    const vuid = rule.startsWith("Undefined-") ? rule : `VUID-${this.qualify(rule)}`;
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

  /** Warns of each of these keys that is set. */
  ignores<Key extends string>(
    fields: Written<NoInfer<Key>>,
    keys: readonly Key[],
    reason: string,
    help?: string,
  ): void {
    for (const key of keys) {
      if (howGiven(fields, key) === "set") this.warn(fields.at(key), `${key} has no effect, since ${reason}`, { help });
    }
  }

  /** Warns of keys that are set while their switch is left out. A switch that is turned off in so many words is meant. */
  needSwitch<Key extends string>(fields: Written<NoInfer<Key>>, enable: Key, keys: readonly Key[]): void {
    const first = howGiven(fields, enable) === "no" && keys.find((key) => howGiven(fields, key) === "set");
    if (first) this.ignores(fields, [first], `${enable} is not set`, `set it to true, or to false if that is meant`);
  }

  /** `needFeature` for a rule that leaves a scene able to render. */
  wantFeature(feature: keyof Features, rule: string, at: Span, what: string): void {
    if (!this.features[feature]) this.bent(rule, at, lacksFeature(what, feature));
  }

  /** `needUsage` for such a rule. Any one of the usages will do. */
  wantUsage({ name, usage }: Image, wanted: readonly ImageUsage[], rule: string, at: Span): void {
    if (!usage || wanted.some((each) => usage.includes(each))) return;
    this.bent(rule, at, `image "${name}" lacks the usage ${wanted.join(" or ")}`, { help: ADD_USAGE });
  }

  needFeature(feature: keyof Features, rule: Rule, at: Span, what: string): void {
    if (!this.features[feature]) this.broke(rule, at, lacksFeature(what, feature));
  }

  needUsage(resource: Buffer | Image, usage: BufferUsage | ImageUsage, rule: Rule, at: Span): void {
    if (!resource.usage || resource.usage.includes(usage)) return;
    const noun = "format" in resource ? "image" : "buffer";
    this.broke(rule, at, `${noun} "${resource.name}" lacks the usage ${usage}`, { help: ADD_USAGE });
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
