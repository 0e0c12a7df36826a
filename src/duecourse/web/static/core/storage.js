// What the browser remembers: preferences, and what a tab is in the middle of. Plans are the server's.
// A browser may refuse all of it, and the page then works without.

/** `place` is "localStorage" or "sessionStorage". */
export function remembered(place, key) {
  try {
    return JSON.parse(window[place].getItem(key));
  } catch {
    return null;
  }
}

export function remember(place, key, value) {
  try {
    window[place].setItem(key, JSON.stringify(value));
  } catch {
    // It then lasts as long as the page.
  }
}
