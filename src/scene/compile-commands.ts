import type { Span } from "../base/diagnostic.ts";
import { InputError, LimitError, UnsupportedError } from "../base/errors.ts";
import type { Problems } from "../base/problems.ts";
import { closest, suggest } from "../base/suggest.ts";
import { NESTING_COMMANDS } from "./commands/control.ts";
import type { CommandDeclaration } from "./commands/declare-command.ts";
import { UNSUPPORTED_COMMANDS } from "./commands/families.ts";
import { expected } from "./decode/decoder.ts";
import { checkLimit, SCENE_LIMITS } from "./limits.ts";
import type { Scope } from "./scope.ts";
import { itemsOf } from "./split-values.ts";
import { constant, repeatVariable, type Staged, settled } from "./staged.ts";
import { type Entry, isNull, type Tree, textOf } from "./tree.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** One of Vulkan's commands, with its arguments decoded. */
export interface Command {
  readonly kind: "command";
  readonly name: string;
  /** Its name as the scene spells it, which may have a vendor's suffix. */
  readonly written: string;
  readonly family: string;
  readonly declaration: CommandDeclaration<unknown>;
  readonly args: Staged<unknown>;
  readonly at: Span;
}

/** A `repeat`, or a secondary command buffer, which runs once and has no variable. */
export interface Block {
  readonly kind: "block";
  readonly count: Staged<number>;
  /** The name of its variable. */
  readonly counter?: string;
  /** Whether it is a secondary command buffer. */
  readonly isSecondary?: boolean;
  readonly statements: readonly Statement[];
  /** The fewest commands that one turn takes, for refusing a huge count at once. */
  readonly size: number;
  readonly at: Span;
}

/** A command whose mistake has been reported. `name` is what it most likely is. */
interface Broken {
  readonly kind: "broken";
  readonly name?: string;
  readonly family?: string;
}

/** An item of a list of commands. */
export type Statement = Command | Block | Broken;

/** `vkCmdBindVertexBuffers3KHR` is `bindVertexBuffers3`. */
function shortName(written: string): string {
  const bare = written.replace(/^(vk)?[cC]md(?=[A-Z])|(KHR|EXT|AMD|NVX|NV)$/g, "");
  return bare.charAt(0).toLowerCase() + bare.slice(1);
}

function nameAndArguments(tree: Tree): Entry {
  const { at } = tree;
  const key = textOf(tree);
  if (key !== undefined) return { key, value: { kind: "scalar", value: null, at }, at };
  if (tree.kind !== "mapping" || tree.entries.length === 0) throw expected("a command", tree);
  const [entry, second] = tree.entries;
  if (!second) return entry;
  const help = `indent it further if it belongs to ${entry.key}, or start it with "- " if it is a command`;
  throw new InputError(`"${second.key}" stands beside the command ${entry.key}`, { at: second.at, help });
}

function block(statements: readonly Statement[], count: Staged<number>, at: Span, counter?: string): Block {
  const least = (statement: Statement) =>
    statement.kind === "block" && !statement.count.varies ? 1 + settled(statement.count) * statement.size : 1;
  const size = statements.reduce((sum, statement) => sum + least(statement), 0);
  return { kind: "block", count, counter, statements, size: Math.max(size, 1), at };
}

/** Compiles lists of commands. A mistake leaves a `Broken` statement, so that the commands after it are still checked. */
export class CommandCompiler {
  /** Of the commands that have been met so far. */
  readonly families = new Set<string>();
  readonly #known: Vocabulary["commands"];
  readonly #buffers: ReadonlyMap<string, Tree>;
  readonly #problems: Problems;
  /** A secondary buffer is compiled once for each scope that it runs in. */
  readonly #compiled = new Map<Scope, Map<string, readonly Statement[]>>();
  readonly #running: string[] = [];
  readonly #used = new Set<string>();
  #secondaryCommands = 0;

  constructor({ commands }: Vocabulary, commandBuffers: ReadonlyMap<string, Tree>, problems: Problems) {
    this.#known = commands;
    this.#buffers = commandBuffers;
    this.#problems = problems;
  }

  compile(tree: Tree, scope: Scope): readonly Statement[] {
    if (isNull(tree)) return [];
    const items = this.#problems.attempt(() => {
      if (tree.kind === "list") return itemsOf(tree);
      throw expected("a list of commands", tree, `start each command with "- "`);
    });
    return items?.map((item) => this.#statement(item, scope)) ?? [{ kind: "broken" }];
  }

  /** Looks for mistakes in the secondary buffers that nothing executes. */
  checkUnused(scope: Scope): void {
    for (const [name, tree] of this.#buffers) if (!this.#used.has(name)) this.#secondary(name, scope, tree.at);
  }

  #statement(tree: Tree, scope: Scope): Statement {
    if (this.#problems.full) return { kind: "broken" };
    if (this.#running.length > 0) checkLimit(++this.#secondaryCommands, "commands in secondary buffers", tree.at);
    const entry = this.#problems.attempt(() => nameAndArguments(tree));
    if (!entry) return { kind: "broken" };
    const name = shortName(entry.key);
    const statement = this.#problems.attempt(() => this.#named(name, entry, scope));
    if (statement) return statement;
    const likely = closest(name, this.#allNames());
    return { kind: "broken", name: likely, family: this.#known.get(likely ?? "")?.family };
  }

  #allNames(): string[] {
    return [...this.#known.keys(), ...Object.keys(NESTING_COMMANDS)];
  }

  #named(name: string, entry: Entry, scope: Scope): Statement {
    const { key, value, at } = entry;
    const known = this.#known.get(name);
    if (known) {
      this.families.add(known.family);
      return {
        kind: "command",
        name,
        written: key,
        ...known,
        args: known.declaration.decoder.compile(value, scope),
        at,
      };
    }
    if (name === "repeat") {
      const { count, as, commands } = settled(NESTING_COMMANDS.repeat.decoder.compile(value, scope));

      const statements = this.compile(commands, {
        ...scope,
        variables: new Map(scope.variables).set(as, repeatVariable(as)),
      });
      return block(statements, count, at, as);
    }
    if (name === "executeCommands") {
      const { commandBuffers } = settled(NESTING_COMMANDS.executeCommands.decoder.compile(value, scope));
      const once = (statements: readonly Statement[]) => block(statements, constant(1), at);
      return once(commandBuffers.map((buffer) => ({ ...once(this.#secondary(buffer, scope, at)), isSecondary: true })));
    }
    if (UNSUPPORTED_COMMANDS.test(name)) throw new UnsupportedError(`the command ${name} is not supported`, { at });
    const help = /^\w+:\S/.test(key) ? "put a space after the colon" : suggest(name, this.#allNames());
    throw new InputError(`unknown command "${key}"`, { at, help });
  }

  #secondary(name: string, scope: Scope, at: Span): readonly Statement[] {
    if (this.#running.includes(name)) {
      const cycle = [...this.#running.slice(this.#running.indexOf(name)), name].join(" → ");
      const limit = SCENE_LIMITS["levels of executeCommands"];
      throw new LimitError(`the recursion of executeCommands is past the limit of ${limit} levels: ${cycle}`, { at });
    }
    checkLimit(this.#running.length + 1, "levels of executeCommands", at);
    const compiled = this.#compiled.get(scope) ?? new Map<string, readonly Statement[]>();
    this.#compiled.set(scope, compiled);
    this.#used.add(name);
    const key = `${this.#running.length} ${name}`;
    const tree = this.#buffers.get(name);
    this.#running.push(name);
    const statements = compiled.get(key) ?? (tree ? this.compile(tree, scope) : []);
    this.#running.pop();
    compiled.set(key, statements);
    return statements;
  }
}
