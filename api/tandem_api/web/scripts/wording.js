// The service's messages name the command's flags, the API's keys and the ids of nodes. The page shows none
// of those. The report's `plain_words.py` says the same, and a test holds the two together.

import { FIELD } from "./settings/declared.js";

const ID = `(?:'[^']*'|"[^"]*")`;
const NODES = new RegExp(`(node )?${ID}(?:(?:-| to | with | along )${ID})* (?=\\(x -?\\d)`, "g");
const ROLE = /--column (["'])(.*?)=(\w+)\1/g;
const FLAG = /(?<![^\s(])--([a-z][a-z-]*)(?: (point|comma|hour|mm|keep|none|all)\b)?/g;
const KEY = /(?<![^\s(])[a-z]+(?:_[a-z]+)+\b/g;
// Some keys are plain words too, except in a list of what to relax or lower, and in what an algorithm lacks.
const LISTED_KEYS = /(?<=Relax |Lower ).*?(?=, or )|(?<=The algorithm \w+ does not support )\w+/g;

export const spaced = (key) => key.replace(/[_-]/g, " ");

const label = (key) => (FIELD.has(key) ? `“${FIELD.get(key).label}”` : key);

function option(_, flag, value) {
  const name = flag === "column" ? "Column roles" : flag[0].toUpperCase() + spaced(flag.slice(1));
  return `the option “${value ? `${name}: ${value}` : name}”`;
}

export const plainly = (message) =>
  message
    .replace(NODES, (_, named) => (named ? "the point " : ""))
    .replace(ROLE, (_, __, header, role) => `the role “${spaced(role)}” for “${header}”`)
    .replace(FLAG, option)
    .replace(LISTED_KEYS, (keys) => keys.replace(/\w+/g, label))
    .replace(KEY, label)
    .replace(/\b([Pp])ass (?=the (option|role) “)/g, (_, letter) => (letter === "P" ? "Use " : "use "))
    .replace(/(?<=^|\. )the (?=(option|role) “)/g, "The ");

/** The places on the floor that a message names. */
export const spotsIn = (message) =>
  [...message.matchAll(/\(x (-?[\d.]+), y (-?[\d.]+)\)/g)].map(([, x, y]) => ({
    x: Number(x),
    y: Number(y),
  }));
