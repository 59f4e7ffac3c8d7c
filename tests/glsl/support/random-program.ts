import { dice, times } from "../../support/dice.ts";
import { Expressions } from "./random-expression.ts";
import { BOOL, FLOAT, INT, randomType, STRUCTS, scalarsOf, UINT } from "./random-types.ts";

export const INVOCATIONS = 4;
/** Of each of the four buffers. */
export const BUFFER_WORDS = 1 << 13;
const ROW = BUFFER_WORDS / INVOCATIONS;

class Program extends Expressions {
  #names = 0;

  declare(type, traits) {
    const name = `v${this.#names++}`;
    this.variables.push({ name, type, ...traits });
    return name;
  }

  constant() {
    const type = randomType(this.random);
    this.isConstant = true;
    const value = this.of(type, 3);
    this.isConstant = false;
    return `const ${type.name} ${this.declare(type, { isConstant: true })} = ${value};`;
  }

  variable(type = randomType(this.random)) {
    const value = this.of(type, 2);
    return `${type.name} ${this.declare(type, { isWritable: true })} = ${value};`;
  }

  scoped(write) {
    const { length } = this.variables;
    const text = write();
    this.variables.length = length;
    return text;
  }

  /** `exits` are the statements that may leave it. */
  block(depth, exits) {
    return this.scoped(() => `{\n${times(this.random.int(1, 3), () => this.statement(depth, exits)).join("\n")}\n}`);
  }

  statement(depth, exits) {
    const { random } = this;
    const test = () => this.of(BOOL, 2);
    const assign = () => `${this.assignment(randomType(random), 2) ?? ""};`;
    const simple = [assign, assign, assign, () => this.variable(), () => this.constant()];
    if (exits.length > 0) simple.push(() => `if (${test()}) ${random.pick(exits)()};`);
    if (this.functions.length > 0) simple.push(() => `${this.call(random.pick(this.functions), 2) ?? ""};`);
    if (depth === 0 || random.chance()) return random.pick(simple)();
    const inner = (...more) => this.block(depth - 1, [...exits, ...more.map((word) => () => word)]);
    const counted = (write) => () => this.scoped(() => write(this.declare(INT, {}), inner("break", "continue")));
    const arm = (label) => `${label}: ${inner("break")} ${random.chance() ? "break;" : ""}`;
    return random.pick([
      () => `if (${test()}) ${inner()}`,
      () => `if (${test()}) ${inner()} else if (${test()}) ${inner()} else ${inner()}`,
      counted((i, body) => `for (int ${i} = 0; ${i} < 3; ${i}++) ${body}`),
      counted((i, body) => `{ int ${i} = 3; while (${i}-- > 0 && ${test()}) ${body} }`),
      counted((i, body) => `{ int ${i} = 0; do ${body} while (++${i} < 2); }`),
      () => `switch (${this.of(INT, 2)} & 3) { ${["case 2", "default", "case 0: case 1 + 4"].map(arm).join("\n")} }`,
    ])();
  }

  function(number) {
    const { random } = this;
    const [name, result] = [`f${number}`, random.pick([FLOAT, INT, randomType(random)])];
    const parameters = times(random.int(0, 3), () => ({
      type: randomType(random),
      direction: random.pick(["", "in", "const", "out", "inout"]),
    }));
    const text = this.scoped(() => {
      const starts = parameters.map(({ type, direction }) => direction === "out" && this.of(type, 1));
      const names = parameters.map(({ type, direction }) => this.declare(type, { isWritable: direction !== "const" }));
      const list = parameters.map(({ type, direction }, i) => `${direction} ${type.name} ${names[i]}`);
      const written = starts.flatMap((start, i) => (start ? `${names[i]} = ${start};` : []));
      const leave = () => `return ${this.of(result, 2)}`;
      return `${result.name} ${name}(${list.join(", ")}) {\n${written.join(" ")}\n${this.block(1, [leave])}\n${leave()};\n}`;
    });
    this.functions.push({ name, result, parameters });
    return text;
  }

  members(prefix, traits) {
    return times(4, (i) => {
      const type = i === 0 ? STRUCTS[1] : randomType(this.random);
      this.variables.push({ name: `${prefix}.m${i}`, type, ...traits });
      return `${type.name} m${i};`;
    }).join(" ");
  }
}

/**
 * A compute shader that reads a uniform block (binding 0), reads and writes a storage block (1), and leaves the floats
 * and the integers of its variables in bindings 2 and 3.
 */
export function randomProgram(seed) {
  const random = dice(seed);
  const program = new Program(random);
  const layout = (...packings) => `${random.pick(packings)}, ${random.pick(["row_major", "column_major"])}`;
  program.variables.push(
    { name: "gl_LocalInvocationIndex", type: UINT },
    { name: "K", type: INT },
    { name: "ON", type: BOOL },
  );
  const head = `#version 450
#extension GL_EXT_scalar_block_layout : require
#define SAME(x) (x)
#define ID gl_LocalInvocationIndex
layout(local_size_x = ${INVOCATIONS}) in;
layout(constant_id = 0) const int K = 5;
layout(constant_id = 1) const bool ON = true;
${STRUCTS.map(({ name, members }) => `struct ${name} { ${members.map(([key, type]) => `${type.name} ${key};`).join(" ")} };`).join("\n")}
layout(binding = 0, ${layout("std140", "std430", "scalar")}) uniform Given { ${program.members("given", {})} } given;
struct Own { ${program.members("own[ID]", { isWritable: true })} };
layout(binding = 1, ${layout("std140", "std430", "scalar")}) buffer Kept { Own own[]; };
layout(binding = 2) buffer Floats { float floats[]; };
layout(binding = 3) buffer Integers { int integers[]; };`;
  const globals = [
    ...times(3, () => program.constant()),
    ...[FLOAT, INT, undefined].map((type) => program.variable(type)),
  ];
  const functions = times(3, (i) => program.function(i));
  const body = [...times(3, () => program.variable()), ...times(6, () => program.statement(2, []))];
  const results = program.variables.flatMap(({ name, type }) => scalarsOf(name, type));
  const stores = results.map(([text, type], i) =>
    type === FLOAT ? `floats[ID * ${ROW} + ${i}] = ${text};` : `integers[ID * ${ROW} + ${i}] = int(${text});`,
  );
  return [head, ...globals, ...functions, "void main() {", ...body, ...stores, "}\n"].join("\n");
}
