// Set CHROMIUM to the browser if it is not on the PATH, and SCREENSHOTS to a folder to keep pictures of the pages.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { bundlePlayground } from "../../scripts/bundle.js";
import { tollway } from "../../src/cli/testing/tollway.ts";
import { servePlayground } from "../../src/playground/server.ts";
import {
  account,
  example,
  EXAMPLES,
  HOSTILE_SCENARIO,
  hostileModule,
  sendTokens,
} from "../../src/tools/calls/trace/testing/contracts.ts";
import { playToken } from "./token.ts";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const folder = mkdtempSync(path.join(tmpdir(), "tollway-browser-"));
const inFolder = (name) => path.join(folder, name);
const urlOf = (server) => `http://127.0.0.1:${server.address().port}/`;
const { steps: tokenSteps } = JSON.parse(example("token/scenario.json"));
let browser;

beforeAll(async () => {
  const onPath = process.env.PATH.split(path.delimiter).map((each) => path.join(each, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("These tests need Chromium. Install it, or set CHROMIUM");
  browser = await chromium.launch({ executablePath, args: QUIET });
  writeFileSync(inFolder("hostile.wasm"), await hostileModule());
  writeFileSync(inFolder("hostile.json"), HOSTILE_SCENARIO);
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** The test fails if the page throws, or asks for anything from elsewhere. */
async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  const faults = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

async function keepPicture(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

test.each([
  ["with no policy", {}, "true"],
  ["under a policy that forbids eval", { "Content-Security-Policy": "default-src 'self'" }, "false"],
])("the token gives the receipts of Node %s", async (_, headers, mayMakeCode) => {
  const entryPoints = [path.join(import.meta.dirname, "token-page.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", platform: "browser", write: false });
  const files = new Map([
    ["/", ["text/html", '<!doctype html><script type="module" src="page.js"></script>']],
    ["/page.js", ["text/javascript", outputFiles[0].contents]],
    ...["scenario.json", "token.wasm.v1", "receiver.wasm"].map((name) => [
      `/${name}`,
      ["text/plain", example(`token/${name}`)],
    ]),
  ]);
  const server = createServer(({ url }, response) => {
    const [type = "text/plain", body] = files.get(url) ?? [];
    response.writeHead(body ? 200 : 404, { ...headers, "Content-Type": type }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());

  const output = (await open(urlOf(server))).locator("output");
  const receipts = await output.textContent();
  expect(await output.getAttribute("data-may-make-code")).toBe(mayMakeCode);
  expect(receipts).toBe(await playToken(async (name) => example(`token/${name}`)));
  expect(JSON.parse(receipts)).toMatchObject(tokenSteps.map(({ expect: { balances, ...recorded } }) => recorded));
});

describe("the report", () => {
  async function openReport(scenario, ...flags) {
    const { status, stderr } = await tollway("run", scenario, "--report", inFolder("report.html"), ...flags);
    expect(status, stderr).toBe(0);
    return open(pathToFileURL(inFolder("report.html")).href);
  }

  test("has the receipts' gas, call trees and coverage, and its flame graph zooms", async () => {
    const page = await openReport(path.join(EXAMPLES, "token/scenario.json"));
    const total = tokenSteps.reduce((sum, step) => sum + Number(step.expect.gas ?? 0), 0);
    expect(await page.getAttribute("#graph .root", "title")).toContain(`all: ${total.toLocaleString("en")} gas`);
    expect(await page.locator("#gas tr", { hasText: "token.mint" }).innerText()).toContain("104,259");
    await page.getByText("A hook that refuses").click();
    expect(await page.innerText("#calls")).toMatch(/receiver\.refuse from token.*rolled back/);
    await page.locator("#coverage summary", { hasText: "receiverCode" }).click();
    expect(await page.innerText("#coverage")).toContain("3 of 3 functions");
    await keepPicture(page, "report");

    const [mint, root] = [page.locator(".entrypoint", { hasText: "token.mint" }), page.locator(".root")];
    const share = async () => (await mint.boundingBox()).width / (await root.boundingBox()).width;
    expect(await share()).toBeCloseTo(104_259 / total, 2);
    await mint.click();
    expect(await share()).toBeCloseTo(1, 2);
    await root.click();
    expect(await share()).toBeCloseTo(104_259 / total, 2);
  });

  test("keeps names as text", async () => {
    const page = await openReport(inFolder("hostile.json"), "--debug");
    for (const part of ["#gas", "#graph", "#calls", "#coverage"])
      expect(await page.textContent(part)).toContain("</script><b>");
    expect(await page.textContent("#graph")).toContain("shop::price");
    expect(await page.locator("section:not(.figures) b, img").count()).toBe(0);
    expect(await page.locator("script").count()).toBe(1);
  });
});

describe("the playground", () => {
  let server;
  beforeAll(async () => {
    await bundlePlayground(inFolder("bundle"));
    server = await servePlayground({ host: "127.0.0.1", port: 0, bundle: inFolder("bundle") });
  });
  afterAll(() => void server?.close());

  async function openPlayground() {
    const page = await open(urlOf(server));
    await page.getByText("Modules of one chain").waitFor();
    return page;
  }

  async function upload(page, name, ...files) {
    await page.setInputFiles(
      "#files",
      files.map((file) => path.resolve(EXAMPLES, file)),
    );
    await page.getByText(`Deployed ${name} `).waitFor();
  }

  /** Gives the text of the newest trace. */
  async function send(page, label, args = "", button = "#send") {
    await page.selectOption("#target", { label });
    await page.fill("#args", typeof args === "string" ? args : JSON.stringify(args));
    await page.click(button);
    return page.locator("#trace details").first().innerText();
  }

  test("shows a module's translation, calls it, and shows the trace", async () => {
    const page = await openPlayground();
    await upload(page, "token", "token/token.wasm.v1");
    await page.locator("#js", { hasText: "// function" }).waitFor();
    expect(await page.innerText("#wasm")).toContain(";; gas");
    expect(await page.inputValue("#args")).toContain('"url"');
    await keepPicture(page, "playground-code");

    await send(page, "token (init)", `0x${tokenSteps[1].argsHex}`);
    expect(await send(page, "token.mint", `0x${tokenSteps[2].argsHex}`)).toContain("104,259 gas");
    await upload(page, "receiver", "token/receiver.wat");
    await send(page, "receiver (init)");
    const trace = await send(page, "token.transfer", sendTokens({ Contract: ["receiver", "refuse"] }));
    expect(trace).toMatch(/receiver\.refuse from token.*rolled back/);
    expect(await send(page, "token.balanceOf", [{ token_id: "", address: account("bob") }], "#view")).toContain(
      '["500"]',
    );
    await keepPicture(page, "playground");
    await send(page, "token.mint", "[{");
    expect(await page.innerText("#problem")).toContain("line 1");
  });

  test("opens with examples, each of which leaves a call that succeeds", async () => {
    const page = await openPlayground();
    for (const [label, call] of Object.entries({
      Concordium: "token.mint",
      Waves: "counter.increment_1",
      Ontology: "gold.init",
    })) {
      await page.locator("#examples button", { hasText: label }).click();
      await page.getByText(`on ${label.toLowerCase()}:`).waitFor();
      await page.locator("#js", { hasText: "// function" }).waitFor();
      await keepPicture(page, `playground-${label}`);
      await page.click("#send");
      expect(await page.locator("#trace summary").first().innerText()).toMatch(new RegExp(`^${call}\\s*success`));
    }
  });

  test("takes an ABI beside a module, for any chain", async () => {
    const page = await openPlayground();
    await upload(page, "token", "ontology-token/token.wasm", "ontology-token/token.abi.json");
    await send(page, "token (init)");
    expect(await send(page, "token.init", ["alice", 1000])).toContain("returns true");
    await upload(page, "shop", "waves-shop/shop.wasm");
    expect(await send(page, "shop (init)", [{ key: "price", type: "integer", value: 0 }])).toContain(
      "must be positive",
    );
    await page.selectOption("#chain", "govm");
    await page.getByText("govm refuses shop").waitFor();
  });

  test("takes a dropped module, and keeps its names as text", async () => {
    const page = await openPlayground();
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], "<b>x.wasm"));
        return transfer;
      },
      [...(await hostileModule())],
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
    await page.getByText("Deployed <b>x ").waitFor();
    await page.selectOption("#function", { index: 2 });
    await page.locator("#js", { hasText: "function 1: </script><b>" }).waitFor();
    await send(page, "shop (init)");
    expect(await send(page, "shop.</script><b>")).toMatch(/at shop::price[^]*at <\/script><b>/);
    expect(await page.locator("#output b, #status b, #form b, img").count()).toBe(0);
  });

  test.each(["/../package.json", "/%2e%2e/hostile.json", "/../hostile.json", "/bundle/"])(
    "does not serve %s",
    async (wanted) => {
      const status = await new Promise((resolve) =>
        get(urlOf(server), { path: wanted }, (reply) => resolve(reply.resume().statusCode)),
      );
      expect(status).toBe(404);
    },
  );
});
