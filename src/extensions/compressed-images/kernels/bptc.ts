import { type Int, int } from "../../../jit/build/mod.ts";
import { type Bits, lookUp } from "./block.ts";

// What BC6H and BC7 share. A shape gives each texel of a block its subset, row by row. A capital marks the subset's
// anchor, whose index has one bit less.

const TWO_SUBSETS = `
  AabbaabbaabbaabB AaabaaabaaabaaaB AbbbabbbabbbabbB AaabaabbaabbabbB AaaaaaabaaabaabB AabbabbbabbbbbbB
  AaabaabbabbbbbbB AaaaaaabaabbabbB AaaaaaaaaaabaabB AabbabbbbbbbbbbB AaaaaaababbbbbbB AaaaaaaaaaababbB
  AaababbbbbbbbbbB AaaaaaaabbbbbbbB AaaabbbbbbbbbbbB AaaaaaaaaaaabbbB AaaabaaabbbabbbB AbBbaaabaaaaaaaa
  AaaaaaaaBaaabbba AbBbaabbaaabaaaa AaBbaaabaaaaaaaa AaaabaaaBbaabbba AaaaaaaaBaaabbaa AbbbaabbaabbaaaB
  AaBbaaabaaabaaaa AaaabaaaBaaabbaa AbBaabbaabbaabba AaBbabbaabbabbaa AaababbbBbbabaaa AaaabbbbBbbbaaaa
  AbBbaaabbaaabbba AaBbbaabbaabbbaa AbababababababaB AaaabbbbaaaabbbB AbabbaBaababbaba AabbaabbBbaabbaa
  AaBbbbaaaabbbbaa AbabababBabababa AbbabaababbabaaB AbabbabababaabaB AbBbaabbbbaabbba AaabaabbBbaabaaa
  AaBbaabaabaabbaa AaBbbabbbbabbbaa AbBabaabbaababba AabbbbaabbaaaabB AbbaabbabaabbaaB AaaaabBaabbaaaaa
  AbaabbBaabaaaaaa AaBaabbbaabaaaaa AaaaaaBaabbbaaba AaaaabaaBbbaabaa AbbabbaabaabaabB AabbabbabbaabaaB
  AbBaaabbbaabbbaa AaBbbaabbbaaabba AbbabbaabbaabaaB AbbaaabbaabbbaaB AbbbbbbabaaaaaaB AaabbaaabbbaabbB
  AaaabbbbaabbaabB AaBbaabbbbbbaaaa AaBaaababbbabbba AbaaabaaabbbabbB`;

const THREE_SUBSETS = `
  AabBaabbaccbcccC AaaBaabbCcbbcccb AaaacaabCcbbccbB AccCaaccaabbabbB AaaaaaaaBbccbbcC AabBaabbaaccaacC
  AacCaaccbbbbbbbB AabbaabbCcbbccbB AaaaaaaaBbbbcccC AaaabbbbBbbbcccC AaaabbBbcccccccC AabcaaBcaabcaabC
  AbbcabBcabbcabbC AbccaBccabccabcC AabBabbcbbccbccC AabBcaabCcaaccca AaaBaabbabbcbbcC AbbBaabbCaabccaa
  AaaabbccBbccbbcC AacCaaccaaccbbbB AbbBabbbacccaccC AaaBaaabCccbcccb AaaaaaBbabccabcC AaaabbaaCcBaccba
  AbcCaBccaabbaaaa AabcaabcBbcccccC AbbabcCbBccbabba AaaaabBabcCbbccb AaccbbacBbacaacC AbbaaBbacaaccccC
  AabbabccabCcaabB AaaacaaaCcbbcccB AaaaaaacBbccbccC AccCaaccaabcaabB AabBaabcaaccaccC AbcaaBcaabCaabca
  AaaabbBbccCcaaaa AbcabcabCaBcabca AbcacabcBCababca AabbccaabbCcaabB AabbbbCcccaaaabB AbaBababcccccccC
  AaaaaaaaCbcbcbcB AaccbBccaaccbbcC AacCaabbaaccaabB AccabcCbaccabccB AbabccCcccccabaB AaaacbcbCbcbcbcB
  AbaBababababcccC AccCabbbacccabbB AaacbBbcaaacbbbC AaaacBbccbbccbbC AcccaBbbabbbaccC AaacbbbcBbbcaaaC
  AbbaaBbaabbacccC AaaaaaaacbBccbbC AbbaaBbacccccccC AaccaabbaaBbaacC AaccbbccBbccaacC AaaaaaaaaaaacBbC
  AaaCaaabaaacaaaB AcccbcccacccBccC AbaBcccccccccccC AbbBcabbCcabccca`;

const ONE_SUBSET = "Aaaaaaaaaaaaaaaa";

/** Where a texel stands in its block's shape. */
export interface Membership {
  readonly subset: Int;
  /** How many anchors come before it. */
  readonly anchorsBefore: Int;
  /** 1 or 0. */
  readonly isAnchor: Int;
  readonly texel: Int;
}

export function membership(subsets: number, shape: Int, x: Int, y: Int): Membership {
  const shapes = [ONE_SUBSET, TWO_SUBSETS, THREE_SUBSETS][subsets - 1].trim().split(/\s+/);
  const table = shapes.flatMap((letters) => {
    let anchors = 0;
    return [...letters].map((letter) => {
      const isAnchor = Number(letter < "a");
      anchors += isAnchor;
      return "abc".indexOf(letter.toLowerCase()) | ((anchors - isAnchor) << 2) | (isAnchor << 4);
    });
  });
  const texel = y.shl(2).add(x);
  const entry = lookUp(table, shape.shl(4).add(texel));
  return { subset: entry.and(3), anchorsBefore: entry.shr(2).and(3), isAnchor: entry.shr(4), texel };
}

/** From 0 to 64: a texel's weight, from the indices of `size` bits that begin at `start`. */
export function weightAt(bits: Bits, start: number, size: number, { texel, anchorsBefore, isAnchor }: Membership): Int {
  const weights = Array.from({ length: 1 << size }, (_, i) => Math.round((64 * i) / ((1 << size) - 1)));
  return lookUp(weights, bits(texel.mul(size).sub(anchorsBefore).add(start), int(size).sub(isAnchor)));
}

/** The two endpoints of a subset, from those of all. */
export function endpointsOf(subset: Int, all: readonly Int[]): Int[] {
  return [0, 1].map((end) =>
    all.filter((_, i) => i % 2 === end).reduce((chosen, next, i) => subset.eq(i).select(next, chosen)),
  );
}
