// The address holds the question, after the #, which a browser sends to no server.

import { element } from "./elements.js";

// A longer one would not survive being shared.
const LONGEST = 60000;

export function addressOf(view, fields) {
  const query = new URLSearchParams(Object.entries(fields).filter(([, value]) => value)).toString();
  return query && query.length < LONGEST ? `#${view}?${query}` : `#${view}`;
}

export function readAddress() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view, fields: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}

/** Put the form's fields in the address; as a new step of the history if `isStep`. */
export function remember(view, form, isStep = false) {
  const address = addressOf(view, fieldsOf(form));
  document.getElementById(`to-${view}`).href = address;
  if (address !== location.hash) history[isStep ? "pushState" : "replaceState"](null, "", address);
}

export const fieldsOf = (form) => Object.fromEntries(new FormData(form));

/** Set the form's fields, and reset the others. A choice that is not on offer is passed over. */
export function fill(form, fields) {
  form.reset();
  for (const field of form.querySelectorAll("[name]")) {
    const value = fields[field.name];
    const isOnOffer = !field.options || [...field.options].some((option) => option.value === value);
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (value !== undefined && isOnOffer) field.value = value;
  }
}

export function listExamples(paragraph, view, examples) {
  for (const [name, fields] of Object.entries(examples)) {
    paragraph.append(" ", element("a", { href: addressOf(view, fields) }, name));
  }
}
