import { currentToken } from "./token.js";

// The daemon answers a request that waits for a device by itself; this only ends one that got lost.
const PATIENCE_MS = 180_000;

/** The daemon's refusal, in its own words. */
export class Problem extends Error {
  /** @param {{code: string, detail: string, notes?: Record<string, string>}} body */
  constructor({ code, detail, notes }) {
    super([detail, ...Object.values(notes ?? {})].join("\n"));
    this.code = code;
  }
}

/** @param {unknown} error @param {string} code */
export function isProblem(error, code) {
  return error instanceof Problem && error.code === code;
}

/**
 * Gives each numeric `value` its `digits` too, since a number would lose those of 21.0 and of 64 bits.
 * The pattern cannot match within a string, where quotes are escaped.
 * @param {string} text
 */
export function parseJson(text) {
  return JSON.parse(text.replace(/[{,]\s*"value":\s*(-?\d[\d.eE+-]*)/g, '$&,"digits":"$1"'));
}

/**
 * The path is below the API's prefix, which is relative so that a reverse proxy may add its own.
 * @param {string} path
 * @param {RequestInit} options
 */
export async function request(path, options = {}) {
  const token = currentToken();
  const headers = new Headers(options.body ? { "Content-Type": "application/json" } : {});
  if (token) {
    headers.set("Authorization", `Bearer ${token}`);
  }
  const signal = options.signal ?? AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(`api/v1${path}`, { ...options, headers, signal, cache: "no-store" })
    .catch(() => Promise.reject(new Error("The daemon does not answer.")));
  if (response.ok) {
    return response;
  }
  if (response.headers.get("Content-Type")?.startsWith("application/problem+json")) {
    throw new Problem(await response.json());
  }
  throw new Error(`The server answered with status ${response.status}.`);
}

/** @param {string} path @param {RequestInit} [options] */
export async function requestJson(path, options) {
  return parseJson(await (await request(path, options)).text());
}

/** @param {string} device */
export function devicePath(device) {
  return `/devices/${encodeURIComponent(device)}`;
}

/** @param {string} device @param {string} point */
export function pointPath(device, point) {
  return `${devicePath(device)}/points/${encodeURIComponent(point)}`;
}
