// Safari 26 refuses a pipeline that is given an override which its entry point does not use.

/** Tokens that name no declaration: attributes with fixed words, `var`'s own, members, numbers. */
const SILENT = /@\s*(?:builtin|interpolate|diagnostic)\s*\([^)]*\)|[@.]\s*\p{XIDC}+|\d\w*/u;
const TOKEN = new RegExp(`${SILENT.source}|var\\s*<[^>]*>|\\p{XIDC}+|[{};:]`, 'gu');
const DECLARES = /^(?:alias|const|fn|let|override|struct|var)$|^var\s*</;

/** For each name at module scope, the names that its declaration mentions. */
type References = Map<string, Set<string>>;

const referencesOfCode = new Map<string, References>();

/**
 * Those of `constants` that the entry point statically accesses, as WGSL defines it. Their keys are
 * names, not the numbers of `@id`.
 */
export function constantsUsedBy(
  code: string,
  entryPoint: string,
  constants: Record<string, number>,
): Record<string, number> {
  const references = referencesOfCode.get(code) ?? referencesIn(code);
  referencesOfCode.set(code, references);
  const reached = new Set([entryPoint]);
  for (const name of reached) references.get(name)?.forEach((other) => reached.add(other));
  return Object.fromEntries(Object.entries(constants).filter(([name]) => reached.has(name)));
}

function referencesIn(code: string): References {
  const tokens: string[] = withoutComments(code).match(TOKEN) ?? [];
  const references: References = new Map();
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
      if (scopes.length === 0) mentioned = new Set();
    } else if (DECLARES.test(token)) {
      const name = tokens[++at];
      if (scopes.length > 0) pending.push(name);
      else {
        keyword = token;
        references.set(name, mentioned);
      }
    } else if (tokens[at + 1] === ':' && (scopes.length === 0 || keyword === 'struct')) {
      pending.push(token);
    } else if (!scopes.some((scope) => scope.includes(token))) mentioned.add(token);
  }
  return references;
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
