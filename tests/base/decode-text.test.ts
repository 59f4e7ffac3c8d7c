import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { decodeText } from "../../src/base/decode-text.ts";
import { utf16 } from "../assets/support.ts";

test("UTF-8 and UTF-16 of either order decode alike, with or without a mark", () => {
  for (const text of ["", "a", "# 三角形 🔺\nname: Größe\n"]) {
    for (const marked of [text, `\ufeff${text}`]) {
      for (const bytes of [Buffer.from(marked), utf16(marked), utf16(marked, true)]) {
        assert.equal(decodeText(bytes), text);
      }
    }
  }
});

test("what is not UTF-8 is Latin-1, even behind a UTF-8 mark", () => {
  assert.equal(decodeText(Buffer.from("# Größe", "latin1")), "# Größe");
  assert.equal(decodeText(Buffer.from("\xef\xbb\xbf# Größe", "latin1")), "# Größe");
});
