import type { Span } from "../base/diagnostic.ts";
import type { Draw, Origin } from "../commands/command-buffer.ts";
import type { Subresource } from "../commands/resources.ts";
import type { Arguments, CommandName } from "../scene/commands/families.ts";
import type { Command, Statement } from "../scene/compile-commands.ts";
import { howGiven, type Written } from "../scene/decode/struct.ts";
import type { Scene } from "../scene/scene.ts";
import { camelCase, type DynamicState, type PipelineDescription } from "../scene/sections/pipeline.ts";
import type { Moment } from "../scene/staged.ts";
import type { Tree } from "../scene/tree.ts";

/** A command of the scene with its arguments. */
export type Given<Name extends CommandName> = {
  readonly at: Span;
  readonly name: Name;
  readonly args: Arguments[Name];
};

function flatten(statements: readonly Statement[], commands: Command[], seen: Set<unknown>): Command[] {
  for (const statement of seen.has(statements) ? [] : statements) {
    if (statement.kind === "command") commands.push(statement);
    else if (statement.kind === "block") flatten(statement.statements, commands, seen);
  }
  seen.add(statements);
  return commands;
}

/** The place of the first of these keys that is written. */
export function firstGiven<Key>(fields: Written<Key>, ...keys: NoInfer<Key>[]): Span {
  return fields.at(keys.find((key) => howGiven(fields, key) !== "no"));
}

/** Finds the line of the scene that is behind a piece of an operation's state. */
export class Places {
  readonly scene: Scene;
  readonly moment: Moment;
  #commands?: readonly Command[];

  constructor(scene: Scene, frame: number) {
    this.scene = scene;
    this.moment = scene.momentOf(frame);
  }

  /** Those with these names that are written before an operation's command, the nearest first; all, without an operation. */
  *commandsBefore<Name extends CommandName>(origin: Origin | undefined, ...names: Name[]): Generator<Given<Name>> {
    this.#commands ??= flatten(this.scene.commands, [], new Set());
    const commands = this.#commands;
    const own = origin ? commands.findLastIndex(({ at }) => at === origin.at) : -1;
    for (let i = own < 0 ? commands.length - 1 : own; i >= 0; i--) {
      const { at, name, args } = commands[i];
      if (!names.includes(name as Name)) continue;
      try {
        yield {
          at,
          name: name as Name,
          args: args.get({ ...this.moment, iteration: origin?.iteration }) as Arguments[Name],
        };
      } catch {
        // The command is of another loop, and has no value in this turn.
      }
    }
  }

  lastBefore<Name extends CommandName>(origin: Origin | undefined, ...names: Name[]): Given<Name> | undefined {
    return this.commandsBefore(origin, ...names).next().value;
  }

  pipeline({ state }: Draw): PipelineDescription {
    const description = this.scene.pipelines.get(state.pipeline);
    if (!description) throw new Error(`the scene has no pipeline "${state.pipeline}"`);
    return description;
  }

  /** The command that has set a dynamic state; or, if the pipeline does not leave it dynamic, the pipeline's own place. */
  state(draw: Origin & Draw, state: DynamicState, inPipeline: (pipeline: PipelineDescription) => Span): Span {
    const pipeline = this.pipeline(draw);
    const command =
      pipeline.dynamicState.includes(state) && this.lastBefore(draw, camelCase(`set_${state}`) as CommandName);
    return command ? command.at : inPipeline(pipeline);
  }

  /** How a pass describes its attachment of an image. */
  attachment(pass: Origin, { image, aspect }: Subresource) {
    const begin = this.lastBefore(pass, "beginRendering", "beginRenderPass", "beginRenderPass2")?.args;
    if (!begin) return undefined;
    if ("renderPass" in begin) {
      const { attachments = [] } = this.scene.renderPasses.get(begin.renderPass)?.get(this.moment) ?? {};
      return attachments.find((each) => each.image === image.name);
    }
    const { colorAttachments, depthAttachment, stencilAttachment } = begin;
    if (aspect !== "color") return aspect === "depth" ? depthAttachment : stencilAttachment;
    return colorAttachments.find((each) => each?.image === image.name) ?? undefined;
  }

  /** What is written under some keys, from the top of the scene down. */
  written(...keys: readonly string[]): Tree | undefined {
    const child = (tree: Tree | undefined, key: string) =>
      tree?.kind === "mapping" ? tree.entries.find((entry) => entry.key === key)?.value : undefined;
    return keys.reduce(child, this.scene.tree);
  }
}
