#!/usr/bin/env node
// Runs the binary for this system, which the package holds, as if it had been run directly.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string | undefined>} */
const BINARIES = {
  "linux x64": "x86_64-unknown-linux-gnu/atomgen",
  "linux arm64": "aarch64-unknown-linux-gnu/atomgen",
  "darwin x64": "x86_64-apple-darwin/atomgen",
  "darwin arm64": "aarch64-apple-darwin/atomgen",
  "win32 x64": "x86_64-pc-windows-msvc/atomgen.exe",
  // Windows on ARM runs programs for x86-64.
  "win32 arm64": "x86_64-pc-windows-msvc/atomgen.exe",
};
/** @type {NodeJS.Signals[]} */
const SIGNALS = process.platform === "win32" ? ["SIGINT"] : ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"];

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`error: ${message}`);
  // What a shell gives for a command that it cannot run.
  process.exit(126);
}

const system = `${process.platform} ${process.arch}`;
const name = BINARIES[system];
const binary = name && fileURLToPath(new URL(`binaries/${name}`, import.meta.url));
if (!binary || !existsSync(binary)) {
  fail(`this package of atomgen has no binary for ${system}; install atomgen with Rust instead`);
}

// No handler runs before this script has reached its end, and then there is a child.
for (const signal of SIGNALS) {
  process.on(signal, () => child.kill(signal));
}
const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
child.on("error", (cause) => fail(`cannot run ${binary}: ${cause.message}`));
child.on("exit", (status, signal) => {
  if (!signal) {
    process.exitCode = status ?? 1;
    return;
  }
  // Node ignores some signals, and then this status says what a shell would.
  process.exitCode = 128 + constants.signals[signal];
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
