// What a page keeps between visits. A browser may forbid that, and then it lasts for this one.

/** @type {Map<string, string>} */
const fallback = new Map();

/** @param {string} key */
export function recall(key) {
  try {
    return localStorage.getItem(`hailway.${key}`) ?? "";
  } catch {
    return fallback.get(key) ?? "";
  }
}

/** An empty value forgets the key. @param {string} key @param {string} value */
export function remember(key, value) {
  try {
    if (value) localStorage.setItem(`hailway.${key}`, value);
    else localStorage.removeItem(`hailway.${key}`);
  } catch {
    fallback.set(key, value);
  }
}
