import { NESTING_COMMANDS } from "./commands/control.ts";
import type { CommandTable } from "./commands/declare-command.ts";
import type { Definitions, JsonSchema } from "./decode/decoder.ts";
import type { Vocabulary } from "./vocabulary.ts";

function commandSchema({ families }: Vocabulary, definitions: Definitions): JsonSchema {
  const declarations = [...Object.values(families), NESTING_COMMANDS].flatMap((table: CommandTable) =>
    Object.entries(table),
  );
  const properties = declarations.map(([name, { summary, decoder }]) => [
    name,
    { description: summary, allOf: [decoder.schema(definitions)] },
  ]);
  const bare = declarations.filter(([, { keys }]) => Object.values(keys).every(({ fallback }) => fallback));
  const pasted = "^vkCmd|(KHR|EXT|AMD|NVX?)$";
  return {
    anyOf: [
      { enum: bare.map(([name]) => name) },
      { type: "string", pattern: pasted },
      {
        type: "object",
        properties: Object.fromEntries(properties),
        patternProperties: { [pasted]: true },
        additionalProperties: false,
        minProperties: 1,
        maxProperties: 1,
      },
    ],
  };
}

/** Of draft 7. */
export function jsonSchemaOf(vocabulary: Vocabulary): JsonSchema {
  const definitions: Definitions = new Map();
  definitions.set("command", commandSchema(vocabulary, definitions));
  const properties = Object.entries(vocabulary.sections).map(([name, { schema }]) => [name, schema(definitions)]);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Rastrum scene",
    type: "object",
    properties: Object.fromEntries(properties),
    additionalProperties: false,
    definitions: Object.fromEntries(definitions),
  };
}
