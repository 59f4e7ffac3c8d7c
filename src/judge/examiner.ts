import { basename, extname, join } from "node:path";
import { encodePng } from "../assets/encode-png.ts";
import type { Picture } from "../assets/picture.ts";
import { copyPicture } from "../assets/picture.ts";
import type { Diagnostic } from "../base/diagnostic.ts";
import type { OutputFolder } from "../base/output-folder.ts";
import type { Expectation, ImageMatches, Plane } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { ExpectationReport, Figure } from "../report/report.ts";
import type { Detail } from "../report/report-formats.ts";
import { toLocation, toMessage } from "../report/to-message.ts";
import { compareColor, comparePicture } from "./compare-pixels.ts";
import { compareSources, describeSources } from "./compare-sources.ts";
import { compareValues } from "./compare-values.ts";
import type { Evidence, Mismatch } from "./mismatch.ts";
import { type ReferenceStore, readReferences, replaceReference } from "./references.ts";
import { texelsToPicture } from "./texels-to-picture.ts";

/** Pictures are made for this many of a scene's failures. */
const MOST_EVIDENCE = 16;

/** Where the verdicts on one scene are gathered. */
export interface Verdicts {
  readonly expectations: ExpectationReport[];
  readonly failures: Diagnostic[];
  readonly figures: Figure[];
}

interface ExaminerOptions extends ReferenceStore {
  /** Takes the pictures of what failed. */
  readonly folder?: OutputFolder;
  /** Whether a reference that is missing or does not match is written anew, instead of failing. */
  readonly update?: boolean;
  readonly detail?: Detail;
  /** The command that explains a pixel, if there is one. */
  readonly explain?: (plane: Plane, pixel: readonly number[], frame?: number) => string | undefined;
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

/** The plane whose pixels are judged, if it is about one. */
function planeOf(expectation: Expectation): Plane | undefined {
  const subject = expectation.kind === "sameAs" ? expectation.sources[0] : expectation;
  return "plane" in subject ? subject.plane : undefined;
}

/** Judges expectations. A checkpoint cannot wait, so files are read before it, and written after its frame. */
export class Examiner {
  readonly #session: Session;
  readonly #verdicts: Verdicts;
  readonly #options: ExaminerOptions;
  readonly #chores: (() => Promise<void>)[] = [];
  readonly #stems = new Set<string>();
  #references = new Map<string, Picture>();
  #evidenceCount = 0;

  constructor(session: Session, verdicts: Verdicts, options: ExaminerOptions) {
    this.#session = session;
    this.#verdicts = verdicts;
    this.#options = options;
  }

  async prepare(expectations: readonly Expectation[]): Promise<void> {
    this.#references = await readReferences(this.#options.files, expectations, this.#options.update);
    this.#options.folder?.spare(this.#references.keys());
  }

  /** `frame` is given where it tells one verdict from another. */
  judge(expectation: Expectation, frame?: number): void {
    const { at } = expectation;
    const when = frame === undefined ? "" : `in frame ${frame}, `;
    const entry = { description: when + describe(expectation), at: toLocation(at) };
    const mismatch = this.#compare(expectation);
    if (!mismatch) this.#verdicts.expectations.push({ ...entry, status: "passed" });
    else if (expectation.kind === "matches" && this.#options.update) {
      const picture = copyPicture(texelsToPicture(this.#session.readPlane(expectation.plane)));
      this.#chores.push(() => replaceReference(this.#options, expectation, picture));
      this.#verdicts.expectations.push({ ...entry, status: "updated" });
    } else {
      const notes = [...mismatch.notes, ...this.#gatherEvidence(expectation, mismatch)].map((message) => ({ message }));
      const plane = planeOf(expectation);
      const command = plane && mismatch.pixel && this.#options.explain?.(plane, mismatch.pixel, frame);
      if (command) notes.push({ message: `to explain the first wrong pixel: ${command}` });
      const help = expectation.kind === "matches" ? "if the new picture is right, render with --update" : undefined;
      const failure: Diagnostic = { severity: "error", message: when + mismatch.message, at, notes, help };
      this.#verdicts.failures.push(failure);
      this.#verdicts.expectations.push({ ...entry, status: "failed", failure: toMessage(failure) });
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
    const folder = expectation.kind === "matches" ? this.#options.folder : undefined;
    const { figures } = this.#options.detail ?? {};
    if (!mismatch.evidence || !(folder || figures) || this.#evidenceCount++ >= MOST_EVIDENCE) return [];
    const evidence = mismatch.evidence();
    const index = this.#verdicts.expectations.length;
    const stem = expectation.kind === "matches" ? this.#unusedStem(expectation) : "";
    const roles: (keyof Evidence)[] = ["wanted", "found", "difference"];
    return roles.flatMap((role) => {
      const picture = evidence[role];
      const destination = role === "wanted" ? undefined : folder;
      if (!picture || !(destination || figures)) return [];
      const name = `${stem}.${role}.png`;
      this.#chores.push(async () => {
        const png = await encodePng(picture);
        if (figures) this.#verdicts.figures.push({ role, index, png });
        destination?.write(name, png);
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
