// Transform feedback: where each output is captured.
import { feedbackExtent, roundUp } from "../language/layout.ts";
import { noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Variable } from "../language/tree.ts";
import { innermost, isUnsized, type Qualifier, type Qualifiers, type Type } from "../language/types.ts";
import type { Context } from "./context.ts";

const BUFFER_COUNT = 4;
const LONGEST_STRIDE = 256;

/** Gives an output the stream and the buffer that it inherits, and the members of a block their offsets. */
export function claimFeedback(context: Context, { type, qualifiers, at }: Variable): void {
  const inner = innermost(type);
  const members = inner.kind === "struct" && inner.isBlock ? inner.members : [];
  const defaults = context.defaults.get("out");
  const stream = qualifiers.get("stream") ?? defaults?.get("stream");
  if (stream) qualifiers.set("stream", stream);
  const buffer = qualifiers.get("xfb_buffer") ?? defaults?.get("xfb_buffer") ?? { at, value: 0 };
  // A wrong number has been reported.
  if (Number.isNaN(buffer.value + (stream?.value ?? 0))) return;
  for (const member of members) {
    for (const [name, value] of [
      ["xfb_buffer", buffer.value],
      ["stream", stream?.value ?? 0],
    ] as const) {
      const own = member.qualifiers.get(name);
      if (own && own.value !== value && !Number.isNaN(own.value))
        context.report.error(own.at, `the block has ${name} = ${value}, so its members do too`);
    }
  }
  const all = [qualifiers, ...members.map((member) => member.qualifiers)];
  if (!all.some((each) => each.has("xfb_buffer") || each.has("xfb_offset") || each.has("xfb_stride"))) return;
  context.modes.set("xfb", buffer);
  qualifiers.set("xfb_buffer", buffer);
  for (const each of all) setStride(context, buffer.value, each);

  const start = qualifiers.get("xfb_offset");
  if (members.length === 0) {
    if (start) claim(context, buffer.value, type, start, at);
    return;
  }
  qualifiers.delete("xfb_offset");
  let next = start?.value;
  for (const member of members) {
    const { size, alignment } = feedbackExtent(member.type);
    const offset =
      member.qualifiers.get("xfb_offset") ?? (start && { at: start.at, value: roundUp(next ?? 0, alignment) });
    if (!offset) continue;
    member.qualifiers.set("xfb_offset", offset);
    claim(context, buffer.value, member.type, offset, member.at);
    next = offset.value + size;
  }
}

export function setStride({ feedbackStrides, report }: Context, buffer: number, qualifiers: Qualifiers): void {
  const stride = qualifiers.get("xfb_stride");
  const earlier = feedbackStrides.get(String(buffer));
  if (stride && !earlier) feedbackStrides.set(String(buffer), stride);
  if (!stride || !earlier || earlier.value === stride.value) return;
  report.error(
    stride.at,
    `buffer ${buffer} already has a stride of ${earlier.value}`,
    noteAt(earlier.at, "it is given here"),
  );
}

function claim({ claims, report }: Context, buffer: number, type: Type, offset: Qualifier, at: Token): void {
  if (isUnsized(type)) report.error(at, "an array needs a size to be captured");
  const { size, alignment } = feedbackExtent(type);
  if (offset.value % alignment)
    report.error(offset.at, `the xfb_offset of "${at.text}" must be a multiple of ${alignment}`);
  const [first, last] = [offset.value, offset.value + size - 1];
  const taken = claims.get(`xfb ${buffer}`) ?? [];
  claims.set(`xfb ${buffer}`, taken);
  const rival = taken.find((other) => other.first <= last && first <= other.last);
  if (rival)
    report.error(at, `"${at.text}" overlaps "${rival.at.text}" in buffer ${buffer}`, noteAt(rival.at, "that is here"));
  else if (size > 0) taken.push({ at, first, last, components: alignment, flavor: "" });
}

/** The stride of each buffer that has one, given or implied. */
export function settleStrides({ claims, feedbackStrides, report }: Context): Map<number, number> {
  const strides = new Map<number, number>();
  for (let buffer = 0; buffer < BUFFER_COUNT; buffer++) {
    const taken = claims.get(`xfb ${buffer}`) ?? [];
    const alignment = Math.max(1, ...taken.map(({ components }) => components));
    const least = roundUp(Math.max(0, ...taken.map(({ last }) => last + 1)), alignment);
    const given = feedbackStrides.get(String(buffer));
    if (given && (given.value < least || given.value % alignment)) {
      report.error(
        given.at,
        `the stride of buffer ${buffer} must be a multiple of ${alignment}, and at least ${least}`,
      );
    } else if (least > LONGEST_STRIDE) {
      report.error(
        taken[taken.length - 1].at,
        `buffer ${buffer} takes ${least} bytes a vertex, and can take ${LONGEST_STRIDE}`,
      );
    }
    if (given || least > 0) strides.set(buffer, given?.value ?? least);
  }
  return strides;
}
