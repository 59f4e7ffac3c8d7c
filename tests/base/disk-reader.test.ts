import assert from "node:assert/strict";
import { symlinkSync, truncateSync } from "node:fs";
import { test } from "node:test";
import { DiskReader, MAX_FILE_BYTES } from "../../src/base/disk-reader.ts";
import { inWorkspace } from "../support/workspace.ts";

const FILES = { "root/in.txt": "abc", "root/..dots": "abc", "root-twin/out.txt": "abc" };

const inFolder = (run) => () =>
  inWorkspace(FILES, ({ path }) => {
    symlinkSync(path("root-twin"), path("root/exit"));
    symlinkSync(path("root"), path("entrance"));
    run(path);
  });

test(
  "files are read and recorded, missing ones too",
  inFolder((path) => {
    const reader = new DiskReader();
    assert.deepEqual(reader.read(path("root/in.txt")), Uint8Array.of(97, 98, 99));
    assert.throws(() => reader.read(path("gone")), { name: "InputError", message: /gone": there is no such file/ });
    assert.deepEqual([...reader.paths], [path("root/in.txt"), path("gone")]);
    assert.throws(() => reader.read(path("root")), /not a regular file/);
    assert.throws(() => reader.read("a\0b"), { name: "InputError" });
  }),
);

test(
  "a root is not left by a name or a link, and may be a link itself",
  inFolder((path) => {
    for (const root of ["root", "entrance"]) {
      const reader = new DiskReader({ root: path(root) });
      for (const name of ["in.txt", "..dots"]) assert.equal(reader.read(path(`${root}/${name}`)).length, 3);
      for (const name of [`${path(root)}/../root-twin/out.txt`, path(`${root}/exit/out.txt`), path("gone")]) {
        assert.throws(() => reader.read(name), /outside the root/);
      }
    }
  }),
);

test(
  "a file past the size limit is refused",
  inFolder((path) => {
    // It is all one hole, so it takes no room.
    truncateSync(path("root/in.txt"), MAX_FILE_BYTES);
    assert.equal(new DiskReader().read(path("root/in.txt")).length, MAX_FILE_BYTES);
    truncateSync(path("root/in.txt"), MAX_FILE_BYTES + 1);
    assert.throws(() => new DiskReader().read(path("root/in.txt")), {
      name: "LimitError",
      message: /size limit/,
    });
  }),
);
