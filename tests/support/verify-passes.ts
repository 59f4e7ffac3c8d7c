// Importing this has every kernel verified after every pass.
import { observePasses } from "../../src/jit/passes/pipeline.ts";
import { verifyKernel } from "../../src/jit/passes/verify.ts";

export const verify = (pass, kernel) => verifyKernel(kernel, pass);

observePasses(verify);
