// Writes and reads one point, one request at a time, and says how it went.
import { ask } from "../base/dialog.js";
import { html } from "../base/dom.js";
import { errorText, readingText } from "../base/format.js";
import { pointPath, request } from "../daemon/api.js";
import { writePoint } from "../daemon/write.js";

/** @import {Point, WrittenReading} from "../base/types.js" */
/** @import {Entry} from "../daemon/write.js" */
/** @typedef {ReturnType<typeof pointActions>} Actions */

const SUCCESS_SHOWN_MS = 8000;

/** @param {Point} point @param {WrittenReading} answer */
function outcomeText(point, answer) {
  if (point.access === "command" || answer.value === null) {
    return "Sent.";
  }
  const held = readingText(point, answer);
  return answer.written ? `Saved. The device now holds ${held}.` : `The device already holds ${held}.`;
}

/** @param {string} device @param {Point} point @param {HTMLElement} row */
export function pointActions(device, point, row) {
  const message = html("p", { class: "message", role: "status" });
  let timer = 0;

  /** @param {"" | "success" | "warning" | "error"} tone @param {string} text */
  function say(tone, text) {
    clearTimeout(timer);
    message.className = `message ${tone}`;
    message.textContent = text;
    timer = tone === "success" ? setTimeout(clear, SUCCESS_SHOWN_MS) : 0;
  }

  function clear() {
    say("", "");
  }

  /** @param {() => Promise<boolean>} action */
  async function run(action) {
    if (row.hasAttribute("aria-busy")) {
      return false;
    }
    row.setAttribute("aria-busy", "true");
    clear();
    try {
      return await action();
    } catch (error) {
      say("error", errorText(error));
      return false;
    } finally {
      row.removeAttribute("aria-busy");
    }
  }

  /** Resolves to whether the device took it. @param {Entry} entry */
  const write = (entry) => run(async () => {
    const answer = await writePoint(device, point, entry);
    if (answer) {
      say(answer.note ? "warning" : "success", `${outcomeText(point, answer)}\n${answer.note ?? ""}`.trim());
    }
    return answer !== null;
  });

  const read = () => run(async () => {
    const agreed = !point.read_clears || await ask({ title: `Read ${point.title}?`, action: "Read it" },
      html("p", {}, "Reading this value clears it in the device."));
    return agreed && (await request(`${pointPath(device, point.name)}?fresh=true`)).ok;
  });

  return { message, say, clear, write, read };
}
