// Runs the WebAssembly build of MiniZinc, from its makers' npm package, under Node.js.
//
// Usage: node wasm.cjs PACKAGE, where PACKAGE is the package's folder in node_modules.
//
// The package has that build only as a browser's worker, so this program plays the browser. Each line of standard
// input is a message for the worker, in JSON: {files, args, outputFiles}. Each line of standard output is the answer
// to one: {code, stderr, outputFiles}.
const { EventEmitter, once } = require("node:events");
const { readFileSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { createInterface } = require("node:readline");
const { runInThisContext } = require("node:vm");

const dist = resolve(process.argv[2], "dist");
const script = join(dist, "minizinc-worker.js");
const toWorker = new EventEmitter();
const fromWorker = new EventEmitter();

// ask sends the worker a message, and returns its next one of a type.
async function ask(data, type) {
  const answer = once(fromWorker, type);
  toWorker.emit("message", { data });
  const [message] = await answer;
  return message;
}

async function main() {
  Object.assign(globalThis, {
    addEventListener: (type, listener) => toWorker.on(type, listener),
    postMessage: (message) => fromWorker.emit(message.type, message),
    require,
    __dirname: dist,
    __filename: script,
  });
  runInThisContext(readFileSync(script, "utf8"), { filename: script });
  await ask({ wasmURL: join(dist, "minizinc.wasm"), dataURL: join(dist, "minizinc.data") }, "ready");
  for await (const line of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(await ask(JSON.parse(line), "exit")));
  }
  process.exitCode = 0; // the build leaves here the code of its last run
}

main();
