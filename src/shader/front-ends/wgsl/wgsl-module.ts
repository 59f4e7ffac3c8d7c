import { NagaError } from "naga-wasm";
import type { Span } from "../../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../../base/errors.ts";
import { position } from "../../../base/position.ts";
import type { CompiledShader, ShaderSource } from "../shader-source.ts";
import { adapt } from "./adapt.ts";
import { type Declaration, outline, tokensOf, withoutRenaming, withoutShadowing } from "./outline.ts";
import { findOverrides, type Override, reachedFrom, settleOverrides } from "./overrides.ts";
import { marked, withPositions } from "./positions.ts";
import { type Printed, print, tokenize } from "./tokens.ts";

/** For overrides without a default, until a pipeline sets them. One may give an empty array, or an index past its end. */
const STAND_INS = [1, 16, 0];

/** What valid WGSL can still be refused for, and the way round it. */
const GAPS: readonly (readonly [RegExp, string])[] = [
  [
    /Not implemented as constant expression/,
    "it can be worked out only inside a function: write out the number here, or assign the variable in the entry point",
  ],
  [/extension is not yet supported|unknown language extension/, "remove the directive, and what needs it"],
];

/** The user's WGSL, on its way through naga. */
export class WgslModule {
  /** Whether the SPIR-V gets source positions. */
  wantsPositions = false;
  readonly #source: ShaderSource;
  readonly #code: string;
  readonly #naga: (text: string) => Uint32Array;
  readonly #declarations: readonly Declaration[];

  constructor(source: ShaderSource, code: string, naga: (text: string) => Uint32Array) {
    this.#source = source;
    this.#code = code;
    this.#naga = naga;
    this.#declarations = outline(tokenize(code) ?? []);
  }

  compile(): CompiledShader {
    const declarations = this.#declarations;
    if (!declarations.some(({ kind }) => kind === "override")) return { words: this.#run(declarations), warnings: [] };
    const overrides = findOverrides(declarations, (questions) => this.#run(questions));
    for (const override of overrides) {
      const first = overrides.find(({ id }) => id === override.id);
      if (first === override) continue;
      const at = this.#locate(override.declaration.name.origin);
      throw new InputError(`the overrides "${first?.name}" and "${override.name}" have the same @id`, { at });
    }
    return {
      words: this.#settle(overrides, new Map()),
      warnings: [],
      overrides: {
        constants: overrides.map(({ id, name, scalar }) => ({ id, name, scalar })),
        requireValues: (values, entryPoint) => this.#requireValues(overrides, values, entryPoint),
        settle: (values) => this.#settle(overrides, values),
      },
    };
  }

  #requireValues(overrides: readonly Override[], values: ReadonlyMap<number, number>, entryPoint: string): void {
    const given = new Set(overrides.filter(({ id }) => values.has(id)).map(({ name }) => name));
    const reached = reachedFrom(withoutShadowing(this.#declarations), entryPoint, given);
    for (const { name, declaration } of overrides) {
      if (given.has(name) || !reached.has(name) || declaration.value.length > 0) continue;
      throw new InputError(`the override "${name}" has no default, and the pipeline does not set it`, {
        at: this.#locate(declaration.name.origin),
        help: `give the pipeline \`specialization: { ${name}: … }\``,
      });
    }
  }

  #settle(overrides: readonly Override[], values: ReadonlyMap<number, number>): Uint32Array {
    const isOpen = ({ id, declaration }: Override) => !values.has(id) && declaration.value.length === 0;
    let failure: unknown;
    for (const standIn of overrides.some(isOpen) ? STAND_INS : [undefined]) {
      try {
        const valueFor = (override: Override) => (isOpen(override) ? standIn : values.get(override.id));
        return this.#run(settleOverrides(this.#declarations, overrides, valueFor));
      } catch (error) {
        failure ??= error;
      }
    }
    throw failure;
  }

  #run(declarations: readonly Declaration[]): Uint32Array {
    const adapted = adapt(declarations, ({ origin }, message, help) => {
      throw new UnsupportedError(withoutRenaming(message), { at: this.#locate(origin), help: withoutRenaming(help) });
    });
    const positioned = this.wantsPositions && this.#withPositions(adapted);
    if (positioned) return positioned;
    const isUntouched = adapted === this.#declarations;
    const printed = isUntouched ? { text: this.#code, originOf: (at: number) => at } : print(tokensOf(adapted));
    try {
      return this.#naga(printed.text);
    } catch (error) {
      if (error instanceof NagaError) throw this.#failure(error, printed);
      throw new InputError("the WGSL compiler failed on this shader", { at: this.#source.at });
    }
  }

  /** Undefined if naga refuses the marked code. A mistake of the user's is then found in their own. */
  #withPositions(module: readonly Declaration[]): Uint32Array | undefined {
    const source = { path: "", text: this.#code };
    const placeOf = (offset: number) => {
      const { line, column } = position({ source, offset });
      return [line, column];
    };
    for (const withValues of [true, false]) {
      try {
        return withPositions(this.#naga(print(marked(module, withValues)).text), placeOf);
      } catch (error) {
        if (!(error instanceof NagaError)) throw error;
      }
    }
    return undefined;
  }

  /** naga draws an excerpt with labels under it. Its place and its words are kept. */
  #failure({ message, formatted }: NagaError, { text, originOf }: Printed): InputError {
    const [, line, column] = /┌─ .*:(\d+):(\d+)$/m.exec(formatted)?.map(Number) ?? [];
    const before = text.split("\n", line - 1).reduce((length, each) => length + each.length + 1, 0);
    const remarks = [...formatted.matchAll(/^[\s│]*(?:[\^-][\^\- ]*|=(?: note:)?) (.+)$/gm)].map(
      ([, remark]) => remark,
    );
    const help = GAPS.find(([pattern]) => pattern.test(formatted))?.[1];
    return new (help ? UnsupportedError : InputError)(withoutRenaming(message), {
      at: line ? this.#locate(originOf(before + column - 1)) : this.#source.at,
      notes: remarks
        .filter((remark) => remark !== message && !/^(naga::|see msg)/.test(remark))
        .map((remark) => ({ message: withoutRenaming(remark) })),
      help,
    });
  }

  #locate(offset: number): Span {
    const { line, column } = position({ source: { path: "", text: this.#code }, offset });
    return this.#source.locate(line, column);
  }
}
