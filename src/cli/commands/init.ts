import { DiskReader } from "../../base/disk-reader.ts";
import { packagePath } from "../../base/installation.ts";
import { defineCommand } from "../command.ts";
import { writeUninterrupted } from "../interrupts.ts";
import { checkNewScene } from "../operands.ts";
import { print } from "../terminal.ts";

const STARTER = "scenes/triangle.yaml";

export const command = defineCommand({
  operands: "[file]",
  summary: "Write a commented starter scene (default: scene.yaml)",
  flags: {},
  examples: ["init", "init tests/first.yaml"],
  async run([path = "scene.yaml"]) {
    checkNewScene(path);
    writeUninterrupted(path, new DiskReader().read(packagePath(STARTER)));
    print(`wrote ${path}; now try: rastrum render ${path} --watch`);
    return 0;
  },
});
