// One write, with the questions that it needs: the token, and a confirmation.
import { ask } from "../base/dialog.js";
import { html } from "../base/dom.js";
import { errorText } from "../base/format.js";
import { Problem, isProblem, pointPath, requestJson } from "./api.js";
import { askForToken, currentToken } from "./token.js";

/** @import {Point, WrittenReading} from "../base/types.js" */

/** @typedef {{json: string, text: string}} Entry a value as JSON, which keeps all digits, and in words */

const TOKEN_REASON = "Changes need the gateway’s token.";

/** @param {string} device @param {Point} point @param {Entry} entry @param {string} warning */
function confirmWrite(device, point, entry, warning) {
  const isTrigger = point.kind === "trigger";
  const title = isTrigger ? `${point.title}?` : `Set ${point.title} to ${entry.text}?`;
  return ask({ title, action: isTrigger ? "Run it" : "Set it", risky: true },
    html("p", {}, "On ", html("strong", {}, device), `, ${warning}`));
}

/**
 * Resolves to null if the user backs out.
 * @param {string} device
 * @param {Point} point
 * @param {Entry} entry
 * @returns {Promise<WrittenReading | null>}
 */
export async function writePoint(device, point, entry) {
  let needsToken = !currentToken();
  let warning = point.confirm && `this ${point.confirm}.`;
  let confirmed = false;
  for (;;) {
    if (needsToken && !(await askForToken(TOKEN_REASON))) {
      return null;
    }
    if (warning && !confirmed) {
      confirmed = await confirmWrite(device, point, entry, warning);
      if (!confirmed) {
        return null;
      }
    }
    try {
      const body = `{"value": ${entry.json}, "confirm": ${confirmed}}`;
      return await requestJson(pointPath(device, point.name), { method: "PUT", body });
    } catch (error) {
      needsToken = isProblem(error, "unauthorized");
      if (isProblem(error, "confirmation_required") && !confirmed) {
        warning = errorText(error);
      } else if (!(error instanceof Problem)) {
        throw new Error(`${errorText(error)} Whether the value was written is unknown.`, { cause: error });
      } else if (!needsToken) {
        throw error;
      }
    }
  }
}
