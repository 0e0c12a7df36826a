// Strokes on a grid of 16, for the page and the chart alike.

export const ICONS = {
  undo: "M6 3 2.5 6.5 6 10M3 6.5h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "m10 3 3.5 3.5L10 10m3-3.5H6.5a3.5 3.5 0 0 0 0 7H9",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  close: "m4 4 8 8m0-8-8 8",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  earlier: "M13 8H3m4-4L3 8l4 4",
  later: "M3 8h10M9 4l4 4-4 4",
  upload: "M8 10.5v-8M5 5l3-3 3 3M2.5 10.5v3h11v-3",
  late: "M8 2.5 14 13H2zM8 7v2.5M8 11.3v.1",
  fine: "m3 8.5 3.2 3.2L13 5",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
  link: "M6.5 5H5a3 3 0 0 0 0 6h1.5m3-6H11a3 3 0 0 1 0 6H9.5m-4-3h5",
  frozen: "M8 2v12M2.8 5l10.4 6M2.8 11l10.4-6",
  running: "M5 3v10l8-5z",
  table: "M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13",
  clock: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 4.8V8l2.2 1.5",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zm3.3 7.8 3.2 3.2",
  wrench: "M13.6 4.6a3.6 3.6 0 0 1-4.7 4.4l-4.2 4.2a1.3 1.3 0 0 1-1.9-1.9L7 7.1a3.6 3.6 0 0 1 4.4-4.7L9.5 4.5l2 2z",
  flag: "M4 14V2.5M4 3h8.5l-2 3 2 3H4",
  folder: "M2 3.5h4.5L8 5.5h6V13H2z",
  edited: "m3 13 .7-3L11 2.7 13.3 5 6 12.3z",
};

export function icon(name, label) {
  const make = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const [picture, path] = [make("svg"), make("path")];
  picture.setAttribute("viewBox", "0 0 16 16");
  picture.classList.add("icon");
  path.setAttribute("d", ICONS[name]);
  picture.append(path);
  if (label) picture.appendChild(make("title")).textContent = label;
  else picture.ariaHidden = true;
  return picture;
}
