// The form in which a point's new value is entered. Only its buttons and Enter write.
import { button, html } from "../base/dom.js";
import { errorText } from "../base/format.js";
import { fieldFor } from "./fields.js";

/** @import {Point, Reading} from "../base/types.js" */
/** @import {Entry} from "../daemon/write.js" */
/** @import {Actions} from "./actions.js" */

/**
 * @param {Point} point
 * @param {() => Reading | undefined} current
 * @param {Actions} actions
 * @param {() => void} close
 */
export function pointEditor(point, current, actions, close) {
  // A unit that can change is unknown until the point has been read.
  const currentUnit = () => current()?.unit ?? (point.limits_by_unit ? "" : point.unit ?? "");
  const unit = currentUnit();
  const field = fieldFor(point, current(), unit);

  /** @param {Entry} entry */
  async function save(entry) {
    if (await actions.write(entry)) {
      close();
    }
  }

  function cancel() {
    actions.clear();
    close();
  }

  const form = html("form", { class: "editor", novalidate: true },
    field.element,
    html("button", { class: "primary" }, point.access === "command" ? "Send" : "Save"),
    ...field.shortcuts.map((entry) =>
      button({ class: "shortcut" }, () => save(entry), `Set to ${entry.text}`)),
    button({ class: "quiet" }, cancel, "Cancel"),
    field.hint && html("p", { class: "hint", id: `hint-${point.name}` }, field.hint));
  if (field.hint) {
    form.querySelector("input")?.setAttribute("aria-describedby", `hint-${point.name}`);
  }
  form.addEventListener("keydown", (event) => event.key === "Escape" && cancel());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (currentUnit() !== unit) {
      close();
      actions.say("error", `Nothing was written: the unit has changed to ${currentUnit()}. Enter it anew.`);
      return;
    }
    try {
      save(field.entry());
    } catch (error) {
      actions.say("error", errorText(error));
    }
  });
  return form;
}
