// The role of each column of a table, as a menu above it.

import { menu } from "../core/fields.js";

const CARRIED = "carried";
const USES = { formula: "In a formula", changeovers: "For changeovers" };
const keyOf = (table, role) => (table === "orders" ? role : `${table}.${role}`);

/** A mapping with one more entry. Columns that are set aside add up. */
export function withKey(mapping = {}, key, value) {
  const addsUp = key.split(".").at(-1) === CARRIED && mapping[key];
  return { ...mapping, [key]: addsUp ? `${mapping[key]}+${value}` : value };
}

export function roleMenu({ holds: table, label, choices, columns }, at, editor) {
  const { name, role, use } = columns[at];
  const own = role && !choices.some(([each]) => each === role) ? [[role, role]] : [];
  const onchange = ({ target }) =>
    editor.setOptions((now) => ({
      columns: withKey(without(now.columns, table, name), keyOf(table, target.value), name),
    }));
  return menu([[CARRIED, USES[use] ?? "Only carried"], ...own, ...choices], role || CARRIED, {
    id: `role-${table}-${at}`,
    className: role ? "has-role" : "",
    ariaLabel: `Role of ${name} in ${label}`,
    onchange,
  });
}

/** The columns, less what they say of this heading. A role without a table may be the products'. */
function without(columns = {}, table, name) {
  const isOwn = (key) => (key.includes(".") ? key.startsWith(`${table}.`) : ["orders", "products"].includes(table));
  const rest = (text) => `+${text}+`.replace(`+${name}+`, "+").slice(1, -1);
  const entries = Object.entries(columns).filter(([key, text]) => !(isOwn(key) && text === name));
  return Object.fromEntries(entries.map(([key, text]) => [key, isOwn(key) ? rest(text) : text]));
}
