// What a screen shows is in the address, after the #, so that it survives a reload and can be shared.

export function address(path, query = {}) {
  const text = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value != null)));
  return text ? `${path}?${text}` : path;
}

export const link = (path, query) => `#${address(path, query)}`;

export function go(path, query) {
  location.hash = link(path, query);
}

/** Notes a change within the screen, without a step in the browser's history. */
export const remember = (path, query) => history.replaceState(null, "", link(path, query));
