import type { Attachment, BeginPass, Draw, Operation, Origin } from "../commands/command-buffer.ts";
import type { Finding } from "./finding.ts";
import { attachmentFor, type Frame, meets, writes } from "./frame.ts";
import { isWork, usesOf, type Work } from "./outline.ts";
import type { Complaint, Subject } from "./symptoms.ts";
import type { CountedDraw } from "./verdicts/counted-draw.ts";
import { coveredUp, wipedOut } from "./verdicts/overwritten.ts";
import { whyNoAlpha } from "./verdicts/unseen-color.ts";
import {
  emptyBuffersOf,
  emptyDispatch,
  leftZeros,
  nothingRan,
  unwrittenBuffer,
  unwrittenImage,
} from "./verdicts/unwritten.ts";
import { ofDraw, verdictOn } from "./verdicts/verdict.ts";

// Only a few findings are told, so the search of a huge frame stops early.
const MOST_STEPS = 200_000;
const MOST_WRITERS = 200;
const MOST_DRAWS_OF_A_PASS = 500;

type Pass = Origin & BeginPass;

/** Goes from a result that is wrong, back through the commands that made it and what those read, to where something was lost. */
export class TraceBack {
  readonly findings: Finding[] = [];
  readonly #frame: Frame;
  readonly #complaint: Complaint;
  readonly #seen = new Set<string>();
  #stepsLeft = MOST_STEPS;

  constructor(frame: Frame, complaint: Complaint) {
    this.#frame = frame;
    this.#complaint = complaint;
    const { outline } = frame;
    const checkpoint = outline.findIndex((each) => each.kind === "checkpoint" && each.index === complaint.checkpoint);
    this.#follow(complaint.subject, checkpoint < 0 ? outline.length : checkpoint);
  }

  /** Looks at the operations before an index that write something, from the last back to one that clears it. */
  #follow(subject: Subject, end: number, reader?: Origin): void {
    const { outline } = this.#frame;
    const part =
      "image" in subject
        ? [subject.image.name, subject.aspect, subject.mipLevel, subject.baseArrayLayer]
        : subject.name;
    let isWritten = false;
    for (let index = end - 1; index >= 0; index--) {
      const operation = outline[index];
      if (this.#stepsLeft-- <= 0) return;
      if (!writes(operation, subject)) continue;
      if (this.#seen.has(`${part} ${index}`) || this.#seen.size >= MOST_WRITERS) return;
      this.#seen.add(`${part} ${index}`);
      isWritten = true;
      if (operation.kind === "beginPass") {
        if (this.#pass(operation, index, subject, end)) return;
      } else if (operation.kind === "clearImage") {
        if (this.#isBlankResult(subject)) this.#add(wipedOut(this.#frame, subject, index));
        return;
      } else if (isWork(operation)) this.#shaders(operation, index, subject);
      else if ("source" in operation && "image" in operation.source) this.#follow(operation.source, index, operation);
      else if (operation.kind === "copyImageToBuffer") this.#follow(operation.image, index, operation);
    }
    if (!isWritten && "image" in subject) this.#add(unwrittenImage(this.#frame, subject, end, reader));
  }

  #add(finding: Finding | undefined): void {
    if (finding) this.findings.push(finding);
  }

  #isBlankResult(subject: Subject): boolean {
    return this.#complaint.symptom === "uniform" && meets(this.#complaint.subject, subject);
  }

  /** Those that a lost draw takes its vertices, its counts or its values from, and that the scene leaves empty. */
  #followBuffers(draw: Origin & Draw, index: number): void {
    for (const buffer of emptyBuffersOf(this.#frame, draw)) {
      this.#add(unwrittenBuffer(this.#frame, buffer, draw));
      this.#follow(buffer, index);
    }
  }

  #followReads(work: Work, index: number): void {
    for (const { descriptor, mayWrite } of usesOf(work))
      if (descriptor.view && !mayWrite) this.#follow(descriptor.view, index, work);
  }

  /** Tells whether the pass replaces all that the image held before it. */
  #pass(pass: Pass, index: number, subject: Subject, end: number): boolean {
    const { outline, places, funnelsOf } = this.#frame;
    const attachment = attachmentFor(pass, subject) as Attachment;
    const location = attachment.target.aspect === "color" ? pass.colors.indexOf(attachment) : undefined;
    const close = outline.findIndex((each, i) => i > index && (each.kind === "endPass" || i === end));
    const inside = outline.slice(index, close);
    const hasDraws = inside.some(({ kind }) => kind === "draw" || kind === "extension");
    const draws = (hasDraws ? funnelsOf(pass).slice(0, MOST_DRAWS_OF_A_PASS) : []).map(
      (each): CountedDraw => ({ ...each, pass, places }),
    );
    const description = places.attachment(pass, attachment.target);
    const isResolved = !meets(attachment.target, subject);
    if (!isResolved && !attachment.store) {
      const message = `the pass does not store "${attachment.target.image.name}", so all that it draws there is lost`;
      if (hasDraws)
        this.findings.push({
          message,
          at: description?.at("storeOp") ?? pass.at,
          help: "leave storeOp out, so that it is stored",
        });
      return false;
    }

    const verdicts = draws.map((draw) => this.#verdict(draw, location, subject));

    for (const [i, { draw, funnel }] of draws.entries()) {
      if (funnel.samplesPassed > 0) this.#followReads(draw, index + 1);
      if (verdicts[i]) this.#followBuffers(draw, index + 1);
      this.#add(verdicts[i]);
    }
    if (this.#complaint.symptom === "uniform") {
      if (draws.length === 0) this.#add(nothingRan(this.#frame, inside));
      if (location !== undefined)
        this.#add(
          coveredUp(
            draws.filter((_, i) => !verdicts[i]),
            location,
          ),
        );
    }
    if (this.#isBlankResult(subject)) {
      const last = inside.findLastIndex(
        (each) => each.kind === "draw" || (each.kind === "clearAttachment" && each.attachment === location),
      );
      if (inside[last]?.kind === "clearAttachment") this.#add(wipedOut(this.#frame, subject, index + last));
      else if (attachment.clear && !hasDraws)
        this.#add(wipedOut(this.#frame, subject, index, description?.at("clearValue")));
    }
    if (isResolved && !attachment.clear) this.#follow(attachment.target, index + 1);
    const [width, height] = attachment.target.image.extent;
    return (
      isResolved ||
      (attachment.clear !== undefined &&
        pass.area[2] * pass.area[3] >= (width * height) >> (2 * attachment.target.mipLevel))
    );
  }

  #verdict(counted: CountedDraw, location: number | undefined, subject: Subject): Finding | undefined {
    const { symptom, subject: result, isClear } = this.#complaint;
    const color = counted.funnel.colors.find((each) => each.location === location);
    const showsAlpha = (symptom === "transparent" || isClear) && subject === result;
    const transparent = showsAlpha && color && whyNoAlpha(counted, color);
    const lost = verdictOn(counted, location);
    if (transparent && (!lost || (lost.isWeak && color.source?.slice(0, 3).some((range) => range && range[1] > 0))))
      return ofDraw(counted, transparent);
    return symptom === "transparent" ? undefined : lost;
  }

  /** Work that stores to an image or a buffer. */
  #shaders(work: Operation & Work, index: number, subject: Subject): void {
    const { outline, places, funnelsOf } = this.#frame;
    const { symptom, isZero } = this.#complaint;
    if (symptom === "transparent") return;
    const empty = emptyDispatch(work);
    this.#add(empty);
    if (empty) return;
    const storesFragments = usesOf(work).every(({ shader, mayWrite }) => !mayWrite || shader.stage === "fragment");
    const pass = storesFragments && outline.slice(0, index).findLast((each) => each.kind === "beginPass");
    const counted = pass && funnelsOf(pass).find(({ draw }) => draw.at === work.at);
    if (counted && counted.funnel.samples === 0) this.#add(verdictOn({ ...counted, pass, places }));
    // Zeros in a buffer are as likely a result as any.
    if ("image" in subject || symptom === "failed") this.#followReads(work, index);
    if (isZero && subject === this.#complaint.subject && "image" in subject) this.#add(leftZeros(work, subject));
  }
}
