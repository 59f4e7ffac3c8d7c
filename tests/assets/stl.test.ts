import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { binaryStl, TEXT_STL, TRIANGLE } from "./models.ts";
import { assertClose, corners, load, refuses, utf16 } from "./support.ts";

const stl = (content) => load({ "m.stl": content });

test("text and binary files give the same facet, even when the binary one begins with solid", async () => {
  const forms = [
    TEXT_STL,
    TEXT_STL.toUpperCase().replaceAll("\n", "\r\n"),
    `solid empty\nendsolid\n${TEXT_STL.replace("0 0 1", "0 0 0")}`,
    utf16(`\ufeff${TEXT_STL}`),
    binaryStl([{}]),
    binaryStl([{}], "solid a part"),
    Buffer.concat([binaryStl([{}], "solid a part"), Buffer.from("\n")]),
    binaryStl([{}]).fill(0, 80, 84),
  ];
  for (const form of forms) {
    const mesh = await stl(form);
    assert.deepEqual(corners(mesh), TRIANGLE);
    assert.deepEqual([...mesh.normal], [0, 0, 1, 0, 0, 1, 0, 0, 1]);
  }
});

test("facets that meet stay flat", async () => {
  const mesh = await stl(binaryStl([{}, { points: [0, 0, 0, 0, 1, 0, 0, 0, 1] }, { normal: [0, 1, 0] }]));
  assert.deepEqual([...mesh.normal.filter((_, i) => i % 9 < 3)], [0, 0, 1, 1, 0, 0, 0, 1, 0]);
});

test("both conventions for facet colours are read", async () => {
  const firstCorners = async (file) => (await stl(file)).color.filter((_, i) => i % 12 < 4);
  assertClose(await firstCorners(binaryStl([{ attribute: 0x801f }, {}])), [0, 0, 1, 1, 1, 1, 1, 1]);
  const magics = binaryStl([{ attribute: 0x001f }, { attribute: 0x8000 }], "COLOR=\x00\x33\xff\xff");
  assertClose(await firstCorners(magics), [1, 0, 0, 1, 0, 0.2, 1, 1]);
});

test("damage is named", async () => {
  await refuses(stl(binaryStl([{}, {}], "solid").subarray(0, -1)), /declares 2 facets, but holds 1/);
  await refuses(stl(binaryStl([{}]).fill(255, 80, 84)), /declares 4294967295 facets/);
  await refuses(stl(TEXT_STL.replace("vertex 0 1 0", "")), /expected "vertex", but found "endloop"/, { at: "7:5" });
  await refuses(stl(TEXT_STL.slice(0, TEXT_STL.indexOf("endloop"))), /the end of the file/);
});
