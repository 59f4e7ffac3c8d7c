import { sceneJsonSchema } from "../../extensions/mod.ts";
import { defineCommand } from "../command.ts";
import { print } from "../terminal.ts";

export const command = defineCommand({
  operands: "",
  summary: "Print the JSON Schema of the scene format, for editors",
  flags: {},
  examples: ["schema > scene.schema.json"],
  async run() {
    print(JSON.stringify(sceneJsonSchema(), undefined, 2));
    return 0;
  },
});
