// Writes each declared option's help into the declaration files, so that an editor shows it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import typescript from 'typescript';

function commentOn({ help, default: value, defaultText = JSON.stringify(value) }) {
  const fallback = defaultText === undefined ? '' : ` Default: ${defaultText}.`;
  return `/** ${help[0].toUpperCase()}${help.slice(1)}.${fallback} */ `;
}

/** Where the comments go in the type of a table, or of a table of tables. */
function* insertionsFor(table, type) {
  for (const member of type?.members ?? []) {
    const entry = table[member.name.text];
    if (typeof entry?.help === 'string') yield [member.getStart(), commentOn(entry)];
    else if (entry) yield* insertionsFor(entry, member.type);
  }
}

export async function documentOptions(dist) {
  for (const name of readdirSync(dist, { recursive: true }).filter((one) =>
    one.endsWith('.d.ts'),
  )) {
    const path = join(dist, name);
    let text = readFileSync(path, 'utf8');
    if (!/export declare const \w+_OPTIONS\b/.test(text)) continue;
    const tables = await import(pathToFileURL(path.replace(/\.d\.ts$/, '.js')));
    const { statements } = typescript.createSourceFile(
      path,
      text,
      typescript.ScriptTarget.Latest,
      true,
    );
    const insertions = statements
      .flatMap((statement) => statement.declarationList?.declarations ?? [])
      .filter(({ name: { text: table } }) => table.endsWith('_OPTIONS') && tables[table])
      .flatMap(({ name: { text: table }, type }) => [...insertionsFor(tables[table], type)]);
    for (const [at, comment] of insertions.reverse())
      text = text.slice(0, at) + comment + text.slice(at);
    writeFileSync(path, text);
  }
}
