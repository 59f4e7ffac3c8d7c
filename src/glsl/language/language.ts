import { withImplied } from "./extensions.ts";
import type { Report } from "./report.ts";
import { describeStage, describeStages, type GlslStage, STAGES } from "./stages.ts";
import type { Token } from "./token.ts";

/**
 * What a feature needs, as alternatives with spaces between them: `400` for that desktop version or a later one, `es310`
 * likewise, or an extension without its `GL_`. An empty one is always met.
 */
export type Needs = string;

export const ANY_DESKTOP = "140";

/** The GLSL that a shader is written in, as far as its directives have been read. */
export class Language {
  readonly stage: GlslStage;
  version = 450;
  es = false;
  /** The words of the `#pragma`s that matter. */
  readonly pragmas = new Set<string>();
  /** All that were turned on at any point. */
  readonly extensionsUsed = new Set<string>();
  /** Those that the shader asks for, and that this compiler lacks. */
  readonly unknownExtensions: Token[] = [];
  readonly #enabled = new Set<string>();
  readonly #missed = new Set<string>();
  readonly #answers = new Map<Needs, boolean>([["", true]]);
  readonly #report: Report;

  constructor(stage: GlslStage, report: Report) {
    this.stage = stage;
    this.#report = report;
  }

  setVersion(version: number, es: boolean): void {
    this.version = version;
    this.es = es;
    this.#answers.clear();
  }

  setExtension(name: string, enabled: boolean): void {
    for (const each of withImplied(name)) {
      if (!enabled) this.#enabled.delete(each);
      else for (const set of [this.#enabled, this.extensionsUsed]) set.add(each);
    }
    this.#answers.clear();
  }

  has(needs: Needs): boolean {
    let answer = this.#answers.get(needs);
    if (answer === undefined) {
      answer = !needs || needs.split(" ").some((one) => this.#enabled.has(one) || this.#versionIn(one) <= this.version);
      this.#answers.set(needs, answer);
    }
    return answer;
  }

  /** Whether the shader's stage is in a list of short names. Every stage is in the empty list. */
  isIn(stages: string): boolean {
    return !stages || stages.includes(STAGES[this.stage].short);
  }

  /** Reports what is missing, if anything is. */
  require(needs: Needs, at: Token, what = `"${at.text}"`): boolean {
    if (this.has(needs)) return true;
    const { message, help } = this.explain(needs);
    // One line of `#extension` mends all its uses, so the first speaks for the rest.
    if (this.#missed.has(message)) return false;
    if (message.startsWith("needs the extension")) this.#missed.add(message);
    this.#report.error(at, `${what} ${message}`, { help });
    return false;
  }

  requireStage(stages: string, at: Token, what = `"${at.text}"`): boolean {
    if (this.isIn(stages)) return true;
    this.#report.error(at, `${what} is not available in ${describeStage(this.stage)}`, {
      notes: [{ message: `it belongs to ${describeStages(stages)}` }],
    });
    return false;
  }

  /** The end of a sentence about something whose needs are not met, and the way to meet them. */
  explain(needs: Needs): { message: string; help?: string } {
    const choices = needs.split(" ");
    const version = Math.min(...choices.map((one) => this.#versionIn(one)));
    const extension = choices.find((one) => (this.es ? /^(?!ARB)[A-Z]/ : /^(?!OES)[A-Z]/).test(one));
    const directive = `\`#extension GL_${extension} : require\``;
    if (Number.isFinite(version)) {
      const help = `begin the shader with \`#version ${version}${this.es ? " es" : ""}\``;
      return {
        message: `needs GLSL${this.es ? " ES" : ""} ${(version / 100).toFixed(2)}`,
        help: extension ? `${help}, or add ${directive}` : help,
      };
    }
    if (extension) return { message: `needs the extension GL_${extension}`, help: `add ${directive} after #version` };
    return this.es
      ? { message: "is not part of GLSL ES", help: "begin the shader with `#version 450`" }
      : { message: "is only part of GLSL ES" };
  }

  /** The version that one alternative names for this profile. */
  #versionIn(one: string): number {
    return Number(this.es ? one.startsWith("es") && one.slice(2) : one) || Number.POSITIVE_INFINITY;
  }
}
