import type { Parser } from "./flag.ts";

function numbers(text: string, least: number, most: number): number[] | undefined {
  const found = /^\d+(, ?\d+)*$/.test(text) ? text.split(",").map(Number) : [];
  return found.length >= least && found.length <= most && found.every((each) => each < 2 ** 32) ? found : undefined;
}

export const PIXEL: Parser<readonly [x: number, y: number]> = {
  wanted: "a column and a row, such as 120,45",
  parse(text) {
    const found = numbers(text, 2, 2);
    return found && [found[0], found[1]];
  },
};

export const INVOCATION: Parser<number[]> = {
  wanted: "one to three numbers, such as 17,0,0",
  parse: (text) => numbers(text, 1, 3),
};
