import { button, html } from "./dom.js";

/** @import {Child} from "./dom.js" */

/**
 * Shows a modal dialog, and removes it when it closes.
 * @param {HTMLDialogElement} dialog
 * @returns {Promise<void>}
 */
export function showDialog(dialog) {
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve();
    });
  });
}

/**
 * Whether the user agrees. The focus starts in the first field, else on Cancel: a stray Enter does no harm.
 * @param {{title: string, action: string, risky?: boolean}} question
 * @param {Child[]} content
 */
export async function ask({ title, action, risky }, ...content) {
  const dialog = html("dialog", { class: "question", "aria-label": title });
  const form = html("form", {}, html("h2", {}, title), ...content,
    html("div", { class: "buttons" },
      button({}, () => dialog.close(), "Cancel"),
      html("button", { class: risky ? "danger" : "primary" }, action)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    dialog.close("yes");
  });
  dialog.append(form);
  await showDialog(dialog);
  return dialog.returnValue === "yes";
}
