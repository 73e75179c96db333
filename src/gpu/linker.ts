// Puts together what one entry point needs of some WGSL files. Safari 26 refuses a pipeline that is
// given an override which it does not use, and parsing the rest would only cost the host time.

/** Tokens that name no declaration: attributes with fixed words, `var`'s own, members, numbers. */
const SILENT = /@\s*(?:builtin|interpolate|diagnostic)\s*\([^)]*\)|[@.]\s*\p{XIDC}+|\d\w*/u;
const TOKEN = new RegExp(`${SILENT.source}|var\\s*<[^>]*>|\\p{XIDC}+|[{};:]`, 'gu');
const DECLARES = /^(?:alias|const|fn|let|override|struct|var)$|^var\s*</;

/** At module scope. */
interface Declaration {
  text: string;
  mentioned: Set<string>;
}

const declarationsOfSource = new Map<string, Map<string, Declaration>>();

/**
 * The declarations that the entry point statically accesses, as WGSL defines it, and those of
 * `constants` that are among them. Their keys are names, not the numbers of `@id`.
 */
export function link(
  sources: string[],
  entryPoint: string,
  constants: Record<string, number>,
): { code: string; constants: Record<string, number> } {
  const tables = sources.map((source) => {
    if (!declarationsOfSource.has(source)) declarationsOfSource.set(source, declarationsIn(source));
    return declarationsOfSource.get(source)!;
  });
  const reached = new Set([entryPoint]);
  const texts: string[] = [];
  for (const name of reached) {
    for (const declaration of tables.map((table) => table.get(name))) {
      if (declaration) texts.push(declaration.text);
      declaration?.mentioned.forEach((other) => reached.add(other));
    }
  }
  const used = Object.entries(constants).filter(([name]) => reached.has(name));
  return { code: texts.join('\n'), constants: Object.fromEntries(used) };
}

function declarationsIn(source: string): Map<string, Declaration> {
  const code = withoutComments(source);
  const matches = [...code.matchAll(TOKEN)];
  const tokens = matches.map(([token]) => token);
  const declarations = new Map<string, Declaration>();
  let [declared, start] = ['', 0];
  let mentioned = new Set<string>();
  /** The local names of each open block, which hide the module's. */
  const scopes: string[][] = [];
  /** Declared, but in scope only after the statement, or in the function's body. */
  let pending: string[] = [];
  let keyword = '';
  let isInForHeader = false;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token === 'for' || token === '{') {
      if (!isInForHeader) scopes.push(pending.splice(0));
      isInForHeader = token === 'for';
    } else if (token === ';' || token === '}') {
      if (token === '}') scopes.pop();
      else scopes.at(-1)?.push(...pending);
      pending = [];
      if (scopes.length > 0) continue;
      const text = code.slice(start, (start = matches[at].index + 1));
      if (declared) declarations.set(declared, { text, mentioned });
      [declared, mentioned] = ['', new Set()];
    } else if (DECLARES.test(token)) {
      const name = tokens[++at];
      if (scopes.length > 0) pending.push(name);
      else [keyword, declared] = [token, name];
    } else if (tokens[at + 1] === ':' && (scopes.length === 0 || keyword === 'struct')) {
      pending.push(token);
    } else if (!scopes.some((scope) => scope.includes(token))) mentioned.add(token);
  }
  return declarations;
}

/** WGSL's block comments nest. */
function withoutComments(code: string): string {
  const [opening, inside] = [/\/\/.*|\/\*/g, /\/\*|\*\//g];
  let kept = '';
  let from = 0;
  for (let comment; (comment = opening.exec(code)); opening.lastIndex = from) {
    kept += `${code.slice(from, comment.index)} `;
    from = inside.lastIndex = opening.lastIndex;
    for (let depth = Number(comment[0] === '/*'); depth > 0; from = inside.lastIndex) {
      const mark = inside.exec(code);
      if (!mark) return kept;
      depth += mark[0] === '/*' ? 1 : -1;
    }
  }
  return kept + code.slice(from);
}
