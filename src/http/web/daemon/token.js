// Keeps the token for this tab, or for this browser if the user says so.
import { ask } from "../base/dialog.js";
import { html } from "../base/dom.js";

const KEY = "modgate.token";

let token = withStorage(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
/** @type {Promise<boolean> | null} */
let asking = null;

/** A browser may forbid storage. @template T @param {() => T} use */
function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export function currentToken() {
  return token;
}

export function forgetToken() {
  token = null;
  withStorage(() => [sessionStorage, localStorage].forEach((storage) => storage.removeItem(KEY)));
}

/** @param {string} reason @param {boolean} refused */
async function prompt(reason, refused) {
  const input = html("input", {
    type: "password", name: "token", required: true, autocomplete: "current-password", pattern: "[ -~]+",
  });
  const remember = html("input", { type: "checkbox" });
  const given = await ask({ title: "Enter the token", action: "Continue" },
    html("p", {}, `${reason} It is in the daemon’s token file, usually `,
      html("code", {}, "/var/lib/modgate/token"), "."),
    refused && html("p", { class: "message error", role: "alert" }, "The daemon did not accept that token."),
    html("input", { hidden: true, autocomplete: "username", value: "modgate" }), // for password managers
    html("label", { class: "field" }, "Token", input),
    html("label", { class: "check" }, remember, "Remember it in this browser"));
  if (given) {
    token = input.value.trim();
    withStorage(() => (remember.checked ? localStorage : sessionStorage).setItem(KEY, input.value.trim()));
  }
  return given;
}

/**
 * Asks for a token in place of any that is held. Resolves to whether the user gave one.
 * @param {string} reason
 */
export function askForToken(reason) {
  if (!asking) {
    const refused = token !== null;
    forgetToken();
    asking = prompt(reason, refused).finally(() => {
      asking = null;
    });
  }
  return asking;
}
