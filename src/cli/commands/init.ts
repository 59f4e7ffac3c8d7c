import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { DiskReader } from "../../base/disk-reader.ts";
import { InputError } from "../../base/errors.ts";
import { defineCommand } from "../command.ts";
import { print } from "../terminal.ts";
import { writeUninterrupted } from "../write-uninterrupted.ts";

const STARTER = new URL("../../../scenes/triangle.yaml", import.meta.url);

export const command = defineCommand({
  operands: "[file]",
  summary: "Write a commented starter scene (default: scene.yaml)",
  flags: {},
  examples: ["init", "init tests/first.yaml"],
  async run([path = "scene.yaml"]) {
    if (!/\.ya?ml$/i.test(path)) throw new InputError(`a scene is a YAML file, but "${path}" does not end in .yaml`);
    if (existsSync(path)) throw new InputError(`"${path}" is already there`, { help: "give another name" });
    await writeUninterrupted(path, new DiskReader().read(fileURLToPath(STARTER)));
    print(`wrote ${path}; now try: rastrum render ${path} --watch`);
    return 0;
  },
});
