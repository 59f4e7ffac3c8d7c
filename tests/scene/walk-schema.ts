// Walks the JSON Schema, by itself or along with a scene.
import { sceneJsonSchema } from "../../src/extensions/mod.ts";

export const SCHEMA = sceneJsonSchema();

const isMap = (value) => value?.constructor === Object;

/** The plain schemas that one stands for. */
export function formsOf(schema) {
  if (schema.$ref) return formsOf(SCHEMA.definitions[schema.$ref.split("/").pop()]);
  // The shorthand of a map is found from the map.
  if (schema.allOf?.[0].not) return [{ isShorthand: true }];
  return (schema.anyOf ?? schema.allOf)?.flatMap(formsOf) ?? [schema];
}

/** Without the other names and places that a key may have. */
export const keysOf = ({ properties }) =>
  Object.keys(properties).filter((key) => !properties[key].description?.startsWith("Another"));

/** Each map that the schema has, with the shortest path to it. The list of commands is none: its keys are commands. */
export function allMaps() {
  const paths = new Map();
  const queue = [[SCHEMA, ""]];
  for (const [schema, path] of queue) {
    for (const form of formsOf(schema).filter((each) => !paths.has(each))) {
      paths.set(form, path);
      for (const inner of [form.items, form.additionalProperties].filter(isMap)) queue.push([inner, path]);
      for (const key of form.properties ? keysOf(form) : [])
        queue.push([form.properties[key], form.maxProperties || !path ? key : `${path}.${key}`]);
    }
  }
  return new Map([...paths].filter(([form]) => form.properties && !form.maxProperties));
}

/** Each map in a value: its schema, its entries with any shorthand written out, and the whole scene with others. */
export function* mapsIn(value, schema, put = (scene) => scene) {
  const forms = formsOf(schema);
  const items = Array.isArray(value) && forms.find((form) => form.items)?.items;
  if (items) {
    for (const [i, item] of value.entries()) yield* mapsIn(item, items, (other) => put(value.with(i, other)));
    return;
  }
  let form = forms.find(
    ({ properties, additionalProperties }) =>
      isMap(value) &&
      (isMap(additionalProperties) || (properties && Object.keys(value).every((key) => key in properties))),
  );
  let entries = value;
  if (!isMap(value) && value !== null && forms.some(({ isShorthand }) => isShorthand)) {
    form = forms.find(({ properties }) => properties);
    entries = Object.fromEntries(
      keysOf(form)
        .slice(0, 1)
        .map((key) => [key, value]),
    );
  }
  if (!form) return;
  if (form.properties) yield { form, entries, put };
  for (const [key, inner] of Object.entries(entries))
    yield* mapsIn(inner, form.properties?.[key] ?? form.additionalProperties, (other) =>
      put({ ...entries, [key]: other }),
    );
}
