import { NESTING_COMMANDS } from "./commands/control.ts";
import { COMMANDS } from "./commands/families.ts";
import type { Definitions, JsonSchema } from "./decode/decoder.ts";
import { SECTIONS } from "./sections/sections.ts";

function commandSchema(definitions: Definitions): JsonSchema {
  const declarations = Object.entries({ ...COMMANDS, ...NESTING_COMMANDS });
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

/** The scene format as a JSON Schema of draft 7, which editors' YAML support reads. */
export function sceneJsonSchema(): JsonSchema {
  const definitions: Definitions = new Map();
  definitions.set("command", commandSchema(definitions));
  const properties = Object.entries(SECTIONS).map(([name, { schema }]) => [name, schema(definitions)]);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Rastrum scene",
    type: "object",
    properties: Object.fromEntries(properties),
    additionalProperties: false,
    definitions: Object.fromEntries(definitions),
  };
}
