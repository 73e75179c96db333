// Gives WGSL's functions and their variables short names, which makes the shaders' download a sixth smaller.
// The sources have no comments, and no spaces beside punctuation.

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const SHORT_NAMES = ['', 1, 2, 3].flatMap((digit) => LETTERS.map((letter) => letter + digit));

/** A word that could name a local: no member, attribute, built-in value, number or call. */
const USE = /(?<![.@\w]|@builtin\()[A-Za-z]\w*(?![\w(])/g;
const CALL = /(?<![@\w])[A-Za-z]\w*(?=\()/g;
const DECLARATION = /(?:let |var |[(,)])([A-Za-z]\w*)(?=:|=[^=])/g;

/** Functions, and the text between them, in turn. */
function pieces(source) {
  const found = [];
  let from = 0;
  for (const { index } of source.matchAll(/\bfn /g)) {
    let end = source.indexOf('{', index);
    for (let depth = 0; (depth += { '{': 1, '}': -1 }[source[end++]] ?? 0) > 0;);
    found.push(source.slice(from, index), source.slice(index, (from = end)));
  }
  return [...found, source.slice(from)];
}

function declaredAtModuleScope(source) {
  const declarations = /\b(?:alias |const |override |struct |var |var<[^>]*> ?)(\w+)/g;
  const between = pieces(source).filter((_, k) => k % 2 === 0);
  return [...between.join(' ').matchAll(declarations)].map(([, name]) => name);
}

/** A local that hides one of `moduleNames` keeps its name, since a use of that may be either's. */
function withShortLocals(source, moduleNames) {
  const shorten = (text) => {
    const declared = [...text.matchAll(DECLARATION)].map(([, name]) => name);
    const locals = [...new Set(declared)].filter((name) => !moduleNames.has(name));
    const kept = new Set(text.match(/\w+/g).filter((word) => !locals.includes(word)));
    const free = SHORT_NAMES.filter((name) => !kept.has(name));
    return text.replace(USE, (word) => (locals.includes(word) ? free[locals.indexOf(word)] : word));
  };
  return pieces(source)
    .map((text, k) => (k % 2 ? shorten(text) : text))
    .join('');
}

/** Takes all the sources by name, since they call each other. Entry points keep their names. */
export function withShortNames(sources) {
  const all = [...sources.values()];
  const moduleNames = new Set(all.flatMap(declaredAtModuleScope));
  const functions = [...all.join(' ').matchAll(/(@workgroup_size\([^)]*\))?\bfn (\w+)/g)];
  const entries = new Set(functions.filter(([, size]) => size).map(([, , name]) => name));
  const own = new Set(functions.map(([, , name]) => name).filter((name) => !entries.has(name)));
  const shortOf = new Map([...own].map((name, k) => [name, `_${k.toString(36)}`]));
  const shorten = (source) =>
    withShortLocals(source, moduleNames).replace(CALL, (name) => shortOf.get(name) ?? name);
  return new Map([...sources].map(([name, source]) => [name, shorten(source)]));
}
