// It writes its findings into the page, since code that a test driver evaluates is exempt from the page's policy.
import { playToken } from "./token.ts";

function mayMakeCode(): boolean {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

const read = async (name: string) => new Uint8Array(await (await fetch(name)).arrayBuffer());
const output = document.createElement("output");
output.textContent = await playToken(read).catch(String);
output.dataset.mayMakeCode = String(mayMakeCode());
document.body.append(output);
