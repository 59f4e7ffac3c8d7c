import { Ajv } from "ajv";
import { sceneJsonSchema } from "../../src/extensions/mod.ts";

/** Checks a scene against the JSON Schema as it is published, with an independent validator. */
export const validate = new Ajv({ strictTypes: false, allowMatchingProperties: true, inlineRefs: false }).compile(
  JSON.parse(JSON.stringify(sceneJsonSchema())),
);
