import { basename, extname, join } from "node:path";
import { copyPicture } from "../assets/copy-picture.ts";
import { encodePng } from "../assets/encode-png.ts";
import type { Picture } from "../assets/picture.ts";
import type { Diagnostic } from "../base/diagnostic.ts";
import type { Expectation, ImageMatches } from "../commands/program.ts";
import type { Session } from "../device/session.ts";
import { compareColor, comparePicture } from "../judge/compare-pixels.ts";
import { compareSources, describeSources } from "../judge/compare-sources.ts";
import { compareValues } from "../judge/compare-values.ts";
import type { Evidence, Mismatch } from "../judge/mismatch.ts";
import { texelsToPicture } from "../judge/texels-to-picture.ts";
import type { Detail } from "../report/report-formats.ts";
import { toLocation, toMessage } from "../report/to-message.ts";
import type { Job } from "./job.ts";
import type { OutputFolder } from "./output-folder.ts";
import { readReferences, replaceReference } from "./references.ts";
import type { FileWriter } from "./write-file.ts";

/** Pictures are made for this many of a scene's failures. */
const MOST_EVIDENCE = 16;

export interface ExaminerOptions {
  /** Whether a reference that is missing or does not match is written anew, instead of failing. */
  readonly update?: boolean;
  readonly detail?: Detail;
}

function describe(expectation: Expectation): string {
  if (expectation.kind === "fail") return expectation.reason;
  if (expectation.kind === "sameAs") {
    return describeSources(expectation).join(expectation.measure ? " is close to " : " is the same as ");
  }
  if (expectation.kind === "values") return `buffer "${expectation.start.buffer.name}" has the given values`;
  const subject = `image "${expectation.plane.image.name}"`;
  if (expectation.kind === "matches") return `${subject} matches ${expectation.path}`;
  return `${subject} is [${expectation.color.join(", ")}] in [${expectation.rect.join(", ")}]`;
}

/** Judges expectations. A checkpoint cannot wait, so files are read before it, and written after its frame. */
export class Examiner {
  readonly #job: Job;
  readonly #session: Session;
  readonly #write: FileWriter;
  readonly #folder?: OutputFolder;
  readonly #options: ExaminerOptions;
  readonly #chores: (() => Promise<void>)[] = [];
  readonly #stems = new Set<string>();
  #references = new Map<string, Picture>();
  #evidenceCount = 0;

  constructor(
    job: Job,
    session: Session,
    write: FileWriter,
    folder: OutputFolder | undefined,
    options: ExaminerOptions,
  ) {
    this.#job = job;
    this.#session = session;
    this.#write = write;
    this.#folder = folder;
    this.#options = options;
  }

  async prepare(expectations: readonly Expectation[]): Promise<void> {
    this.#references = await readReferences(this.#job, expectations, this.#options.update);
    this.#folder?.spare(this.#references.keys());
  }

  /** `frame` is given where it tells one verdict from another. */
  judge(expectation: Expectation, frame?: number): void {
    const { at } = expectation;
    const when = frame === undefined ? "" : `in frame ${frame}, `;
    const entry = { description: when + describe(expectation), at: toLocation(at) };
    const mismatch = this.#compare(expectation);
    if (!mismatch) this.#job.expectations.push({ ...entry, status: "passed" });
    else if (expectation.kind === "matches" && this.#options.update) {
      const picture = copyPicture(texelsToPicture(this.#session.readPlane(expectation.plane)));
      this.#chores.push(() => replaceReference(this.#job, expectation, picture, this.#write));
      this.#job.expectations.push({ ...entry, status: "updated" });
    } else {
      const notes = [...mismatch.notes, ...this.#gatherEvidence(expectation, mismatch)].map((message) => ({ message }));
      const help = expectation.kind === "matches" ? "if the new picture is right, render with --update" : undefined;
      const failure: Diagnostic = { severity: "error", message: when + mismatch.message, at, notes, help };
      this.#job.failures.push(failure);
      this.#job.expectations.push({ ...entry, status: "failed", failure: toMessage(failure) });
    }
  }

  /** Writes the pictures that the verdicts so far have called for. */
  async settle(): Promise<void> {
    for (const chore of this.#chores.splice(0)) await chore();
  }

  #compare(expectation: Expectation): Mismatch | undefined {
    if (expectation.kind === "fail") return { message: expectation.reason, notes: [] };
    if (expectation.kind === "sameAs") return compareSources(expectation, this.#session);
    if (expectation.kind === "values") {
      return compareValues(expectation, this.#session.readBuffer(expectation.start.buffer));
    }
    const texels = this.#session.readPlane(expectation.plane);
    if (expectation.kind === "equals") return compareColor(expectation, texels);
    const reference = this.#references.get(expectation.path);
    return reference ? comparePicture(expectation, texels, reference) : { message: "no reference", notes: [] };
  }

  /** Gives notes on where the pictures will be. */
  #gatherEvidence(expectation: Expectation, mismatch: Mismatch): string[] {
    const folder = expectation.kind === "matches" ? this.#folder : undefined;
    const { figures } = this.#options.detail ?? {};
    if (!mismatch.evidence || !(folder || figures) || this.#evidenceCount++ >= MOST_EVIDENCE) return [];
    const evidence = mismatch.evidence();
    const index = this.#job.expectations.length;
    const stem = expectation.kind === "matches" ? this.#unusedStem(expectation) : "";
    const roles: (keyof Evidence)[] = ["wanted", "found", "difference"];
    return roles.flatMap((role) => {
      const picture = evidence[role];
      const destination = role === "wanted" ? undefined : folder;
      if (!picture || !(destination || figures)) return [];
      const name = `${stem}.${role}.png`;
      this.#chores.push(async () => {
        const png = await encodePng(picture);
        if (figures) this.#job.figures.push({ role, index, png });
        await destination?.write(name, png);
      });
      return destination ? `the ${role} picture is ${join(destination.path, name)}` : [];
    });
  }

  #unusedStem({ path }: ImageMatches): string {
    const plain = basename(path, extname(path));
    let stem = plain;
    for (let number = 2; this.#stems.has(stem); number++) stem = `${plain}-${number}`;
    this.#stems.add(stem);
    return stem;
  }
}
